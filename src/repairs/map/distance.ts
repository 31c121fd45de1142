import type { Triple } from "../../logic/atom.ts";
import { groupBy } from "../../logic/lists.ts";
import { RDF_TYPE } from "../../logic/term.ts";
import { connect, type FactSet } from "../conflicts.ts";
import { type Meter, OPERATIONS_PER_STEP } from "../meter.ts";
import { bestMatching } from "./matching.ts";

/** Eight bytes each. */
const MAX_REMEMBERED_MATCHINGS = 1_000_000;

export interface Weights {
  readonly predicate: number;
  readonly constant: number;
  /** The cost of a fact that is matched with none. */
  readonly unmatched: number;
}

/** Takes repairs one by one, and gives for each its distances to those before it. */
export type Measure = (repair: FactSet) => number[];

/** A fact with numbers for its predicate and arguments. `rdf:type(x, C)` is `C(x)`. */
interface Atom {
  readonly predicate: number;
  readonly args: readonly number[];
  readonly size: number;
}

/** What a repair keeps of one family, and how many arguments that shares with what earlier ones keep, by their `id`. */
interface Choice {
  readonly id: number;
  readonly facts: FactSet;
  readonly shared: number[];
}

/**
 * Ramon's distance. Two facts are as far apart as their sizes exceed that of their least general generalisation, and two
 * repairs as far as their best matching. Facts that both have cost nothing, so only the `contested` ones are looked at.
 */
export function ramon(facts: readonly Triple[], contested: FactSet, weights: Weights, meter: Meter): Measure {
  const numbers = new Map<string, number>();
  const numberOf = (key: string): number => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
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
  return decomposes ? byFamilies(atoms, contested, weights, meter) : asWholes(atoms, weights, meter);
}

function sharedArguments({ args }: Atom, other: Atom): number {
  let shared = 0;
  for (let place = 0; place < args.length; place++) if (args[place] === other.args[place]) shared++;
  return shared;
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
    const generalisation = a.predicate === b.predicate ? predicate + constant * sharedArguments(a, b) : 0;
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
 * can, and leaves out the largest of the rest. Only the pairs within a family, the facts that shared arguments connect,
 * then need an assignment, and repairs make the same few choices in a family again and again.
 */
function byFamilies(atoms: readonly Atom[], contested: FactSet, weights: Weights, meter: Meter): Measure {
  const atomOf = (fact: number): Atom => atoms[fact] as Atom;
  const find = connect(contested.map((fact) => atomOf(fact).args));
  const between = (a: number, b: number): number => sharedArguments(atomOf(a), atomOf(b));
  const families = [...groupBy(contested, (fact) => find(atomOf(fact).args[0] as number)).values()].map((members) => ({
    members,
    gains: { between, most: atomOf(members[0] as number).args.length - 1 },
    choices: new Map<string, Choice>(),
  }));
  const predicates = [...groupBy(contested, (fact) => atomOf(fact).predicate).values()]
    .map((members) => ({ members, size: atomOf(members[0] as number).size }))
    .sort((a, b) => b.size - a.size);
  let remembered = 0;

  function prepare(repair: FactSet): { length: number; counts: number[]; choices: Choice[] } {
    const kept = new Set(repair);
    meter.steps(contested.length);
    meter.rows((2 * repair.length + families.length + predicates.length) / 16);
    const choices = families.map(({ members, choices }) => {
      const facts = members.filter((fact) => kept.has(fact));
      const choice = choices.get(facts.join()) ?? { id: choices.size, facts, shared: [] };
      choices.set(facts.join(), choice);
      return choice;
    });
    return {
      length: repair.length,
      choices,
      counts: predicates.map(({ members }) => members.filter((fact) => kept.has(fact)).length),
    };
  }

  return measuring(prepare, (x, y) => {
    const [a, b] = x.length >= y.length ? [x, y] : [y, x];
    meter.steps((4 * (families.length + predicates.length)) / OPERATIONS_PER_STEP);
    let [distance, surplus, shared] = [0, a.length - b.length, 0];
    for (let index = 0; index < predicates.length; index++) {
      const { size } = predicates[index] as { size: number };
      const inA = a.counts[index] as number;
      const inB = b.counts[index] as number;
      const unmatched = Math.min(surplus, Math.max(inA - inB, 0));
      surplus -= unmatched;
      distance +=
        size * (inA + inB - unmatched) + weights.unmatched * unmatched - 2 * weights.predicate * Math.min(inA, inB);
    }
    for (let index = 0; index < families.length; index++) {
      const one = x.choices[index] as Choice;
      const other = y.choices[index] as Choice;
      const later = one.id >= other.id ? one : other;
      const id = Math.min(one.id, other.id);
      let best = later.shared[id];
      if (best === undefined) {
        best = bestMatching(one.facts, other.facts, (families[index] as (typeof families)[number]).gains, meter);
        if (remembered++ < MAX_REMEMBERED_MATCHINGS) later.shared[id] = best;
      }
      shared += best;
    }
    return distance - 2 * weights.constant * shared;
  });
}
