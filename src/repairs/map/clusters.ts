import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { groupBy } from "../../logic/lists.ts";
import type { Meter } from "../meter.ts";
import { addTo, dot, leadingEigenpairs } from "./eigen.ts";
import type { Distances } from "./scaling.ts";

const MAX_AUTOMATIC_CLUSTERS = 8;

/** Spectral clustering into `wanted` clusters, or as many as the widest gap between eigenvalues suggests. Largest first. */
export function cluster(distances: Distances, wanted: number | undefined, meter: Meter): number[][] {
  const { length } = distances;
  if (length === 1 || wanted === 1) return [[...distances.keys()]];
  const pairs = leadingEigenpairs(similarities(distances), wanted ?? MAX_AUTOMATIC_CLUSTERS + 1, meter);
  const gapAfter = (count: number): number => (pairs[count - 1]?.value ?? 0) - (pairs[count]?.value ?? 0);
  let count = 2;
  for (let more = 3; more <= Math.min(length, MAX_AUTOMATIC_CLUSTERS); more++) {
    if (gapAfter(more) > gapAfter(count) + 1e-9) count = more;
  }
  const leading = pairs.slice(0, wanted ?? count);
  const labels = assign(distances.map((_, i) => Float64Array.from(leading, ({ vector }) => vector[i] as number)));
  return [...groupBy(distances.keys(), (i) => labels[i]).values()].sort((a, b) => b.length - a.length);
}

/** A Gaussian kernel, normalised by degree (Ng, Jordan and Weiss). Each point is like itself, so it can stand alone. */
function similarities(distances: Distances): Float64Array[] {
  const nearest = distances.map((row, i) => Math.min(...row.toSpliced(i, 1)));
  const farthest = Math.max(...distances.map((row) => Math.max(...row)));
  // As wide as the way to a neighbour, but never so narrow that far groups all look equally far.
  const width = Math.max(nearest.reduce((sum, distance) => sum + distance, 0) / nearest.length, farthest / 4) || 1;
  const rows = distances.map((row) =>
    new Float64Array(row).map((distance) => Math.exp(-((distance / width) ** 2) / 2)),
  );
  const scales = rows.map((row) => 1 / Math.sqrt(row.reduce((sum, entry) => sum + entry, 0)));
  return rows.map((row, i) => row.map((entry, j) => entry * (scales[i] as number) * (scales[j] as number)));
}

/**
 * Picks a point for each cluster by pivoting, turns the axes towards those, and gives each point the axis that it is
 * most along (Damle, Minden and Ying, 2019). Unlike k-means, it needs no seed and leaves no cluster empty.
 */
function assign(points: readonly Float64Array[]): number[] {
  const residuals = points.map((point) => point.slice());
  const pivots = Array.from(points[0] ?? [], () => {
    const norms = residuals.map((residual) => dot(residual, residual));
    const greatest = Math.max(...norms);
    const pivot = norms.findIndex((norm) => norm > greatest - 1e-9);
    const direction = (residuals[pivot] as Float64Array).slice();
    for (const residual of residuals) addTo(residual, -dot(residual, direction) / greatest, direction);
    return pivot;
  });
  const chosen = new Matrix(pivots.map((pivot) => points[pivot] as Float64Array));
  const { leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(chosen);
  const axes = leftSingularVectors
    .mmul(rightSingularVectors.transpose())
    .to2DArray()
    .map((axis) => new Float64Array(axis));
  return points.map((point, i) => {
    const along = axes.map((axis) => dot(point, axis));
    return pivots.includes(i) ? pivots.indexOf(i) : along.indexOf(Math.max(...along));
  });
}

/** Rousseeuw's: near 1 if every point is much closer to its own cluster than to the next, and near 0 if it is not. */
export function silhouette(distances: Distances, clusters: readonly (readonly number[])[]): number {
  const scores = clusters.flatMap((own) =>
    own.map((point) => {
      if (own.length === 1 || clusters.length === 1) return 0;
      const sum = (members: readonly number[]): number =>
        members.reduce((total, other) => total + (distances[point]?.[other] as number), 0);
      const inside = sum(own) / (own.length - 1);
      const outside = Math.min(...clusters.filter((other) => other !== own).map((other) => sum(other) / other.length));
      return (outside - inside) / Math.max(inside, outside);
    }),
  );
  return Math.round((1e4 * scores.reduce((total, score) => total + score, 0)) / scores.length) / 1e4 + 0;
}
