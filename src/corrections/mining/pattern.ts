import type { Triple } from "../../logic/atom.ts";
import { RDF_TYPE, type Term, type Variable } from "../../logic/term.ts";

/** A variable of a pattern, and where its value is found in a violation's facts. */
export interface Place {
  readonly name: Variable;
  readonly role: (typeof ROLES)[number];
  valueIn(facts: readonly Triple[]): Term;
}

export interface Pattern {
  readonly atoms: readonly Triple[];
  readonly places: readonly Place[];
}

const ROLES = ["property", "subject", "object"] as const;

/**
 * Recovers a constraint's body from its violations, which all have as many facts, since correction files do not give
 * it. Properties and classes that never vary are constants, and places that always agree share a variable.
 */
export function patternOf(violations: readonly (readonly Triple[])[]): Pattern {
  const places: Place[] = [];
  const atoms = (violations[0] ?? []).map((first, index) => {
    const termAt = (position: 0 | 1 | 2): Term => {
      const valueIn = (facts: readonly Triple[]): Term => (facts[index] as Triple)[position];
      const mayBeFixed = position === 0 || (position === 2 && first[0] === RDF_TYPE);
      if (mayBeFixed && violations.every((facts) => valueIn(facts) === first[position])) return first[position];
      const twin = places.find((place) => violations.every((facts) => place.valueIn(facts) === valueIn(facts)));
      if (twin) return twin.name;
      const name = `?${ROLES[position][0]}${index > 0 ? index + 1 : ""}`;
      places.push({ name, role: ROLES[position], valueIn });
      return name;
    };
    return [termAt(0), termAt(1), termAt(2)] as const;
  });
  return { atoms, places };
}

/** Replaces a fact's terms by the variables that have them as values. */
export function generalise(fact: Triple, facts: readonly Triple[], { atoms, places }: Pattern): Triple {
  const own = facts.findIndex((each) => each.every((term, position) => term === fact[position]));
  const lift = (term: Term): Term => places.find((place) => place.valueIn(facts) === term)?.name ?? term;
  return atoms[own] ?? [fact[0], lift(fact[1]), lift(fact[2])];
}
