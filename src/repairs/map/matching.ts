import { munkres } from "munkres";
import type { FactSet } from "../conflicts.ts";
import { type Meter, OPERATIONS_PER_STEP } from "../meter.ts";

export interface Gains {
  /** What matching two facts is worth: never less than nothing, and so that a fact is best matched with itself. */
  between(a: number, b: number): number;
  /** No two different facts are worth more. */
  readonly most: number;
}

/** The greatest total gain of a matching between two sets of facts. */
export function bestMatching(a: FactSet, b: FactSet, { between, most }: Gains, meter: Meter): number {
  const [onlyA, onlyB]: [number[], number[]] = [[], []];
  let total = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const [x, y] = [a[i] ?? Number.POSITIVE_INFINITY, b[j] ?? Number.POSITIVE_INFINITY];
    if (x === y) total += between(x, y);
    else if (x < y) onlyA.push(x);
    else onlyB.push(y);
    if (x <= y) i++;
    if (y <= x) j++;
  }
  const [few, many] = onlyA.length <= onlyB.length ? [onlyA, onlyB] : [onlyB, onlyA];

  // Repairs mostly differ by swapping a fact for its like, and then no search can do better than the first fit.
  const free = [...many];
  let operations = a.length + b.length;
  const fits = few.every((x) => {
    const at = free.findIndex((y) => between(x, y) === most);
    operations += at + 1;
    return at >= 0 && free.splice(at, 1);
  });
  meter.steps(1 + (8 * operations) / OPERATIONS_PER_STEP);
  if (fits) return total + most * few.length;

  meter.steps(4 + (few.length * many.length * (16 + Math.sqrt(few.length))) / OPERATIONS_PER_STEP);
  meter.hold((few.length * many.length) / 16);
  const costs = few.map((x) => many.map((y) => -between(x, y)));
  return munkres(costs).reduce((sum, [row, column]) => sum - (costs[row]?.[column] as number), total);
}
