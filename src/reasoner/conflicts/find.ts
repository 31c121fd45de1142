import type { Triple } from "../../logic/atom.ts";
import type { FactSet } from "../../logic/fact-sets.ts";
import type { Reasoner } from "../reasoner.ts";
import { attempt, OutOfSteps, type Steps } from "../steps.ts";
import { makeConsistent } from "../summary/consistent-subset.ts";
import { enumerateConflicts } from "./enumerate.ts";

interface FoundConflicts {
  /** Minimal inconsistent sets of facts, by their indexes. `axiomsAgainst` gives the axioms of each. */
  readonly conflicts: readonly FactSet[];
  /** False if the steps ran out, so that some may be missing. */
  readonly complete: boolean;
}

/** All conflicts of any number of facts. The only conflict is the empty one if the ontology is inconsistent by itself. */
export function findAllConflicts(reasoner: Reasoner, facts: readonly Triple[], steps: Steps): FoundConflicts {
  const own = attempt(() => reasoner.refute([], steps));
  if (own) return own instanceof OutOfSteps ? { conflicts: [], complete: false } : { conflicts: [[]], complete: true };

  const { conflicts, open } = enumerateConflicts(reasoner, facts, steps.share(3 / 4));
  const found = new Map(conflicts.map((conflict) => [conflict.join(), conflict]));
  const removed = new Set<number>();
  function resolve(more: readonly FactSet[]): void {
    for (const conflict of more) {
      found.set(conflict.join(), conflict);
      if (!conflict.some((fact) => removed.has(fact))) removed.add(conflict[0] as number);
    }
  }
  // Where the search gave up, a summary still finds conflicts enough to meet all others, or shows that there are none.
  resolve(conflicts);
  const unsure = open.filter((group, index) => {
    const share = steps.share(1 / Math.min(open.length - index, 8));
    const outcome = attempt(() =>
      makeConsistent(reasoner, facts, group, { isRemoved: (f) => removed.has(f), resolve }, share),
    );
    return outcome instanceof OutOfSteps || group.some((fact) => removed.has(fact));
  });
  return { conflicts: [...found.values()], complete: unsure.length === 0 };
}
