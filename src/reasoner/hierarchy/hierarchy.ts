import type { Axiom } from "../../formats/owl/syntax.ts";
import { groupBy } from "../../logic/lists.ts";
import { type Basic, bothEnds, roleOf, TOP } from "./basic.ts";
import { type Disjointness, type Inclusion, Translation } from "./translate.ts";

export interface Side {
  readonly of: Disjointness;
  readonly index: number;
  readonly basic: Basic;
}

/**
 * The fast path: the DL-Lite part of an ontology as a graph of basic concepts. There, a contradiction takes one basic
 * concept or two of one individual, and is found by looking up what they imply.
 */
export class Hierarchy {
  readonly parts: Translation;
  readonly above: ReadonlyMap<Basic, readonly Inclusion[]>;
  private readonly below: ReadonlyMap<Basic, readonly Inclusion[]>;
  readonly values: ReadonlyMap<Basic, readonly Inclusion[]>;
  readonly sides: ReadonlyMap<Basic, readonly Side[]>;
  private readonly closures = new Map<Basic, ReadonlySet<Basic>>();
  private readonly impliedSides = new Map<Basic, readonly Side[]>();
  private readonly satisfiable = new Map<Basic, boolean>();

  constructor(readonly axioms: readonly Axiom[]) {
    this.parts = new Translation(axioms);
    this.above = groupBy(this.parts.inclusions, ({ sub }) => sub);
    this.below = groupBy([...this.parts.inclusions, ...this.parts.existentials], ({ sup }) => sup);
    this.values = groupBy(this.parts.existentials, ({ sub }) => sub);
    const sides = this.parts.disjointness.flatMap((of) =>
      of.sides.flatMap((side, index) => side.map((basic) => ({ of, index, basic }))),
    );
    this.sides = groupBy(sides, ({ basic }) => basic);
  }

  /** All that an individual is if it is `basic`. */
  closure(basic: Basic): ReadonlySet<Basic> {
    const known = this.closures.get(basic);
    if (known) return known;
    const found = new Set([basic, TOP]);
    for (const each of found) for (const { sup } of this.above.get(each) ?? []) found.add(sup);
    this.closures.set(basic, found);
    return found;
  }

  /** The basic concepts that imply one of `goals`, or call for a value that does. */
  leadingTo(goals: Iterable<Basic>): Set<Basic> {
    const found = new Set(goals);
    for (const basic of found) for (const { sub } of this.below.get(basic) ?? []) found.add(sub);
    return found;
  }

  /** Whether something can be `basic`. The hierarchy is consistent if `TOP` is satisfiable. */
  isSatisfiable(basic: Basic): boolean {
    const known = this.satisfiable.get(basic);
    if (known !== undefined) return known;
    const needed = new Set([basic]);
    for (const each of needed) {
      if (this.satisfiable.get(each)) continue;
      if (this.clashes([each]).length > 0) {
        this.satisfiable.set(basic, false);
        return false;
      }
      for (const implied of this.closure(each)) for (const { sup } of this.values.get(implied) ?? []) needed.add(sup);
    }
    for (const each of needed) this.satisfiable.set(each, true);
    return true;
  }

  /** Whether a fact that says `basic` of an individual can hold at all. A property needs something at its other end. */
  isPossible(basic: Basic): boolean {
    const role = roleOf(basic);
    return (role ? bothEnds(role) : [basic]).every((end) => this.isSatisfiable(end));
  }

  /** The pairs of `basics` that imply two sides of a disjointness, each once and sorted. One may clash with itself. */
  clashes(basics: readonly Basic[]): [Basic, Basic][] {
    const met = new Map<Disjointness, { index: number; basics: Basic[] }[]>();
    const pairs = new Map<string, [Basic, Basic]>();
    for (const basic of basics) {
      for (const { of, index } of this.sidesOf(basic)) {
        const groups = met.get(of) ?? [];
        met.set(of, groups);
        const own = groups.find((group) => group.index === index);
        if (own) own.basics.push(basic);
        else groups.push({ index, basics: [basic] });
        for (const group of groups) {
          if (group.index === index) continue;
          for (const other of group.basics) {
            const pair: [Basic, Basic] = other < basic ? [other, basic] : [basic, other];
            pairs.set(pair.join(" "), pair);
          }
        }
      }
    }
    return [...pairs.values()];
  }

  /** The sides of disjointness axioms that `basic` implies. */
  sidesOf(basic: Basic): readonly Side[] {
    const known = this.impliedSides.get(basic);
    if (known) return known;
    const sides = [...this.closure(basic)].flatMap((each) => this.sides.get(each) ?? []);
    this.impliedSides.set(basic, sides);
    return sides;
  }
}
