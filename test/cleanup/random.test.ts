import fc from "fast-check";
import { expect, test } from "vitest";
import { Reasoner } from "../../src/reasoner/reasoner.ts";
import { attempt, OutOfSteps } from "../../src/reasoner/steps.ts";
import { isConsistent } from "../reasoner/brute-force.ts";
import { axiomsOf, factsOf } from "../reasoner/turtle.ts";
import { search } from "../support/random/agreement.ts";
import { knowledgeBase } from "../support/random/shin.ts";
import { cleaned } from "./cleaned.ts";

test.each([false, true])("the result is maximal and each removal justified (approximate: %s)", (approximate) => {
  let removed = 0;
  fc.assert(
    fc.property(knowledgeBase(24, "abcdef", 6), (base) => {
      const reasoner = new Reasoner(base.axioms);
      fc.pre(isConsistent(reasoner, []));
      const { kept, removals, report } = cleaned(base, { approximate });
      expect(report).toMatchObject({ kept: kept.length, consistent: true, maximal: true, complete: true });
      expect(isConsistent(reasoner, kept)).toBe(true);
      for (const { fact, rivals } of removals) {
        expect(kept).toEqual(expect.arrayContaining([...rivals]));
        const conflict = [fact, ...rivals];
        expect(isConsistent(reasoner, conflict)).toBe(false);
        for (const at of conflict.keys()) expect(isConsistent(reasoner, conflict.toSpliced(at, 1))).toBe(true);
        removed++;
      }
    }),
    search(200),
  );
  expect(removed).toBeGreaterThan(100);
});

test("a functional property with hundreds of values is cleaned in few steps", () => {
  const axioms = axiomsOf(":P owl:disjointWith :Q . :m a owl:FunctionalProperty .");
  const values = Array.from({ length: 150 }, (_, at) => `:x :m :n${at} . :n${at} a ${at < 3 ? ":Q" : ":P"} .`);
  const { report } = cleaned({ axioms, facts: factsOf(values.join("\n")) }, {}, 10_000_000);
  expect(report).toMatchObject({ removed: 3, complete: true });
});

test("with too few steps, it claims no more than is true", () => {
  let unfinished = 0;
  fc.assert(
    fc.property(knowledgeBase(12), fc.integer({ min: 100, max: 8000 }), fc.boolean(), (base, steps, approximate) => {
      const reasoner = new Reasoner(base.axioms);
      fc.pre(isConsistent(reasoner, []));
      const outcome = attempt(() => cleaned(base, { approximate }, steps));
      if (outcome instanceof OutOfSteps) return;
      const { kept, removals, report } = outcome;
      if (!report.complete) unfinished++;
      if (report.consistent) expect(isConsistent(reasoner, kept)).toBe(true);
      for (const { fact } of report.maximal ? removals : [])
        expect(isConsistent(reasoner, [...kept, fact])).toBe(false);
    }),
    search(300),
  );
  expect(unfinished).toBeGreaterThan(10);
});
