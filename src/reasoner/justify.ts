import type { Axiom } from "../formats/owl/syntax.ts";
import type { Triple } from "../logic/atom.ts";
import { type FactSet, factSet } from "../logic/fact-sets.ts";
import { minimalSets, minimise, type Refute } from "./hitting-sets.ts";
import { moduleOf, nameOf } from "./module.ts";
import { type Contradiction, Reasoner } from "./reasoner.ts";
import { attempt, OutOfSteps, type Steps } from "./steps.ts";

const STEPS_PER_AXIOM = 20;
const REFUTATIONS_PER_RUN = 10_000;

/** A contradiction that needs each of its facts, whichever axioms are used, and then each of its axioms. */
type Justification = Contradiction;

interface Justifications {
  readonly justifications: readonly Justification[];
  /** False if the steps ran out. */
  readonly complete: boolean;
}

export const pick = <T>(items: readonly T[], indexes: readonly number[]): T[] =>
  indexes.map((index) => items[index] as T);

/** Refutes some of the facts, given by their indexes. */
export const refuter =
  (reasoner: Reasoner, facts: readonly Triple[], steps: Steps): Refute<number> =>
  (indexes) => {
    const used = reasoner.refute(pick(facts, indexes), steps);
    return used && pick(indexes, used.facts);
  };

const axiomRefuter =
  (facts: readonly Triple[], steps: Steps): Refute<Axiom> =>
  (axioms) => {
    steps.spend(STEPS_PER_AXIOM * axioms.length);
    return new Reasoner(axioms).refute(facts, steps)?.axioms;
  };

/**
 * One justification, or undefined if the facts are consistent. One without facts shows that the ontology is
 * inconsistent by itself. Throws `OutOfSteps`.
 */
export function justify(reasoner: Reasoner, facts: readonly Triple[], steps: Steps): Justification | undefined {
  const used = reasoner.refute(facts, steps);
  if (!used) return undefined;
  const needed = minimise(used.facts, refuter(reasoner, facts, steps));
  return { facts: needed, axioms: axiomsAgainst(reasoner, pick(facts, needed), steps) };
}

/** Conflicts among `indexes` that share no fact, from one run of the tableau. None if they are consistent. */
export function someConflicts(reasoner: Reasoner, facts: readonly Triple[], indexes: FactSet, steps: Steps): FactSet[] {
  const taken = new Set<number>();
  return reasoner.refutations(pick(facts, indexes), steps, REFUTATIONS_PER_RUN).flatMap((refutation) => {
    const used = pick(indexes, refutation.facts);
    if (used.some((fact) => taken.has(fact))) return [];
    const conflict = factSet(minimise(used, refuter(reasoner, facts, steps)));
    for (const fact of conflict) taken.add(fact);
    return [conflict];
  });
}

/** Axioms that inconsistent facts contradict. All are needed, unless the steps ran out in showing that. */
export function axiomsAgainst(reasoner: Reasoner, facts: readonly Triple[], steps: Steps): readonly Axiom[] {
  const used = reasoner.refute(facts, steps)?.axioms ?? [];
  const needed = attempt(() => minimise(used, axiomRefuter(facts, steps.share(1 / 2))));
  return needed instanceof OutOfSteps ? used : needed;
}

/** Every minimal set of facts with each minimal set of axioms that it contradicts. It is meant for a few facts. */
export function allJustifications(reasoner: Reasoner, facts: readonly Triple[], steps: Steps): Justifications {
  const justifications: Justification[] = [];
  const outcome = attempt(() => {
    for (const indexes of minimalSets([...facts.keys()], refuter(reasoner, facts, steps), steps)) {
      const conflict = pick(facts, indexes);
      steps.spend(reasoner.axioms.length);
      const module = moduleOf(reasoner.axioms, conflict.map(nameOf));
      for (const axioms of minimalSets(module, axiomRefuter(conflict, steps), steps)) {
        justifications.push({ facts: indexes, axioms });
      }
    }
  });
  return { justifications, complete: !(outcome instanceof OutOfSteps) };
}
