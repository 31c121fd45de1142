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
  const onlyA: number[] = [];
  const onlyB: number[] = [];
  let total = 0;
  let next = 0;
  for (const fact of a) {
    while (next < b.length && (b[next] as number) < fact) onlyB.push(b[next++] as number);
    if (next < b.length && b[next] === fact) total += between(fact, b[next++] as number);
    else onlyA.push(fact);
  }
  while (next < b.length) onlyB.push(b[next++] as number);
  const few = onlyA.length <= onlyB.length ? onlyA : onlyB;
  const many = few === onlyA ? onlyB : onlyA;

  // Repairs mostly differ by swapping a fact for its like, and then no search can do better than the first fit.
  let fitted = 0;
  let operations = a.length + b.length;
  for (let at = 0; fitted < few.length && at < many.length; operations++) {
    const other = many[at] as number;
    if (between(few[fitted] as number, other) < most) at++;
    else {
      many[at] = many[fitted] as number;
      many[fitted] = other;
      at = ++fitted;
    }
  }
  meter.steps(1 + (8 * operations) / OPERATIONS_PER_STEP);
  if (fitted === few.length) return total + most * few.length;

  meter.steps(4 + (few.length * many.length * (16 + Math.sqrt(few.length))) / OPERATIONS_PER_STEP);
  meter.hold((few.length * many.length) / 16);
  const costs = few.map((x) => many.map((y) => -between(x, y)));
  return munkres(costs).reduce((sum, [row, column]) => sum - (costs[row]?.[column] as number), total);
}
