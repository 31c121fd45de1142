import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import type { PastCorrection } from "../correction.ts";

export interface Split<T = PastCorrection> {
  readonly training: readonly T[];
  readonly validation: readonly T[];
}

/** The same on every run, so that mining is repeatable and shards agree. */
function dice(): (sides: number) => number {
  const generator = xoroshiro128plus(0x5eed1e55);
  return (sides) => uniformInt(generator, 0, sides - 1);
}

/** Deals rows, or whole revisions, into folds at random, and holds out each fold in turn. */
export function* foldsOf<T extends PastCorrection>(
  corrections: readonly T[],
  count: number,
  unit: "row" | "revision",
): Generator<Split<T>> {
  const keys = corrections.map(({ revision }, index) => (unit === "row" ? index : revision));
  const deck = [...new Set(keys)];
  const roll = dice();
  for (let end = deck.length - 1; end > 0; end--) {
    const other = roll(end + 1);
    [deck[end], deck[other]] = [deck[other] as number, deck[end] as number];
  }
  const folds = new Map(deck.map((key, index) => [key, index % count]));
  for (let fold = 0; fold < Math.min(count, deck.length); fold++) {
    const isHeldOut = (index: number): boolean => folds.get(keys[index] as number) === fold;
    yield {
      training: corrections.filter((_, index) => !isHeldOut(index)),
      validation: corrections.filter((_, index) => isHeldOut(index)),
    };
  }
}

/** A uniform sample of a stream of unknown length (Vitter's Algorithm R). */
export class Sample<T> {
  readonly items: T[] = [];
  seen = 0;
  private roll: ((sides: number) => number) | undefined;

  constructor(private readonly size: number) {}

  /** `make` is called only if the item is taken. */
  offer(make: () => T): void {
    if (this.seen++ < this.size) return void this.items.push(make());
    this.roll ??= dice();
    const slot = this.roll(this.seen);
    if (slot < this.size) this.items[slot] = make();
  }
}

/** At most `size` of the items, evenly spaced. */
export const thinned = <T>(items: readonly T[], size: number): readonly T[] =>
  items.length <= size
    ? items
    : Array.from({ length: size }, (_, at) => items[Math.floor((at * items.length) / size)] as T);
