import type { Triple } from "../../logic/atom.ts";
import type { FactSet } from "../../logic/fact-sets.ts";
import { pick, someConflicts } from "../justify.ts";
import type { Reasoner } from "../reasoner.ts";
import { attempt, OutOfSteps, type Steps } from "../steps.ts";
import { individualsOf, islandsOf } from "./islands.ts";
import { conflictsLike } from "./likes.ts";
import { SummaryJustification } from "./precision.ts";
import { Summary, type SummaryFact, Traits } from "./summary.ts";

/** What a summary may cost: about as much as deciding the facts themselves ten times. */
const STEPS_PER_FACT = 100;
const LEAST_STEPS = 200_000;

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
  /** Algorithm 1: conflicts among some of the facts, for as long as there are any. The caller must resolve them. */
  function* conflictsAmong(some: FactSet): Generator<[conflicts: FactSet[], island: FactSet]> {
    for (const island of islandsOf(reasoner, facts, kept(some))) {
      const next = (): FactSet[] => someConflicts(reasoner, facts, kept(island), steps);
      for (let conflicts = next(); conflicts.length > 0; conflicts = next()) yield [conflicts, island];
    }
  }

  /** Returns whether it was conclusive. Refining until a fact is super precise ends at these conflicts of its image. */
  function removeFromCycle({ image, members }: SummaryJustification): boolean {
    const links = members.filter(({ fact }) => individualsOf(fact).length > 1).map(({ image }) => image);
    let isConclusive = false;
    for (const [conflicts] of conflictsAmong(image)) {
      isConclusive = true;
      if (remover.approximate) remover.approximate(links, conflicts[0] as FactSet);
      else remover.resolve(conflicts);
    }
    return isConclusive;
  }

  function refineAndRemove(share: Steps): void {
    const summary = new Summary(facts, kept(indexes), reasoner);
    for (;;) {
      share.spend(indexes.length);
      const justifications = disjointJustifications(reasoner, summary.of(kept(indexes)), share);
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

  const outcome = attempt(() => refineAndRemove(steps.share(1 / 2, LEAST_STEPS + STEPS_PER_FACT * indexes.length)));
  if (!(outcome instanceof OutOfSteps)) return;
  // Under number restrictions, a summary may have to be refined until it is as large as the facts. Then Algorithm 1
  // is quicker, if each conflict that it finds brings all others of its shape with it.
  for (const [conflicts, island] of conflictsAmong(indexes)) {
    remover.resolve([...conflicts, ...conflictsLike(conflicts[0] as FactSet, reasoner, facts, kept(island), steps)]);
  }
}

/** They share no fact, so what is done about one leaves the others as they are. */
function disjointJustifications(reasoner: Reasoner, summary: readonly SummaryFact[], steps: Steps): SummaryFact[][] {
  const facts = summary.map(({ fact }) => fact);
  const found: FactSet[] = [];
  for (let rest of islandsOf(reasoner, facts, [...facts.keys()])) {
    const next = (): FactSet[] => someConflicts(reasoner, facts, rest, steps);
    for (let more = next(); more.length > 0; more = next()) {
      const taken = new Set(more.flat());
      found.push(...more);
      rest = rest.filter((index) => !taken.has(index));
    }
  }
  return found.map((justification) => pick(summary, justification));
}
