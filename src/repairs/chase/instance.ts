import type { Triple } from "../../logic/atom.ts";
import { append, lookUp } from "../../logic/lists.ts";
import { isVariable, type Term, type Variable } from "../../logic/term.ts";
import type { Meter } from "../meter.ts";

/** Is given a match: the variables' values, and the number of the atom that each pattern matched. Both are reused. */
export type Visit = (values: ReadonlyMap<Variable, Term>, atoms: readonly number[]) => void;

interface Relation {
  readonly all: number[];
  readonly byPlace: Map<Term, number[]>[];
}

const NONE: readonly number[] = [];

/** The atoms of a chase, numbered as they come. One takes part in joins once it is admitted. */
export class Instance {
  readonly atoms: Triple[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly terms = new Map<Term, number>();
  /** By predicate, and then by the atoms' length. */
  private readonly relations = new Map<Term, Relation[]>();

  numberOf(atom: Triple, meter: Meter): number {
    // Terms may be long, and are in many atoms.
    const key = atom.map((term) => this.terms.get(term) ?? this.terms.set(term, this.terms.size).size - 1).join();
    meter.steps(atom.length);
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    meter.rows(atom.length + 1);
    this.numbers.set(key, this.atoms.length);
    return this.atoms.push(atom) - 1;
  }

  admit(number: number): void {
    const atom = this.atoms[number] as Triple;
    const byLength = lookUp(this.relations, atom[0], () => []);
    const relation: Relation = byLength[atom.length] ?? { all: [], byPlace: atom.slice(1).map(() => new Map()) };
    byLength[atom.length] = relation;
    relation.all.push(number);
    for (const [place, index] of relation.byPlace.entries()) append(index, atom[place + 1] as Term, number);
  }

  /** Visits every match of the patterns, or with a `trigger` those that first use its atom at its place. */
  match(patterns: readonly Triple[], meter: Meter, visit: Visit, trigger?: { place: number; atom: number }): void {
    const values = new Map<Variable, Term>();
    const matched = patterns.map(() => -1);

    const tryAtoms = (place: number, candidates: readonly number[]): void => {
      const pattern = patterns[place] as Triple;
      const unbound = pattern.filter((term) => isVariable(term) && !values.has(term));
      meter.steps(1 + candidates.length);
      for (const number of candidates) {
        if (trigger && place < trigger.place && number === trigger.atom) continue;
        matched[place] = number;
        if (bind(pattern, this.atoms[number] as Triple, values)) extend();
        for (const variable of unbound) values.delete(variable);
      }
      matched[place] = -1;
    };

    const extend = (): void => {
      let [next, fewest] = [-1, NONE];
      meter.steps(patterns.length);
      for (const [place, pattern] of patterns.entries()) {
        if (matched[place] !== -1) continue;
        const candidates = this.candidates(pattern, values);
        if (next === -1 || candidates.length < fewest.length) [next, fewest] = [place, candidates];
      }
      if (next === -1) visit(values, matched);
      else tryAtoms(next, fewest);
    };

    if (trigger) tryAtoms(trigger.place, [trigger.atom]);
    else extend();
  }

  private candidates(pattern: Triple, values: ReadonlyMap<Variable, Term>): readonly number[] {
    const relation = this.relations.get(pattern[0])?.[pattern.length];
    let fewest = relation?.all ?? NONE;
    for (const [place, index] of relation?.byPlace.entries() ?? []) {
      const term = pattern[place + 1] as Term;
      const value = isVariable(term) ? values.get(term) : term;
      const atoms = value === undefined ? fewest : (index.get(value) ?? NONE);
      if (atoms.length < fewest.length) fewest = atoms;
    }
    return fewest;
  }
}

function bind(pattern: Triple, atom: Triple, values: Map<Variable, Term>): boolean {
  if (pattern.length !== atom.length) return false;
  return pattern.every((term, place) => {
    if (!isVariable(term)) return term === atom[place];
    if (!values.has(term)) values.set(term, atom[place] as Term);
    return values.get(term) === atom[place];
  });
}
