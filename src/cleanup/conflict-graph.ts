import type { FactSet } from "../logic/fact-sets.ts";
import { append } from "../logic/lists.ts";

/** Facts of which any will do, and how many of them are kept. */
interface Side {
  readonly facts: FactSet;
  kept: number;
  /** No fact before this place is kept. */
  from: number;
}

/** One fact from each side is a conflict. That way a hub's millions of pairs take no more room than its facts. */
interface Place {
  readonly own: Side;
  readonly others: readonly Side[];
}

/** The conflicts known so far, and which of their facts are removed. */
export class ConflictGraph {
  readonly removed = new Set<number>();
  private readonly places = new Map<number, Place[]>();

  get facts(): number[] {
    return [...this.places.keys()];
  }

  addProduct(sets: readonly FactSet[]): void {
    const sides = sets.map((facts) => ({ facts, kept: facts.filter((f) => !this.removed.has(f)).length, from: 0 }));
    for (const own of sides) {
      const place = { own, others: sides.filter((side) => side !== own) };
      for (const fact of own.facts) append(this.places, fact, place);
    }
  }

  add(conflict: FactSet): void {
    if (!this.has(conflict)) this.addProduct(conflict.map((fact) => [fact]));
  }

  /** How many conflicts the fact is in. */
  count(fact: number): number {
    const sizeOf = ({ others }: Place): number => others.reduce((product, { facts }) => product * facts.length, 1);
    return this.placesOf(fact).reduce((sum, place) => sum + sizeOf(place), 0);
  }

  /** For each group of conflicts that the fact is in, the other facts of one. */
  rivalsOf(fact: number): FactSet[] {
    return this.placesOf(fact).map(({ others }) => others.map(({ facts }) => facts[0] as number));
  }

  /** The fewest kept facts that are a conflict with this one, if any are. */
  keptRivalsOf(fact: number): FactSet | undefined {
    let least: readonly Side[] | undefined;
    for (const { others } of this.placesOf(fact)) {
      if (others.length < (least?.length ?? Infinity) && others.every(({ kept }) => kept > 0)) least = others;
    }
    return least?.map((side) => {
      while (this.removed.has(side.facts[side.from] as number)) side.from++;
      return side.facts[side.from] as number;
    });
  }

  remove(fact: number): void {
    if (this.removed.has(fact)) return;
    this.removed.add(fact);
    for (const { own } of this.placesOf(fact)) own.kept--;
  }

  putBack(fact: number): void {
    if (!this.removed.delete(fact)) return;
    for (const { own } of this.placesOf(fact)) [own.kept, own.from] = [own.kept + 1, 0];
  }

  private has(conflict: FactSet): boolean {
    const rarest = conflict.reduce((a, b) => (this.placesOf(b).length < this.placesOf(a).length ? b : a));
    const rest = conflict.filter((fact) => fact !== rarest);
    return this.placesOf(rarest).some(
      ({ others }) =>
        others.length === rest.length && others.every(({ facts }) => rest.some((fact) => facts.includes(fact))),
    );
  }

  private placesOf(fact: number): readonly Place[] {
    return this.places.get(fact) ?? [];
  }
}
