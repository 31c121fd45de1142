import type { Triple } from "../../logic/atom.ts";
import { type FactSet, factSet } from "../../logic/fact-sets.ts";
import { minimise } from "../hitting-sets.ts";
import { pick, refuter } from "../justify.ts";
import type { Reasoner } from "../reasoner.ts";
import type { Steps } from "../steps.ts";
import { individualsOf, islandsOf } from "./islands.ts";
import { SummaryJustification } from "./precision.ts";
import { Summary, type SummaryFact, Traits } from "./summary.ts";

/** Decides what goes, and is told of it. Facts are given by their indexes. */
export interface Remover {
  isRemoved(fact: number): boolean;
  /** Removes at least one fact of each conflict. */
  resolve(conflicts: readonly FactSet[]): void;
  /** Makes it Algorithm 3. Removes all facts of one of the images, which together hold the conflict. */
  approximate?: ((images: readonly FactSet[], conflict: FactSet) => void) | undefined;
}

/**
 * Removes facts until those among `indexes` are consistent: Algorithms 2 and 3 of Dolby et al., "Scalable cleanup of
 * information extraction data using ontologies". The ontology must be consistent by itself. Throws `OutOfSteps`.
 */
export function makeConsistent(
  reasoner: Reasoner,
  facts: readonly Triple[],
  indexes: FactSet,
  remover: Remover,
  steps: Steps,
): void {
  const kept = (some: FactSet): FactSet => some.filter((index) => !remover.isRemoved(index));
  const refute = refuter(reasoner, facts, steps);
  function conflictWithin(some: FactSet): FactSet | undefined {
    const used = refute(kept(some));
    return used && factSet(minimise(used, refute));
  }

  /** Returns whether it was conclusive. Refining until a fact is super precise ends at these conflicts of its image. */
  function removeFromCycle({ image, members }: SummaryJustification): boolean {
    let isConclusive = false;
    for (const island of islandsOf(reasoner, facts, image)) {
      for (let conflict = conflictWithin(island); conflict; conflict = conflictWithin(island)) {
        isConclusive = true;
        const links = members.filter(({ fact }) => individualsOf(fact).length > 1).map(({ image }) => image);
        if (remover.approximate) remover.approximate(links, conflict);
        else remover.resolve([conflict]);
      }
    }
    return isConclusive;
  }

  const summary = new Summary(facts, kept(indexes), reasoner);
  for (;;) {
    steps.spend(indexes.length);
    const justifications = disjointJustifications(reasoner, summary.of(kept(indexes)), steps);
    if (justifications.length === 0) return;
    const traits = new Traits();
    for (const [number, members] of justifications.entries()) {
      const justification = new SummaryJustification(members, facts);
      if (!justification.isPrecise) justification.refine(traits, `${number}`);
      else if (!justification.isCyclic) remover.resolve(justification.instances());
      else if (!removeFromCycle(justification)) justification.unroll(traits, `${number}`);
    }
    summary.split(traits);
  }
}

/** They share no fact, so what is done about one leaves the others as they are. */
function disjointJustifications(reasoner: Reasoner, summary: readonly SummaryFact[], steps: Steps): SummaryFact[][] {
  const facts = summary.map(({ fact }) => fact);
  const refute = refuter(reasoner, facts, steps);
  const found: SummaryFact[][] = [];
  for (let rest of islandsOf(reasoner, facts, [...facts.keys()])) {
    for (let used = refute(rest); used; used = refute(rest)) {
      const justification = new Set(minimise(used, refute));
      found.push(pick(summary, [...justification]));
      rest = rest.filter((index) => !justification.has(index));
    }
  }
  return found;
}
