import fc from "fast-check";
import { expect, test } from "vitest";
import { type Conflict, factSet, isSubset, minimalSets } from "../../src/repairs/conflicts.ts";
import { factorRepairs } from "../../src/repairs/count/repairs.ts";
import { search } from "../support/random/agreement.ts";
import { hypergraphs } from "../support/random/hypergraphs.ts";
import { workerBudget } from "../support/repair-maps.ts";

const range = (length: number) => Array.from({ length }, (_, index) => index);
const factor = (conflicts: Conflict[]) => factorRepairs(conflicts, workerBudget());
const pairs = (facts: number, conflict: (a: number, b: number) => boolean) =>
  range(facts).flatMap((b) => range(b).flatMap((a) => (conflict(a, b) ? [[a, b]] : [])));

test("minimal sets are those that contain no other", () => {
  const property = fc.property(
    fc.array(fc.array(fc.nat(11), { minLength: 2, maxLength: 5 }).map(factSet), { maxLength: 60, size: "max" }),
    (sets) => {
      const expected = sets.filter(
        (set) => !sets.some((other) => other.length < set.length && other.every((fact) => set.includes(fact))),
      );
      expect(minimalSets(sets).map(String).sort()).toEqual([...new Set(expected.map(String))].sort());
    },
  );
  fc.assert(property, search(100));
});

test("repairs are counted, listed and sampled as brute force finds them", () => {
  const property = fc.property(hypergraphs(11, 0, 25), fc.nat(), (conflicts, seed) => {
    const facts = factSet(conflicts.flat());
    const subsets = range(2 ** facts.length).map((bits) => facts.filter((_, at) => (bits >> at) & 1));
    const consistent = subsets.map((subset) => !conflicts.some((conflict) => isSubset(conflict, subset)));
    const expected = subsets
      .filter(
        (_, bits) => consistent[bits] && facts.every((_, at) => (bits >> at) & 1 || !consistent[bits | (1 << at)]),
      )
      .map(String)
      .sort();
    const repairs = factor(conflicts);
    expect(repairs.count).toBe(BigInt(expected.length));
    expect([...repairs.list()].map(String).sort()).toEqual(expected);
    expect([...repairs.sample(seed)].map(String).sort()).toEqual(expected);
  });
  fc.assert(property, search(300));
});

test("a chain of 600 facts has the Padovan number of repairs, and gives its first without listing the rest", () => {
  const padovan = [1n, 1n, 2n];
  while (padovan.length <= 600) padovan.push(padovan[padovan.length - 2] + padovan[padovan.length - 3]);
  const repairs = factor(range(599).map((fact) => [fact, fact + 1]));
  expect(repairs.count).toBe(padovan[600]);
  const [first] = repairs.list();
  expect(new Set(first.slice(1).map((fact, at) => (fact - first[at] - 2) >> 1))).toEqual(new Set([0]));
});

test.each([
  ["400 values of one property", pairs(400, () => true), 400n],
  ["two camps of 200", pairs(400, (a, b) => (a + b) % 2 === 1), 2n],
  [
    "a star of 200 arms",
    range(200).flatMap((arm) => [
      [0, 2 * arm + 1],
      [2 * arm + 1, 2 * arm + 2],
    ]),
    2n ** 200n,
  ],
  ["at most two of 20", pairs(20, () => true).flatMap(([a, b]) => range(a).map((c) => [c, a, b])), 190n],
  ["one conflict of 200", [range(200)], 200n],
  ["5,000 components", range(5000).map((at) => [2 * at, 2 * at + 1]), 2n ** 5000n],
])("%s is counted", (_, conflicts, count) => expect(factor(conflicts).count).toBe(count));

test("a sample is uniform, and depends on its seed alone", () => {
  // Adding facts in a random order would seldom keep the centre of the star.
  const repairs = factor([...range(9).map((leaf) => [0, leaf + 1]), [10, 11], [11, 12], [12, 13]]);
  const first = (seed: number) => String(repairs.sample(seed).next().value);
  const drawn = range(1200).map(first);
  expect(range(20).map(first)).toEqual(drawn.slice(0, 20));
  for (const repair of repairs.list())
    expect(Math.abs(drawn.filter((each) => each === `${repair}`).length - 200)).toBeLessThan(50);
});

test.each([
  [
    pairs(200, (a, b) => (a * a * 31 + b * b * 17 + a * b * 7) % 101 < 5),
    /component of \d+ facts and [\d,]+ conflicts takes more than 5,000,000 steps/,
  ],
  [[range(503)], /component of 503 facts and 1 conflict takes more than 500 nested choices/],
])("a component past the budget is refused with its size (%#)", (conflicts, message) =>
  expect(() => factor(conflicts)).toThrow(message),
);
