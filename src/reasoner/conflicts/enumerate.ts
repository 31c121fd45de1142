import type { Triple } from "../../logic/atom.ts";
import { Antichain, connect, type FactSet, factSet } from "../../logic/fact-sets.ts";
import { append, groupBy } from "../../logic/lists.ts";
import { pick } from "../justify.ts";
import type { Reasoner } from "../reasoner.ts";
import { attempt, OutOfSteps, type Steps } from "../steps.ts";
import { islandsOf } from "../summary/islands.ts";
import { suspectsAmong } from "../summary/suspects.ts";
import { ShapeSearch } from "./shapes.ts";
import { coneOf, factsIn, type Statement } from "./statements.ts";
import { groupByChoices, supportsOf } from "./supports.ts";
import { UpperBound } from "./upper-bound.ts";

/** For each fact, beyond the patience. */
const SUPPORT_STEPS = 30;
/** Of groups that outlast the patience. The groups after them are larger still, and are left open untried. */
const MAX_FAILURES = 4;

interface Enumeration {
  /** Minimal inconsistent sets of facts, by their indexes. */
  readonly conflicts: readonly FactSet[];
  /** Disjoint sets of facts. Every conflict that is missing lies within one of them. */
  readonly open: readonly FactSet[];
}

/**
 * Lists the conflicts of facts with an ontology that is consistent by itself. Every conflict contains a support of a
 * clash in the upper bound, so where each support proves inconsistent, as for Horn ontologies, none is missing. Only
 * the other clashes need the hitting-set tree, which gets at most `patience` steps for each group of them.
 */
export function enumerateConflicts(
  reasoner: Reasoner,
  facts: readonly Triple[],
  steps: Steps,
  patience = Infinity,
): Enumeration {
  const suspects = suspectsAmong(reasoner, facts, steps.share(1 / 4));
  const enumerator = new Enumerator(reasoner, facts, patience);
  const islands = islandsOf(reasoner, facts, suspects).sort((a, b) => a.length - b.length);
  const unsettled = islands.flatMap((island) => enumerator.followClashes(island, steps.share(1 / 2)));
  let failures = 0;
  const open = unsettled
    .sort((a, b) => a.length - b.length)
    .filter((group, index) => {
      if (patience < Infinity && failures >= MAX_FAILURES) return true;
      const share = steps.share(1 / Math.min(unsettled.length - index, 8), patience);
      const outcome = attempt(() => enumerator.search(group, share));
      if (outcome instanceof OutOfSteps) failures++;
      return outcome !== true;
    });
  const find = connect(open);
  return { conflicts: enumerator.conflicts.sets, open: [...groupBy(factSet(open.flat()), find).values()] };
}

class Enumerator {
  readonly conflicts = new Antichain();
  private readonly byFirstFact = new Map<number, FactSet[]>();
  private readonly shapes: ShapeSearch;

  constructor(
    private readonly reasoner: Reasoner,
    private readonly facts: readonly Triple[],
    private readonly patience: number,
  ) {
    this.shapes = new ShapeSearch(reasoner, facts);
  }

  /** Returns the groups of facts that may hold more conflicts. */
  followClashes(island: FactSet, steps: Steps): FactSet[] {
    const { reasoner } = this;
    const outcome = attempt(() => {
      const assertions = reasoner.assertionsOf(pick(this.facts, island));
      const { clashes } = new UpperBound(assertions, false, reasoner.rules, steps);
      const { plain, groups } = groupByChoices(clashes, steps);
      const most = this.patience + SUPPORT_STEPS * island.length;
      // All at once shares the work. If that explodes, one at a time keeps the harm to the clash that caused it.
      const spurious = attempt(() => [...new Set(this.spuriousAmong(plain, island, steps.share(1 / 2, most)))]);
      const [failed, untried] = spurious instanceof OutOfSteps ? [[], plain] : [spurious, []];
      const alone = steps.share(1 / 2, most);
      const isUnsettled = (group: readonly Statement[]): boolean =>
        attempt(() => this.spuriousAmong(group, island, alone.share(1 / 4)).next().done) !== true;
      const tried = [...untried.map((clash) => [clash]), ...groups.sort((a, b) => a.length - b.length)];
      const unsettled = [...failed.map((clash) => [clash]), ...tried.filter(isUnsettled)];
      const tracing = steps.share(1, most + SUPPORT_STEPS * island.length);
      return unsettled.map((group) => pick(island, factsIn(coneOf(group, tracing))));
    });
    return outcome instanceof OutOfSteps ? [island] : outcome.filter(({ length }) => length > 0);
  }

  /** Returns false as soon as the tree is sure to be too large: disjoint conflicts multiply its leaves. */
  search(group: FactSet, steps: Steps): boolean {
    const members = new Set(group);
    const known = group.flatMap((fact) => this.byFirstFact.get(fact) ?? []);
    const within = known.filter((conflict) => conflict.every((fact) => members.has(fact)));
    let leastSteps = group.length;
    function isHopeless(conflict: FactSet): boolean {
      if (!conflict.every((fact) => members.has(fact))) return false;
      for (const fact of conflict) members.delete(fact);
      leastSteps *= conflict.length;
      return leastSteps > steps.limit;
    }
    if (within.some((conflict) => conflict.length > 1 && isHopeless(conflict))) return false;
    for (const conflict of this.shapes.conflictsWithin(group, steps, within)) {
      this.add(conflict);
      if (conflict.length > 1 && isHopeless(conflict)) return false;
    }
    return true;
  }

  /** Notes the conflicts among the supports of the clashes, and yields a clash for each support that is consistent. */
  private *spuriousAmong(clashes: readonly Statement[], island: FactSet, steps: Steps): Generator<Statement> {
    steps.spend(1);
    const refuted = new Antichain();
    for (const [clash, support] of supportsOf(clashes, refuted, steps)) {
      const found = [...this.shapes.conflictsWithin(pick(island, support), steps)];
      for (const conflict of found) this.add(conflict);
      if (found.length > 0) refuted.add(support);
      else yield clash;
    }
  }

  private add(conflict: FactSet): void {
    if (this.conflicts.covers(conflict)) return;
    this.conflicts.add(conflict);
    append(this.byFirstFact, conflict[0] as number, conflict);
  }
}
