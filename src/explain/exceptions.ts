import { variablesOf } from "../logic/atom.ts";
import type { FactStore } from "../logic/fact-store.ts";
import type { Term, Variable } from "../logic/term.ts";
import { mappingsOnto } from "./match.ts";
import type { Shape } from "./tally.ts";

/** Pairs of terms, all of which are the same. */
export type Coincidence = readonly (readonly [Variable, Term])[];

/** Matches of a pattern that are no instances of it. They may be conflicts of another. */
export interface Exception {
  readonly when: Coincidence;
  readonly isConflict: boolean;
}

export const valuesOf = ({ values }: Shape, store: FactStore): Term[][] =>
  [...values].map((row) => row.split(",").map((id) => store.terms.term(Number(id))));

/** How the matches of `general` that have one of the other shapes can be told. */
export function exceptionsOf(
  general: Shape,
  others: readonly Shape[],
  anyValues: boolean,
  store: FactStore,
): Exception[] {
  const variables = variablesOf(general.facts);
  const all = others.flatMap((shape) =>
    [...mappingsOnto(general.facts, shape.facts)].flatMap((mapping) => {
      const first = (term: Term): Variable => variables.find((variable) => mapping[variable] === term) as Variable;
      const same = variables.flatMap((variable): Coincidence => {
        const image = mapping[variable] as Term;
        if (!variablesOf(shape.facts).includes(image)) return [[variable, image]];
        return first(image) === variable ? [] : [[first(image), variable]];
      });
      const rows = anyValues || shape.literals.length === 0 ? [[]] : valuesOf(shape, store);
      return rows.map((row) => ({
        when: [...same, ...row.map((value, at) => [first(shape.literals[at]?.variable as Term), value] as const)],
        isConflict: typeof shape.verdict !== "string",
      }));
    }),
  );
  const kept = new Map<string, Exception>();
  const keyOf = (when: Coincidence): string => when.join(" ");
  for (const exception of all.filter(({ when }) => when.length > 0)) {
    if (kept.get(keyOf(exception.when))?.isConflict !== false) kept.set(keyOf(exception.when), exception);
  }
  return [...kept.values()];
}
