import { type Bindings, resolve, type Triple } from "../../logic/atom.ts";
import type { Graph } from "../../logic/graph.ts";
import { isVariable, type Term, type Variable } from "../../logic/term.ts";
import type { Edit } from "../correction.ts";

/** Stated facts, as the engine reads them. */
export type Facts = Pick<Graph, "match" | "estimate">;

export const factsAbout = (subject: Term, facts: Facts): readonly Triple[] => facts.match(["?p", subject, "?o"]);

/** Whether `fact` has the pattern's constants. */
export const agrees = (pattern: Triple, fact: Triple): boolean =>
  pattern.every((term, place) => term === fact[place] || isVariable(term));

/** Extends `row` so that it sends `pattern` to `fact`, if it can. */
export function matchFact(pattern: Triple, fact: Triple, row: Bindings = {}): Bindings | undefined {
  const extended: Record<Variable, Term> = { ...row };
  for (let place = 0; place < 3; place++) {
    const term = pattern[place] as Term;
    if (isVariable(term)) extended[term] ??= fact[place] as Term;
    if (resolve(term, extended) !== fact[place]) return undefined;
  }
  return extended;
}

/** A view of `facts` as they would be after an edit. */
export function edited(facts: Facts, { add, delete: deleted }: Edit): Facts {
  const isKept = (fact: Triple): boolean => !(deleted && agrees(deleted, fact)) && !(add && agrees(add, fact));
  return {
    match: (pattern) => [...facts.match(pattern).filter(isKept), ...(add && agrees(pattern, add) ? [add] : [])],
    estimate: (pattern) => facts.estimate(pattern) + 1,
  };
}
