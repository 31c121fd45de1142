import type { Term, Variable } from "../../logic/term.ts";
import type { FactSet } from "../conflicts.ts";
import type { Meter } from "../meter.ts";
import type { Match, Semantics } from "../semantics/entails.ts";

/** A tuple that may be an answer, with all the matches that give it. It is empty if the query is a yes-or-no question. */
export interface Candidate {
  readonly answer: readonly (Term | undefined)[];
  readonly matches: readonly Match[];
}

export interface Question {
  readonly label?: string | undefined;
  /** The query as it is to be shown, in any language. */
  readonly text: string;
  readonly variables: readonly Variable[];
  readonly candidates: readonly Candidate[];
}

/** Repairs of a map, a bit each. */
type Selection = bigint;

export const selectionOf = (indexes: readonly number[]): Selection =>
  indexes.reduce((bits, index) => bits | (1n << BigInt(index)), 0n);

/** The paper's restricted inference: whether an answer holds if the selected repairs are the only ones. */
export function restrictedTo(
  repairs: readonly FactSet[],
  contested: FactSet,
  meter: Meter,
): (semantics: Semantics, matches: readonly Match[], selection: Selection) => boolean {
  const keepers = new Map(contested.map((fact) => [fact, 0n]));
  for (const [index, repair] of repairs.entries()) {
    const bit = selectionOf([index]);
    meter.steps(repair.length / 2);
    for (const fact of repair) keepers.set(fact, (keepers.get(fact) as bigint) | bit);
  }
  return (semantics, matches, selection) => {
    function havingAll(support: FactSet): Selection {
      meter.steps(1 + support.length);
      return support.reduce((bits, fact) => bits & (keepers.get(fact) ?? selection), selection);
    }
    const having = (match: Match): Selection =>
      match.reduce(
        (bits, supports) => bits & supports.reduce((some, support) => some | havingAll(support), 0n),
        selection,
      );
    switch (semantics) {
      case "iar":
        return matches.some((match) => match.every((supports) => supports.some((set) => havingAll(set) === selection)));
      case "icr":
        return matches.some((match) => having(match) === selection);
      case "ar":
        return matches.reduce((bits, match) => bits | having(match), 0n) === selection;
      case "brave":
        return matches.some((match) => having(match) !== 0n);
    }
  };
}
