import type { Axiom } from "../../formats/owl/syntax.ts";
import type { Triple } from "../../logic/atom.ts";
import { groupBy } from "../../logic/lists.ts";
import { isLiteral } from "../../logic/term.ts";
import { type Basic, basicsOf, TOP } from "./basic.ts";
import type { Hierarchy } from "./hierarchy.ts";

/** Sets of axioms, none within another. */
type Ways = (readonly Axiom[])[];

export interface Justifications {
  /** Minimal sets of axioms that contradict the facts, the smallest first. */
  readonly ways: Ways;
  /** False if there were too many to list. */
  readonly all: boolean;
}

/** Labels what the hierarchy derives with the minimal sets of axioms that derive it. */
export class Justifier {
  private readonly derived = new Map<Basic, { ways: Map<Basic, Ways>; all: boolean }>();
  private all = true;

  constructor(
    private readonly hierarchy: Hierarchy,
    /** To one conclusion. Their number can double with every level of a hierarchy. */
    private readonly maxWays = 64,
  ) {}

  /** Why the facts of a conflict contradict the hierarchy. With no facts, why it contradicts itself. */
  justify(facts: readonly Triple[]): Justifications {
    this.all = true;
    const said = groupBy(facts.flatMap(basicsOf), ([term, basic]) => (isLiteral(term) ? basic : term));
    const types = [...said.values()].map((group) => group.map(([, basic]) => basic));
    const ways = this.minimal((types.length > 0 ? types : [[TOP]]).flatMap((type) => this.refute(type, [])));
    return { ways, all: this.all };
  }

  private refute(basics: readonly Basic[], open: readonly Basic[]): Ways {
    const { hierarchy } = this;
    const waysTo = (goal: Basic): Ways => basics.flatMap((basic) => this.derive(basic).get(goal) ?? []);
    const found: Ways[] = [];
    for (const [{ axiom }, sides] of groupBy(new Set(basics.flatMap((b) => hierarchy.sidesOf(b))), ({ of }) => of)) {
      for (const left of sides) {
        for (const right of sides) {
          if (left.index < right.index) found.push(product(waysTo(left.basic), axiom, waysTo(right.basic)));
        }
      }
    }
    for (const implied of new Set(basics.flatMap((basic) => [...hierarchy.closure(basic)]))) {
      for (const { sup, axiom } of hierarchy.values.get(implied) ?? []) {
        if (open.includes(sup) || hierarchy.isSatisfiable(sup)) continue;
        found.push(product(waysTo(implied), axiom, this.refute([sup], [...open, sup])));
      }
    }
    return this.minimal(found.flat());
  }

  /** Breadth first, so that what the limit cuts off is the longest. */
  private derive(start: Basic): Map<Basic, Ways> {
    let known = this.derived.get(start);
    if (!known) {
      known = { ways: new Map(), all: true };
      const queue: [Basic, readonly Axiom[]][] = [start, TOP].map((basic) => [basic, []]);
      for (const [basic, way] of queue) {
        const ways = known.ways.get(basic) ?? [];
        if (ways.some((other) => isWithin(other, way))) continue;
        if (ways.length >= this.maxWays) {
          known.all = false;
          continue;
        }
        known.ways.set(basic, [...ways.filter((other) => !isWithin(way, other)), way]);
        for (const { sup, axiom } of this.hierarchy.above.get(basic) ?? []) {
          if (this.leadsOn(sup)) queue.push([sup, join(way, axiom, [])]);
        }
      }
      this.derived.set(start, known);
    }
    this.all &&= known.all;
    return known.ways;
  }

  private leadsOn(basic: Basic): boolean {
    return this.hierarchy.sidesOf(basic).length > 0 || !this.hierarchy.isSatisfiable(basic);
  }

  private minimal(ways: Ways): Ways {
    const kept: Ways = [];
    for (const way of ways.toSorted((a, b) => a.length - b.length)) {
      if (kept.some((other) => isWithin(other, way))) continue;
      if (kept.length < this.maxWays) kept.push(way);
      else this.all = false;
    }
    return kept;
  }
}

const isWithin = (part: readonly Axiom[], whole: readonly Axiom[]): boolean =>
  part.every((axiom) => whole.includes(axiom));

const join = (before: readonly Axiom[], axiom: Axiom | undefined, after: readonly Axiom[]): Axiom[] => [
  ...new Set([...before, ...after, ...(axiom ? [axiom] : [])]),
];

const product = (lefts: Ways, axiom: Axiom | undefined, rights: Ways): Ways =>
  lefts.flatMap((left) => rights.map((right) => join(left, axiom, right)));
