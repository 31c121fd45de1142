import type { Triple } from "../../logic/atom.ts";
import { groupBy, lookUp } from "../../logic/lists.ts";
import { RDF_TYPE } from "../../logic/term.ts";
import type { FactSet } from "../conflicts.ts";
import { type Meter, OPERATIONS_PER_STEP } from "../meter.ts";
import { type Choices, Families, sharedArguments } from "./families.ts";
import { bestMatching } from "./matching.ts";

export interface Weights {
  readonly predicate: number;
  readonly constant: number;
  /** The cost of a fact that is matched with none. */
  readonly unmatched: number;
}

/** Takes repairs one by one, and gives for each its distances to those before it. */
type Measure = (repair: FactSet) => number[];

/** A fact with numbers for its predicate and arguments. `rdf:type(x, C)` is `C(x)`. */
interface Atom {
  readonly predicate: number;
  readonly args: readonly number[];
  readonly size: number;
}

/**
 * Ramon's distance. Two facts are as far apart as their sizes exceed that of their least general generalisation, and two
 * repairs as far as their best matching. Facts that both have cost nothing, so only the `contested` ones are looked at.
 */
export function ramon(facts: readonly Triple[], contested: FactSet, weights: Weights, meter: Meter): Measure {
  const numbers = new Map<string, number>();
  const numberOf = (key: string): number => lookUp(numbers, key, () => numbers.size);
  const atoms: Atom[] = [];
  for (const fact of contested) {
    const triple = facts[fact] as Triple;
    const [name, ...terms] = triple[0] === RDF_TYPE && triple.length === 3 ? [triple[2], triple[1]] : triple;
    const predicate = numberOf(terms.length + name);
    // An argument has one number for each place of each predicate, so atoms with a number in common generalise to it.
    const args = terms.map((term, place) => numberOf(`${predicate} ${place} ${term}`));
    atoms[fact] = { predicate, args, size: weights.predicate + weights.constant * args.length };
  }
  const sizes = [...new Set(contested.map((fact) => (atoms[fact] as Atom).size))];
  const [smallest, largest] = [Math.min(...sizes), Math.max(...sizes)];
  const decomposes = largest <= weights.unmatched && largest - smallest <= 2 * weights.predicate;
  return decomposes ? byPredicates(atoms, contested, weights, meter) : asWholes(atoms, weights, meter);
}

function measuring<T>(prepare: (repair: FactSet) => T, distance: (a: T, b: T) => number): Measure {
  const earlier: T[] = [];
  return (repair) => {
    const prepared = prepare(repair);
    const row = earlier.map((other) => Math.round(distance(prepared, other) * 1e6) / 1e6);
    earlier.push(prepared);
    return row;
  };
}

/** The definition: one assignment for each pair of repairs. */
function asWholes(atoms: readonly Atom[], { predicate, constant, unmatched }: Weights, meter: Meter): Measure {
  function between(x: number, y: number): number {
    const [a, b] = [atoms[x] as Atom, atoms[y] as Atom];
    const generalisation = a.predicate === b.predicate ? predicate + constant * sharedArguments(a.args, b.args) : 0;
    return Math.max(0, 2 * unmatched - (a.size + b.size - 2 * generalisation));
  }
  const gains = { between, most: Math.max(0, 2 * unmatched - 2 * constant) };
  return measuring(
    (repair) => repair,
    (a, b) => unmatched * (a.length + b.length) - bestMatching(a, b, gains, meter),
  );
}

/**
 * When any match beats none, and facts are alike in size, a best matching pairs as many facts of each predicate as it
 * can, and leaves out the largest of the rest. What remains to be found is how many arguments those pairs can share.
 */
function byPredicates(atoms: readonly Atom[], contested: FactSet, weights: Weights, meter: Meter): Measure {
  const atomOf = (fact: number): Atom => atoms[fact] as Atom;
  const families = new Families(contested, (fact) => atomOf(fact).args, meter);
  const predicates = [...groupBy(contested, (fact) => atomOf(fact).predicate).values()]
    .map((members) => ({ members, size: atomOf(members[0] as number).size }))
    .sort((a, b) => b.size - a.size);

  function prepare(repair: FactSet): { length: number; counts: number[]; choices: Choices } {
    const kept = new Set(repair);
    meter.steps(contested.length);
    meter.rows(predicates.length / 16);
    const counts = predicates.map(({ members }) => members.filter((fact) => kept.has(fact)).length);
    return { length: repair.length, counts, choices: families.choicesOf(kept) };
  }

  return measuring(prepare, (x, y) => {
    const [a, b] = x.length >= y.length ? [x, y] : [y, x];
    meter.steps((4 * predicates.length) / OPERATIONS_PER_STEP);
    let surplus = a.length - b.length;
    let distance = weights.unmatched * surplus - 2 * weights.constant * families.shared(x.choices, y.choices);
    for (let index = 0; index < predicates.length; index++) {
      const { size } = predicates[index] as { size: number };
      const inA = a.counts[index] as number;
      const inB = b.counts[index] as number;
      const unmatched = Math.min(surplus, Math.max(inA - inB, 0));
      surplus -= unmatched;
      distance += size * (inA + inB - unmatched) - 2 * weights.predicate * Math.min(inA, inB);
    }
    return distance;
  });
}
