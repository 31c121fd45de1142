import type { Inquiry } from "../explain/inquiry.ts";
import type { Triple } from "../logic/atom.ts";
import type { FactSet } from "../logic/fact-sets.ts";
import type { Term } from "../logic/term.ts";
import { enumerateConflicts } from "../reasoner/conflicts/enumerate.ts";
import { pick, someConflicts } from "../reasoner/justify.ts";
import type { Steps } from "../reasoner/steps.ts";
import { makeConsistent, type Remover } from "../reasoner/summary/consistent-subset.ts";
import { islandsOf } from "../reasoner/summary/islands.ts";
import { suspectsAmong } from "../reasoner/summary/suspects.ts";

/** Steps for each group of facts. Cleaning does not need all conflicts, so it gives up on listing them early. */
const PATIENCE = 500_000;

/** The facts that the hierarchy cannot decide, as the tableau sees them. Outside, they keep their numbers in the store. */
export class Undecided {
  private readonly numbers: number[] = [];
  private readonly facts: Triple[];

  constructor(private readonly inquiry: Inquiry) {
    const [{ store }, marked] = [inquiry.data, inquiry.undecided.facts];
    for (let fact = marked.indexOf(1); fact >= 0; fact = marked.indexOf(1, fact + 1)) this.numbers.push(fact);
    const terms: Term[] = new Array(this.numbers.length > 0 ? store.terms.size : 0);
    function termOf(id: number): Term {
      terms[id] ??= store.terms.term(id);
      return terms[id];
    }
    this.facts = this.numbers.map((f) => [
      termOf(store.predicate(f)),
      termOf(store.subject(f)),
      termOf(store.object(f)),
    ]);
  }

  /** Their conflicts, and the groups that may hold more. Without `listing`, all that can hold any are such groups. */
  survey(listing: boolean, steps: Steps): { conflicts: FactSet[]; groups: Group[] } {
    if (this.facts.length === 0) return { conflicts: [], groups: [] };
    const { reasoner } = this.inquiry;
    const { conflicts, open } = listing
      ? enumerateConflicts(reasoner, this.facts, steps, PATIENCE)
      : { conflicts: [], open: islandsOf(reasoner, this.facts, suspectsAmong(reasoner, this.facts, steps)) };
    return {
      conflicts: conflicts.map((conflict) => pick(this.numbers, conflict)),
      groups: open
        .map((group) => new Group(pick(this.numbers, group), pick(this.facts, group), this.inquiry))
        .sort((a, b) => a.numbers.length - b.numbers.length),
    };
  }
}

/** Facts whose conflicts are not all known, though none that is unknown reaches outside them. */
export class Group {
  private readonly harmless = new Set([""]);

  constructor(
    readonly numbers: FactSet,
    private readonly facts: readonly Triple[],
    private readonly inquiry: Inquiry,
  ) {}

  makeConsistent({ isRemoved, resolve, approximate }: Remover, steps: Steps): void {
    const outside = (places: FactSet): FactSet => pick(this.numbers, places);
    const remover: Remover = {
      isRemoved: (place) => isRemoved(this.numbers[place] as number),
      resolve: (conflicts) => resolve(conflicts.map(outside)),
      approximate: approximate && ((images, conflict) => approximate(images.map(outside), outside(conflict))),
    };
    makeConsistent(this.inquiry.reasoner, this.facts, [...this.facts.keys()], remover, steps);
  }

  /** Some conflicts among its kept facts, which were consistent before some `returned`. */
  conflictsAfter(returned: FactSet, removed: ReadonlySet<number>): FactSet[] {
    if (this.harmless.has(returned.join())) return [];
    const kept = [...this.numbers.keys()].filter((place) => !removed.has(this.numbers[place] as number));
    const conflicts = someConflicts(this.inquiry.reasoner, this.facts, kept, this.inquiry.steps.share(1 / 2));
    if (conflicts.length === 0) this.harmless.add(returned.join());
    return conflicts.map((conflict) => pick(this.numbers, conflict));
  }
}
