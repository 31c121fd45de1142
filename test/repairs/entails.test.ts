import fc from "fast-check";
import { expect, test } from "vitest";
import { type FactSet, factSet, minimalSets } from "../../src/repairs/conflicts.ts";
import { amongConflicts, atFirstSight, entails, type Match, SEMANTICS } from "../../src/repairs/semantics/entails.ts";
import { isSatisfiable } from "../../src/repairs/semantics/sat.ts";
import { search } from "../support/random/agreement.ts";

const range = (length: number) => Array.from({ length }, (_, index) => index);

test("the solver agrees with trying every assignment", () => {
  const literal = fc.tuple(fc.integer({ min: 1, max: 10 }), fc.constantFrom(1, -1)).map(([name, sign]) => name * sign);
  const clause = fc.oneof(
    { weight: 30, arbitrary: fc.array(literal, { minLength: 3, maxLength: 4 }) },
    { weight: 5, arbitrary: fc.array(literal, { minLength: 8, maxLength: 10 }) },
    { weight: 1, arbitrary: fc.array(literal, { minLength: 1, maxLength: 2 }) },
  );
  const verdicts = new Set<boolean>();
  const property = fc.property(fc.array(clause, { minLength: 30, maxLength: 80 }), (clauses) => {
    const expected = range(1024).some((bits) =>
      clauses.every((each) => each.some((one) => ((bits >> (Math.abs(one) - 1)) & 1) === Number(one > 0))),
    );
    verdicts.add(expected);
    expect(isSatisfiable(clauses, 10, () => {})).toBe(expected);
  });
  fc.assert(property, search(600));
  expect(verdicts.size).toBe(2);
});

test("each semantics agrees with its definition over the listed repairs", () => {
  const FACTS = 7;
  const sets = (minLength: number, maxLength: number) =>
    fc.uniqueArray(fc.nat(FACTS - 1), { minLength, maxLength }).map(factSet);
  const conflict = fc.oneof({ weight: 8, arbitrary: sets(2, 2) }, { weight: 3, arbitrary: sets(3, 4) }, sets(1, 1));
  const support = fc.oneof({ weight: 5, arbitrary: sets(1, 1) }, sets(0, 3));
  const match = fc.array(fc.array(support, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 });
  const outcomes = new Set<string>();
  const property = fc.property(
    fc.array(conflict, { maxLength: 9 }),
    fc.array(match, { maxLength: 4 }),
    (bad, matches) => {
      const has = (bits: number, set: FactSet) => set.every((fact) => (bits >> fact) & 1);
      const consistent = range(2 ** FACTS).filter((bits) => !bad.some((set) => has(bits, set)));
      const repairs = consistent.filter((bits) => !consistent.some((more) => more !== bits && (more & bits) === bits));
      const holdsIn = (all: number[]) =>
        matches.some((one) => one.every((atom) => all.every((bits) => atom.some((set) => has(bits, set)))));
      const expected = [
        holdsIn([repairs.reduce((a, b) => a & b)]),
        holdsIn(repairs),
        repairs.every((repair) => holdsIn([repair])),
        repairs.some((repair) => holdsIn([repair])),
      ];
      outcomes.add(String(expected));
      const context = amongConflicts(minimalSets(bad));
      expect(SEMANTICS.map((semantics) => entails(semantics, matches, context))).toEqual(expected);
    },
  );
  fc.assert(property, search(3000));
  expect(outcomes.size, "every step between the semantics was met").toBe(5);
});

/** "Some pigeon has no hole" holds in every repair just when there are too few holes, which is hard to see. */
function someIsHomeless(pigeons: number, holes: number): boolean {
  const sits = (pigeon: number, hole: number) => pigeons + pigeon * holes + hole;
  const conflicts = range(pigeons).flatMap((pigeon) =>
    range(holes).flatMap((hole) => [
      [pigeon, sits(pigeon, hole)],
      ...range(pigeon).map((other) => [sits(other, hole), sits(pigeon, hole)]),
    ]),
  );
  const matches = range(pigeons).map((pigeon): Match => [[[pigeon]]]);
  return entails("ar", matches, amongConflicts(conflicts));
}

test("AR is decided where the repairs are far too many to list", () => {
  expect([someIsHomeless(7, 6), someIsHomeless(25, 25)]).toEqual([true, false]);
});

test("a key with many values needs little or no search", () => {
  const conflicts = range(500).flatMap((fact) => range(fact).map((other) => [other, fact]));
  const some = (count: number) => range(count).map((fact): Match => [[[fact]], [[1000 + fact]]]);
  expect(atFirstSight("ar", some(500), amongConflicts(conflicts))).toBe(true);
  expect(entails("ar", some(499), amongConflicts(conflicts))).toBe(false);
});

test("a search past the limit is refused with its size", () => {
  expect(() => someIsHomeless(15, 14)).toThrow(/depends on 210 conflicting facts.*more than 5000000 steps/);
});
