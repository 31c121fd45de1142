import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { type Meter, OPERATIONS_PER_STEP } from "../meter.ts";

const MIN_DIMENSION = 60;
const KRYLOV_DEPTH = 10;

interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] as number) * (b[i] as number);
  return sum;
}

/** `target += factor × vector`. */
export function addTo(target: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = (target[i] as number) + factor * (vector[i] as number);
}

/**
 * The `count` greatest eigenvalues of a symmetric matrix, with their vectors. Decomposing all of 300 rows takes half a
 * second, so a large matrix is first projected on a block Krylov space (Rayleigh-Ritz).
 */
export function leadingEigenpairs(rows: readonly Float64Array[], count: number, meter: Meter): Eigenpair[] {
  const { length } = rows;
  const dimension = Math.min(length, Math.max(MIN_DIMENSION, KRYLOV_DEPTH * count));
  meter.steps((dimension * length * (length + 5 * dimension) + 10 * dimension ** 3) / OPERATIONS_PER_STEP);
  const random = mersenne(1);
  const [basis, images]: [Float64Array[], Float64Array[]] = [[], []];
  for (let next = -count; basis.length < dimension; next++) {
    // A matrix of low rank soon gives nothing new, and random vectors take over.
    const vector = images[next]?.slice() ?? new Float64Array(length).map(() => uniformFloat64(random) - 0.5);
    const before = Math.sqrt(dot(vector, vector));
    // Twice, since the first pass leaves rounding errors.
    for (const earlier of [...basis, ...basis]) addTo(vector, -dot(vector, earlier), earlier);
    const norm = Math.sqrt(dot(vector, vector));
    if (norm <= 1e-9 * before) continue;
    const unit = vector.map((entry) => entry / norm);
    basis.push(unit);
    images.push(new Float64Array(rows.map((row) => dot(row, unit))));
  }
  const projected = new Matrix(basis.map((a) => images.map((b) => dot(a, b))));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(projected, { assumeSymmetric: true });
  return [...realEigenvalues.entries()]
    .sort(([, a], [, b]) => b - a)
    .slice(0, count)
    .map(([column, value]) => {
      const vector = new Float64Array(length);
      for (const [row, unit] of basis.entries()) addTo(vector, eigenvectorMatrix.get(row, column), unit);
      return { value, vector };
    });
}
