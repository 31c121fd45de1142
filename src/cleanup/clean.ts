import { ownContradiction } from "../explain/explain.ts";
import type { Inquiry } from "../explain/inquiry.ts";
import { describeAxiom } from "../formats/owl/write.ts";
import { type FactSet, factSet } from "../logic/fact-sets.ts";
import { Problem } from "../logic/problem.ts";
import { findConflicts } from "../reasoner/hierarchy/conflicts.ts";
import { attempt, OutOfSteps } from "../reasoner/steps.ts";
import { ConflictGraph } from "./conflict-graph.ts";
import { type Preferences, worstFirst } from "./ranking.ts";
import { type Group, Undecided } from "./undecided.ts";

export interface CleanOptions extends Preferences {
  /** Algorithm 3 in place of Algorithm 2, and no attempt to list all conflicts first. */
  readonly approximate?: boolean | undefined;
}

/** Facts are given by their numbers in the store. */
export interface Cleaning {
  /** Each removed fact, in order, with the kept facts that it is a conflict with. Undefined if the steps ran out. */
  readonly removed: ReadonlyMap<number, FactSet | undefined>;
  /** How many of the facts that Algorithm 3 removed may have needed no removing, before any was put back. */
  readonly extraRemovalsAtMost: number;
  readonly putBack: number;
}

/**
 * Finds a maximal consistent subset of the facts, after Dolby et al., "Scalable cleanup of information extraction data
 * using ontologies". What the steps did not suffice for is noted in the inquiry.
 */
export function clean(inquiry: Inquiry, options: CleanOptions = {}): Cleaning {
  refuseInconsistent(inquiry);
  const cleaner = new Cleaner(inquiry, options);
  const groups = cleaner.listConflicts();
  cleaner.removeFrom(cleaner.graph.facts);
  const consistent = groups.filter((group, done) => cleaner.makeConsistent(group, done, groups.length));
  const putBack = cleaner.putBack(consistent);
  const removed = new Map(factSet(cleaner.graph.removed).map((fact) => [fact, cleaner.graph.keptRivalsOf(fact)]));
  return { removed, extraRemovalsAtMost: cleaner.extraRemovals, putBack };
}

function refuseInconsistent(inquiry: Inquiry): void {
  const axioms = ownContradiction(inquiry)?.map((axiom) => describeAxiom(axiom, inquiry.ontology.prefixes));
  if (axioms) {
    const cause = "The ontology is inconsistent by itself, so no removal of facts can help";
    throw new Problem("invalid", `${cause}. These axioms contradict each other: ${axioms.join("; ")}.`);
  }
  if (inquiry.unfinished.size > 0) throw new OutOfSteps("The steps ran out before checking the ontology.");
}

class Cleaner {
  readonly graph = new ConflictGraph();
  extraRemovals = 0;

  constructor(
    private readonly inquiry: Inquiry,
    private readonly options: CleanOptions,
  ) {}

  /** Returns the groups of facts that may hold more. */
  listConflicts(): Group[] {
    const { inquiry, graph } = this;
    inquiry.options.progress?.("Finding conflicts");
    const { alone, clashes } = findConflicts(inquiry.data, inquiry.hierarchy);
    const { conflicts, groups } = new Undecided(inquiry).survey(!this.options.approximate, inquiry.steps.share(1 / 3));
    for (const fact of alone) graph.add([fact]);
    for (const { sides } of clashes) graph.addProduct(sides);
    for (const conflict of conflicts) graph.add(conflict);
    return groups;
  }

  /** Removes the worst of these facts until none is in a known conflict. */
  removeFrom(facts: Iterable<number>): void {
    for (const fact of this.ranked(facts)) if (this.graph.keptRivalsOf(fact)) this.graph.remove(fact);
  }

  /** Returns whether the steps sufficed. */
  makeConsistent(group: Group, done: number, total: number): boolean {
    const { inquiry, graph } = this;
    inquiry.options.progress?.("Refining summaries", done, total);
    const resolve = (conflicts: readonly FactSet[]): void => {
      for (const conflict of conflicts) graph.add(conflict);
      this.removeFrom(new Set(conflicts.flat()));
    };
    const approximate = (images: readonly FactSet[], conflict: FactSet): void => {
      graph.add(conflict);
      const worst = this.ranked(conflict).find((fact) => images.some((image) => image.includes(fact)));
      const image = images.find((each) => each.includes(worst as number)) ?? conflict.slice(0, 1);
      this.extraRemovals += image.filter((fact) => !graph.removed.has(fact)).length - 1;
      for (const fact of image) graph.remove(fact);
    };
    const remover = {
      isRemoved: (fact: number): boolean => graph.removed.has(fact),
      resolve,
      approximate: this.options.approximate ? approximate : undefined,
    };
    const share = inquiry.steps.share(1 / Math.min(total - done + 1, 8));
    const outcome = attempt(() => group.makeConsistent(remover, share));
    if (outcome instanceof OutOfSteps) inquiry.unfinished.add(UNFINISHED.consistent);
    return !(outcome instanceof OutOfSteps);
  }

  /**
   * The best first, so that a fact never stays out for the sake of a worse one. All return that no known conflict keeps
   * out; if that brings up a new conflict, it starts over. Returns how many came back.
   */
  putBack(groups: readonly Group[]): number {
    const { inquiry, graph } = this;
    const candidates = new Set(this.ranked(graph.removed).reverse());
    const before = candidates.size;
    for (let isSettled = false; !isSettled; ) {
      inquiry.options.progress?.("Putting facts back");
      for (const fact of candidates) graph.remove(fact);
      for (const fact of candidates) if (!graph.keptRivalsOf(fact)) graph.putBack(fact);
      isSettled = true;
      for (const group of groups) {
        const returned = group.numbers.filter((fact) => candidates.has(fact) && !graph.removed.has(fact));
        const conflicts = attempt(() => group.conflictsAfter(returned, graph.removed));
        if (conflicts instanceof OutOfSteps) {
          inquiry.unfinished.add(UNFINISHED.maximal);
          for (const fact of group.numbers) if (candidates.delete(fact)) graph.remove(fact);
        } else for (const conflict of conflicts) graph.add(conflict);
        isSettled &&= Array.isArray(conflicts) && conflicts.length === 0;
      }
    }
    return before - graph.removed.size;
  }

  private ranked(facts: Iterable<number>): number[] {
    return worstFirst(facts, this.graph, this.inquiry.data.store, this.options);
  }
}

export const UNFINISHED = {
  consistent: "showing that the kept facts are consistent",
  maximal: "trying to put every removed fact back",
};
