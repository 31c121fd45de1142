import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import type { Triple } from "../../src/logic/atom.ts";
import { RDF_TYPE } from "../../src/logic/term.ts";
import { factSet } from "../../src/repairs/conflicts.ts";
import { cluster, silhouette } from "../../src/repairs/map/clusters.ts";
import { ramon, type Weights } from "../../src/repairs/map/distance.ts";
import { leadingEigenpairs } from "../../src/repairs/map/eigen.ts";
import { scale } from "../../src/repairs/map/scaling.ts";
import { meter } from "../../src/repairs/meter.ts";
import { search } from "../support/random/agreement.ts";
import { mapOf, workerBudget } from "../support/repair-maps.ts";

const cost = () => meter(workerBudget(), String);
const range = (length: number) => Array.from({ length }, (_, index) => index);
const euclidean = (points: number[][]) =>
  points.map((a) => points.map((b) => Math.hypot(...a.map((x, at) => x - b[at]))));
const choices = (count: number, name = "n") =>
  `${range(count)
    .map((i) => `p(${name}${i}, a). p(${name}${i}, b).`)
    .join(" ")} A = B :- p(X, A), p(X, B).`;

/** Tries every matching, also those that part a fact from itself. */
function distance([a, ...rest]: string[][], others: string[][], weights: Weights): number {
  if (!a) return others.length * weights.unmatched;
  const size = (atom: string[]) => (atom.length ? weights.predicate + weights.constant * (atom.length - 1) : 0);
  const lgg = (b: string[]) => (a[0] === b[0] && a.length === b.length ? a.filter((term, at) => term === b[at]) : []);
  const matched = others.map(
    (b, at) => size(a) + size(b) - 2 * size(lgg(b)) + distance(rest, others.toSpliced(at, 1), weights),
  );
  return Math.min(weights.unmatched + distance(rest, others, weights), ...matched);
}

test("Ramon's distance is that of the best of all matchings", () => {
  const atom = (most: number) =>
    fc
      .tuple(
        fc.constantFrom("p", "p", "q"),
        fc.array(fc.constantFrom("a", "b", "c"), { minLength: 1, maxLength: most }),
      )
      .map((parts) => parts.flat());
  const atoms = fc
    .constantFrom(2, 3, 5)
    .chain((most) => fc.uniqueArray(atom(most), { selector: String, minLength: 10, maxLength: 10 }));
  const weight = fc.constantFrom(0.5, 1, 2, 5, 9);
  const weights = fc.oneof(
    fc.constant({ predicate: 1, constant: 1, unmatched: 5 }),
    fc.record({ predicate: weight, constant: weight, unmatched: weight }),
  );
  const sets = fc.array(fc.subarray(range(10), { maxLength: 5 }), { minLength: 4, maxLength: 4 });
  const property = fc.property(atoms, sets, weights, (atoms, repairs, weights) => {
    const facts = atoms.map((atom) => (atom.length === 2 ? [RDF_TYPE, atom[1], atom[0]] : atom) as Triple);
    const measure = ramon(facts, factSet(repairs.flat()), weights, cost());
    const written = repairs.map((repair) => repair.map((fact) => atoms[fact]));
    expect(repairs.map(measure)).toEqual(
      written.map((a, i) => written.slice(0, i).map((b) => distance(a, b, weights))),
    );
  });
  fc.assert(property, search(500));
});

test("the leading eigenvalues are those of the whole decomposition, repeated ones too", () => {
  const cube = range(128).map((corner) => range(7).map((bit) => (corner >> bit) & 1));
  const rows = euclidean(cube).map((row) => new Float64Array(row).map((d) => Math.exp(-d * d)));
  const { realEigenvalues } = new EigenvalueDecomposition(new Matrix(rows), { assumeSymmetric: true });
  const pairs = leadingEigenpairs(rows, 9, cost());
  expect(pairs.map(({ value }) => value)).toEqual(
    realEigenvalues
      .toReversed()
      .slice(0, 9)
      .map((value) => expect.closeTo(value, 6)),
  );
});

test("scaling finds points of the plane again", () => {
  const point = fc.array(fc.nat(50), { minLength: 2, maxLength: 2 });
  const property = fc.property(fc.array(point, { minLength: 1, maxLength: 90, size: "max" }), (points) => {
    expect(scale(euclidean(points), cost()).relativeStress).toBeLessThan(0.002);
  });
  fc.assert(property, search(30));
});

test("scaling gives the stress of its points, which for four equal distances is a square's", () => {
  const distances = range(4).map((i) => range(4).map((j) => Number(i !== j)));
  const { coordinates, stress } = scale(distances, cost());
  const errors = euclidean(coordinates).flatMap((row, i) => row.map((drawn, j) => drawn - distances[i][j]));
  expect(stress).toBeCloseTo(Math.hypot(...errors), 3);
  expect(stress).toBeCloseTo(2 - Math.SQRT2, 2);
});

test("clustering finds planted groups and their number, and gives as many as are asked for", () => {
  const groups = fc.array(fc.integer({ min: 2, max: 25 }), { minLength: 2, maxLength: 7 });
  const property = fc.property(groups, fc.integer({ min: 1, max: 12 }), (sizes, asked) => {
    const labels = sizes.flatMap((size, group) => range(size).map(() => group));
    const distances = euclidean(
      labels.map((group, i) => [...sizes.map((_, axis) => (axis === group ? 20 : 0)), Math.sin(i), Math.cos(3 * i)]),
    );
    const planted = sizes.map((_, group) => range(labels.length).filter((i) => labels[i] === group));
    expect(cluster(distances, undefined, cost()).sort()).toEqual(planted.sort());
    expect(silhouette(distances, planted)).toBeGreaterThan(0.85);
    const wanted = Math.min(asked, labels.length);
    expect(cluster(distances, wanted, cost())).toHaveLength(wanted);
  });
  fc.assert(property, search(40));
});

test("a map of too many repairs is of a sample, says so, and keeps the count and the overall answers exact", () => {
  const text = `${choices(60)} ? :- p(n0, X). ? :- p(X, a).`;
  const map = mapOf(text, { limit: 40, seed: 7 });
  expect(map).toMatchObject({ count: String(2n ** 60n), sampled: true, seed: 7 });
  expect(map.summary).toBe(
    "60 conflicts among 120 facts, in 60 components: about 1.15 × 10^18 repairs. The map shows a random sample of 40 (seed 7).",
  );
  expect(map.warnings).toEqual([
    expect.stringContaining("clusters are weak"),
    expect.stringContaining("sampled repairs only"),
  ]);
  expect(map.queries.map(({ all, clusters }) => [all, clusters[0]])).toEqual([
    [true, true],
    [false, true],
  ]);
  expect(mapOf(text, { limit: 40, clusters: 1, query: "? :- p(X, a)." }).answers).toEqual([false]);
  expect(mapOf(text, { limit: 40, seed: 7 })).toEqual(map);
  expect(mapOf(text, { limit: 40, seed: 8 }).repairs).not.toEqual(map.repairs);
});

test("a document stays small: the sample shrinks, or the facts of every repair are left out", () => {
  const long = `n${"x".repeat(10_000)}`;
  const shrunk = mapOf(choices(100, long));
  expect([shrunk.repairs.length, shrunk.conflicts.length]).toEqual([10, 49]);
  expect(() => mapOf(choices(100, long), { limit: 30 })).toThrow(/Map fewer, with a lower limit/);
  const abridged = mapOf(
    `${choices(6)} ${range(16)
      .map((i) => `q(${long}${i}).`)
      .join(" ")}`,
  );
  expect([abridged.abridged, abridged.repairs.length, abridged.repairs[0].length]).toEqual([true, 64, 6]);
  expect(abridged.warnings).toContainEqual(expect.stringContaining("without the 16 facts"));
});

test("consistent facts, and none, have one repair", () => {
  expect(mapOf("p(a). ? :- p(a).", { clusters: 2 })).toMatchObject({
    ...{ count: 1, repairs: [["p(a)"]], distances: [[0]], coordinates: [[0, 0]], clusters: [[0]], answers: [true] },
    warnings: ["The map has only 1 repair, and so 1 cluster."],
  });
  expect(mapOf("")).toMatchObject({ repairs: [[]], warnings: ["kb: there is no fact in this text."] });
});

test.each([
  [{ limit: 1001 }, /limit: must be a whole number from 1 to 1000/],
  [{ clusters: 51 }, /clusters: must be a whole number from 1 to 50/],
  [{ pick: [4] }, /no repair 4 to pick: the map has 4 repairs/],
  [{ query: "p(a, b)." }, /^query:1:1: this is not a query/],
])("%o is refused", (options, message) => expect(() => mapOf(choices(2), options)).toThrow(message));
