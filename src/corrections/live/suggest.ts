import { type Bindings, substitute, type Triple } from "../../logic/atom.ts";
import { isImpossible } from "../../logic/formula.ts";
import { hasBlank, isIri } from "../../logic/term.ts";
import { withRetries } from "../../query/attempts.ts";
import type { Task } from "../../query/profile/prepare.ts";
import type { Rulebook } from "../../query/profile/rulebook.ts";
import type { Breach } from "../../query/reports/finder.ts";
import { patternsOf } from "../../query/rewrite/triggers.ts";
import type { Run } from "../../query/run.ts";
import { triplesRead } from "../../sparql/paths.ts";
import type { Edit } from "../correction.ts";
import { groupsOf } from "../groups.ts";
import { inContext } from "../history/context.ts";
import { agrees, edited, type Facts, factsAbout, matchFact } from "../history/facts.ts";
import { Referee } from "../history/referee.ts";
import type { Program } from "../program.ts";
import { baselineCandidates, type Candidate, minedCandidates, type Violated } from "./candidates.ts";
import { FetchedFacts } from "./fetched-facts.ts";
import { shelvesFor } from "./shelves.ts";

/** Stored rules, of which only some are ever at hand. */
export interface RuleLibrary {
  /** The first of the group's shelves, if it has rules. */
  firstShelf(group: string): number | undefined;
  /** For each list of shelves, their rules. */
  fetch(shelves: readonly (readonly number[])[]): Promise<Program[][]>;
}

export interface Suggestion extends Candidate {
  /** Those that state the fact to delete. */
  readonly sources: readonly string[];
}

export interface Advice {
  /** Best first. */
  readonly fixes: readonly Suggestion[];
  /** Why there is none. */
  readonly note?: string;
}

interface Options {
  readonly library: RuleLibrary | undefined;
  /** How many fixes a violation gets at most. */
  readonly most: number;
  /** Leaves out the rules below it, and the baselines. */
  readonly confidence?: number | undefined;
}

export const none = (note: string): Advice => ({ fixes: [], note });

/** For each violation, the edits that the best rules make of it (6.2) and that would solve it; or else the baselines. */
export function suggestFixes(
  breaches: readonly Violated[],
  { library, most, confidence }: Options,
  rulebook: Rulebook & Partial<Task>,
  run: Run,
): Promise<Advice[]> {
  return withRetries(rulebook, run, async ({ federation, survey }) => {
    const facts = new FetchedFacts(federation);
    const referee = new Referee(rulebook.constraints, federation);
    const cases = breaches.map((breach, index) => {
      const violation = inContext(breach, (subject) => factsAbout(subject, facts));
      const isNamed = !Object.values(breach.bindings).some(hasBlank);
      const firsts = groupsOf(violation).map((group) => library?.firstShelf(group));
      const hasRules = isNamed && firsts.some((shelf) => shelf !== undefined);
      return { index, breach, violation, isNamed, hasRules, own: firsts[0] };
    });
    const context: Triple[] = cases.some(({ hasRules }) => hasRules) ? [["?p", "?s", "?o"]] : [];
    await survey([...atomsRead(breaches), ...context].map((triple) => ({ triple, graph: undefined })));

    const shelves = await facts.settle(cases, ({ breach, violation, isNamed, hasRules, own }) => {
      // Which shared rules apply depends on whether the constraint has any of its own, so one shelf of those always comes.
      if (hasRules) return [...new Set([...shelvesFor(violation), ...(own === undefined ? [] : [own])])];
      // The checks would ask for these one round after another.
      if (isNamed) for (const pattern of likelyLookups(breach)) facts.match(pattern);
      return [];
    });
    const programs = (await library?.fetch(shelves)) ?? [];

    return facts.settle(cases, async ({ index, breach, violation, isNamed, hasRules }): Promise<Advice> => {
      if (!isNamed) return none("It involves a blank node, which no edit can name.");
      const [[bindings] = []] = await referee.breaches(breach.constraint, [breach.bindings], facts);
      if (!bindings) return none("The sources no longer show this violation.");
      const checked = async (candidates: readonly Candidate[]): Promise<Suggestion[]> => {
        const kept: Suggestion[] = [];
        for (const { edit, rule } of candidates) {
          if (kept.length === most) break;
          if (await solves(edit, { ...breach, bindings }, facts, referee))
            kept.push({ edit, rule, sources: edit.delete ? facts.sourcesOf(edit.delete) : [] });
        }
        return kept;
      };
      const mined = hasRules ? minedCandidates(breach, violation, programs[index] ?? []) : [];
      const fixes = await checked(mined.filter(({ rule }) => (rule?.confidence ?? 0) >= (confidence ?? 0)));
      if (fixes.length > 0) return { fixes };
      if (confidence !== undefined) return none(`No rule with a confidence of ${confidence} or more solves it.`);
      const plain = await checked(baselineCandidates(breach, violation));
      return plain.length > 0 ? { fixes: plain } : none("No single edit was found that solves it.");
    });
  });
}

/** Definitions 3 and 4. Besides, a replacement is no fix if its new fact breaks the same constraint. */
async function solves(edit: Edit, breach: Breach, facts: Facts, referee: Referee): Promise<boolean> {
  const { add, delete: deleted } = edit;
  if ([add, deleted].some((fact) => fact && (fact.some(hasBlank) || isImpossible(fact)))) return false;
  const isAtomic = [!add || facts.match(add).length === 0, !deleted || facts.match(deleted).length > 0];
  const after = edited(facts, edit);
  const solved = await referee.solved([breach], after);
  if (isAtomic.includes(false) || solved.length === 0) return false;
  if (!add || !deleted) return true;

  const { constraint, bindings } = breach;
  const found = async (hint: Bindings, graph: Facts): Promise<string[]> =>
    (await referee.breaches(constraint, [hint], graph)).flat().map((row) => String(Object.entries(row).sort()));
  for (const atom of constraint.body) {
    const hint = atom.length === 3 && matchFact(atom, add);
    if (hint && (await found(hint, after)).length > 0) return false;
  }
  if (constraint.body.some((atom) => agrees(substitute(atom, bindings), deleted))) return true;
  // The old fact bore on the body through a view, the ontology or a path. So may the new one, at the terms that stay.
  const staying = Object.entries(bindings).filter(([, term]) => term === add[1] || term === add[2]);
  if (staying.length === 0) return true;
  const before = new Set(await found(Object.fromEntries(staying), facts));
  return (await found(Object.fromEntries(staying), after)).every((row) => before.has(row));
}

function likelyLookups({ constraint, bindings, supports }: Violated): Triple[] {
  const wanted = constraint.heads.flatMap(({ atoms }) => atoms.map((atom) => substitute(atom, bindings)));
  return [...supports.flat(), ...wanted.filter((atom) => atom.length === 3 && isIri(atom[1]))];
}

const atomsRead = (breaches: readonly Breach[]): Triple[] =>
  [...new Set(breaches.map(({ constraint }) => constraint))].flatMap((constraint) => [
    ...constraint.body,
    ...constraint.heads.flatMap(({ atoms }) => atoms),
    ...patternsOf(constraint).flatMap(triplesRead),
  ]);
