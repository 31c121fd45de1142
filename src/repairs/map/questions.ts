import { writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { type Term, textOf } from "../../logic/term.ts";
import type { Budget } from "../../sources/budget.ts";
import type { FactSet } from "../conflicts.ts";
import { meter } from "../meter.ts";
import { amongConflicts, entails, type Match } from "../semantics/entails.ts";
import { restrictedTo, selectionOf } from "./answers.ts";
import type { Answer, Answered } from "./document.ts";
import type { Conflicted } from "./map.ts";
import type { Settings } from "./options.ts";

interface Mapped {
  readonly repairs: readonly FactSet[];
  readonly sampled: boolean;
  readonly contested: FactSet;
  readonly clusters: readonly (readonly number[])[];
}

/** Answers over each cluster, the picked repairs, and all: with the SAT solver, unless the map has them all anyway. */
export function answerQuestions(
  { questions = [], conflicts, prefixes, base }: Conflicted,
  { repairs, sampled, contested, clusters }: Mapped,
  { semantics, pick }: Settings,
  budget: Budget,
): Answered[] {
  if (questions.length === 0) return [];
  const cost = meter(budget, (limit) => `Answering in every cluster takes more than ${limit}. Narrow the query.`);
  const context = { ...amongConflicts(conflicts), spend: cost.steps };
  const holdsIn = restrictedTo(repairs, contested, cost);
  const write = (term: Term | undefined): string => (term ? writeDlgpTerm(term, prefixes, base) : "");

  return questions.map(({ label, text, variables, candidates }) => {
    const rows = candidates
      .map(({ answer, matches }) => ({ row: answer.map(write), matches }))
      .map((candidate) => ({ ...candidate, key: candidate.row.join("\0") }))
      .sort((a, b) => (a.key < b.key ? -1 : 1));
    function answer(holds: (matches: readonly Match[]) => boolean): Answer {
      const kept = rows.filter(({ matches }) => holds(matches));
      cost.rows(kept.reduce((sum, { key }) => sum + key.length + 6, 0) / 32);
      return variables.length === 0 ? kept.length > 0 : kept.map(({ row }) => row);
    }
    function within(indexes: readonly number[]): Answer {
      const selection = selectionOf(indexes);
      return answer((matches) => holdsIn(semantics, matches, selection));
    }
    const all = sampled ? answer((matches) => entails(semantics, matches, context)) : within([...repairs.keys()]);
    return {
      label,
      query: text,
      variables: variables.map(textOf),
      all,
      // Every repair belongs to an only cluster, sampled or not.
      clusters: clusters.length === 1 ? [all] : clusters.map(within),
      picked: pick && within(pick),
    };
  });
}
