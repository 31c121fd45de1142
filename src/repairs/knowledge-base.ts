import { type KnowledgeBase, type LabelledQuery, readKnowledgeBase } from "../formats/dlgp/knowledge-base.ts";
import { writeDlgpQuery } from "../formats/dlgp/write.ts";
import { Problem } from "../logic/problem.ts";
import { isBlank, type Term } from "../logic/term.ts";
import type { Budget } from "../sources/budget.ts";
import { type Chase, chase } from "./chase/chase.ts";
import { supportsOf } from "./chase/supports.ts";
import type { Conflict } from "./conflicts.ts";
import type { Candidate } from "./map/answers.ts";
import type { RepairMap } from "./map/document.ts";
import { mapRepairs } from "./map/map.ts";
import type { MapOptions } from "./map/options.ts";
import { meter } from "./meter.ts";

export interface KnowledgeBaseOptions extends MapOptions {
  /** Names the text in messages. */
  readonly name: string;
  /** DLGP, SPARQL, or the label of one of the text's queries. Without it, they are all asked. */
  readonly query?: string | undefined;
}

/** The map of the repairs of a knowledge base in DLGP, with the answers to its queries. */
export function mapKnowledgeBase(text: string, options: KnowledgeBaseOptions, budget: Budget): RepairMap {
  const knowledge = readKnowledgeBase(text, options);
  const chased = chase(knowledge, budget);
  const conflicts = conflictsOf(knowledge, chased, budget);
  const questions = knowledge.queries.map((query) => ({
    label: query.label,
    text: query.sparql ?? writeDlgpQuery(query, knowledge.prefixes, knowledge.base),
    variables: query.variables,
    candidates: candidatesOf(query, chased, conflicts, budget),
  }));
  return mapRepairs({ ...knowledge, conflicts, questions }, options, budget);
}

function conflictsOf({ name }: KnowledgeBase, chased: Chase, budget: Budget): readonly Conflict[] {
  const advice = "The rules derive its contradictions in too many ways. Narrow them, or give fewer facts.";
  const cost = meter(budget, (limit) => `${name}: finding its conflicts takes more than ${limit}. ${advice}`);
  const conflicts = supportsOf([chased.contradiction], chased, cost)(chased.contradiction);
  if (conflicts[0]?.length !== 0) return conflicts;
  const cause = "its rules contradict each other without any fact, so it has no repair.";
  throw new Problem("invalid", `${name}: ${cause} Check the rules that have an empty body.`);
}

/** Every answer that the query has in the chase of all the facts, with what each of its matches rests on. */
function candidatesOf(
  query: LabelledQuery,
  chased: Chase,
  conflicts: readonly Conflict[],
  budget: Budget,
): Candidate[] {
  const cost = meter(budget, (limit) => `Answering the query takes more than ${limit}. Narrow it.`);
  const found = new Map<string, { answer: Term[]; matches: number[][] }>();
  if (query.body) {
    chased.instance.match(query.body, cost, (values, atoms) => {
      const answer = query.answer.map((term) => values.get(term) ?? term);
      if (answer.some(isBlank)) return;
      const key = JSON.stringify(answer);
      cost.rows(2 + (atoms.length >> 3) + (found.has(key) ? 0 : 3 + (key.length >> 6)));
      if (!found.get(key)?.matches.push([...atoms])) found.set(key, { answer, matches: [[...atoms]] });
    });
  }
  cost.steps(conflicts.length);
  // Every repair has the facts that are in no conflict, so it does not matter which of them a support uses.
  const contested = new Set(conflicts.flat());
  const goals = [...found.values()].flatMap(({ matches }) => matches.flat());
  const supports = supportsOf(goals, chased, cost, { conflicts, isGiven: (fact) => !contested.has(fact) });
  return [...found.values()].map(({ answer, matches }) => ({
    answer,
    matches: matches.map((atoms) => atoms.map(supports)).filter((match) => match.every((sets) => sets.length > 0)),
  }));
}
