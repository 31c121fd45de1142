import { type Meter, OPERATIONS_PER_STEP } from "../meter.ts";
import { leadingEigenpairs } from "./eigen.ts";

const MAX_ROUNDS = 200;
/** A round that lowers the squared stress by less than this share is the last. */
const TOLERANCE = 1e-4;

export type Distances = readonly (readonly number[])[];

interface Layout {
  readonly coordinates: [number, number][];
  /** The paper's: the root of the sum, over all i and j, of the squared error in their distance. */
  readonly stress: number;
  /** As a share of the stress of putting all points in one place. */
  readonly relativeStress: number;
}

type Axes = readonly [Float64Array, Float64Array];

const rounded = (value: number): number => Math.round(value * 1e4) / 1e4 + 0;

/** Multidimensional scaling: points in the plane whose distances come close to the given ones. */
export function scale(distances: Distances, meter: Meter): Layout {
  let axes = classical(distances, meter);
  let { error, next } = majorise(distances, axes);
  for (
    let round = 0, before = Number.POSITIVE_INFINITY;
    round < MAX_ROUNDS && error < before * (1 - TOLERANCE);
    round++
  ) {
    meter.steps((4 * distances.length ** 2) / OPERATIONS_PER_STEP);
    [axes, before] = [next, error];
    ({ error, next } = majorise(distances, axes));
  }
  const total = distances.reduce((sum, row) => row.reduce((inner, distance) => inner + distance ** 2, sum), 0);
  return {
    coordinates: distances.map((_, i) => [rounded(axes[0][i] as number), rounded(axes[1][i] as number)]),
    stress: rounded(Math.sqrt(error)),
    relativeStress: rounded(Math.sqrt(error / (total || 1))),
  };
}

/** Torgerson's scaling, which is exact where the plane allows it. */
function classical(distances: Distances, meter: Meter): Axes {
  const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const means = distances.map((row) => mean(row.map((distance) => distance ** 2)));
  const overall = mean(means);
  const products = distances.map((row, i) =>
    new Float64Array(row).map(
      (distance, j) => ((means[i] as number) + (means[j] as number) - overall - distance ** 2) / 2,
    ),
  );
  const pairs = leadingEigenpairs(products, 2, meter);
  const axis = (index: number): Float64Array => {
    const { value = 0, vector = new Float64Array(distances.length) } = pairs[index] ?? {};
    // Repairs that differ only in a third direction would start in one place, and never part.
    const nudge = (i: number): number => 1e-3 * Math.sqrt(overall) * Math.sin((i + 1) * (index + 1));
    return vector.map((entry, i) => entry * Math.sqrt(Math.max(value, 0)) + nudge(i));
  };
  return [axis(0), axis(1)];
}

/** The squared stress of the points, and de Leeuw's step (SMACOF) to points that have no more. */
function majorise(distances: Distances, [xs, ys]: Axes): { error: number; next: Axes } {
  const { length } = distances;
  const next = [new Float64Array(length), new Float64Array(length)] as const;
  let error = 0;
  for (const [i, row] of distances.entries()) {
    let x = 0;
    let y = 0;
    for (let j = 0; j < length; j++) {
      const dx = (xs[i] as number) - (xs[j] as number);
      const dy = (ys[i] as number) - (ys[j] as number);
      const drawn = Math.sqrt(dx * dx + dy * dy);
      const wanted = row[j] as number;
      const ratio = drawn > 0 ? wanted / drawn : 0;
      error += (wanted - drawn) * (wanted - drawn);
      x += ratio * dx;
      y += ratio * dy;
    }
    next[0][i] = x / length;
    next[1][i] = y / length;
  }
  return { error, next };
}
