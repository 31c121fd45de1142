import fc from "fast-check";
import { expect, test } from "vitest";
import type { Axiom } from "../../src/formats/owl/syntax.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { findAllConflicts } from "../../src/reasoner/conflicts/find.ts";
import { allJustifications, justify, pick, someConflicts } from "../../src/reasoner/justify.ts";
import { moduleOf, nameOf } from "../../src/reasoner/module.ts";
import { Reasoner } from "../../src/reasoner/reasoner.ts";
import { Steps } from "../../src/reasoner/steps.ts";
import { makeConsistent } from "../../src/reasoner/summary/consistent-subset.ts";
import { conflictsLike } from "../../src/reasoner/summary/likes.ts";
import { search } from "../support/random/agreement.ts";
import { knowledgeBase } from "../support/random/shin.ts";
import { isConsistent, minimalSubsets, sorted } from "./brute-force.ts";

const plenty = (): Steps => new Steps(50_000_000);

test("all conflicts are those that trying every subset finds", () => {
  let inconsistent = 0;
  fc.assert(
    fc.property(knowledgeBase(8), fc.nat(2), ({ axioms, facts: all }, stated) => {
      const facts = all.slice(stated);
      const reasoner = new Reasoner([
        ...axioms,
        ...all.slice(0, stated).map((fact): Axiom => ({ type: "assertion", fact })),
      ]);
      const expected = minimalSubsets(facts.length, (some) => !isConsistent(reasoner, pick(facts, some)));
      const { conflicts, complete } = findAllConflicts(reasoner, facts, plenty());
      expect({ conflicts: sorted(conflicts), complete }).toEqual({ conflicts: sorted(expected), complete: true });
      if (expected.length > 0) inconsistent++;
    }),
    search(400),
  );
  expect(inconsistent).toBeGreaterThan(50);
});

test("all justifications are those that trying every subset of facts and of axioms finds", () => {
  fc.assert(
    fc.property(knowledgeBase(5, "abc", 5), ({ axioms, facts }) => {
      const reasoner = new Reasoner(axioms);
      const expected = minimalSubsets(facts.length, (some) => !isConsistent(reasoner, pick(facts, some))).flatMap(
        (conflict) =>
          minimalSubsets(
            axioms.length,
            (some) => !isConsistent(new Reasoner(pick(axioms, some)), pick(facts, conflict)),
          ).map((used) => `${conflict} / ${used}`),
      );
      const textOf = (found: { facts: readonly number[]; axioms: readonly Axiom[] }): string =>
        `${found.facts.toSorted()} / ${found.axioms.map((axiom) => axioms.indexOf(axiom)).sort()}`;
      expect(allJustifications(reasoner, facts, plenty()).justifications.map(textOf).sort()).toEqual(expected.sort());
      const one = justify(reasoner, facts, plenty());
      if (expected.length === 0) expect(one).toBeUndefined();
      else expect(expected).toContain(one && textOf(one));
    }),
    search(200),
  );
});

test("a module decides facts as the whole ontology does", () => {
  fc.assert(
    fc.property(knowledgeBase(3), ({ axioms, facts }) => {
      const module = new Reasoner(moduleOf(axioms, facts.map(nameOf)));
      expect(isConsistent(module, facts)).toBe(isConsistent(new Reasoner(axioms), facts));
    }),
    search(300),
  );
});

test("the summary removes facts for real conflicts only, and leaves the rest consistent", () => {
  fc.assert(
    fc.property(knowledgeBase(30, "abcdefghijkl", 4), ({ axioms, facts }) => {
      const reasoner = new Reasoner(axioms);
      fc.pre(isConsistent(reasoner, []));
      const removed = new Set<number>();
      function resolve(conflicts: readonly (readonly number[])[]): void {
        for (const conflict of conflicts) {
          const members: Triple[] = pick(facts, conflict);
          expect(isConsistent(reasoner, members)).toBe(false);
          for (const at of members.keys()) expect(isConsistent(reasoner, members.toSpliced(at, 1))).toBe(true);
          removed.add(conflict[0] as number);
        }
      }
      makeConsistent(reasoner, facts, [...facts.keys()], { isRemoved: (f) => removed.has(f), resolve }, plenty());
      expect(
        isConsistent(
          reasoner,
          facts.filter((_, index) => !removed.has(index)),
        ),
      ).toBe(true);
    }),
    search(200),
  );
});

test("facts of the same shape as a conflict are a conflict", () => {
  let more = 0;
  fc.assert(
    fc.property(knowledgeBase(40, "abcdefg", 4), ({ axioms, facts }) => {
      const [reasoner, all] = [new Reasoner(axioms), [...facts.keys()]];
      for (const conflict of someConflicts(reasoner, facts, all, plenty())) {
        for (const like of [conflict, ...conflictsLike(conflict, reasoner, facts, all, plenty())]) {
          const members = pick(facts, like);
          expect(isConsistent(reasoner, members)).toBe(false);
          for (const at of members.keys()) expect(isConsistent(reasoner, members.toSpliced(at, 1))).toBe(true);
          if (like.join() !== conflict.join()) more++;
        }
      }
    }),
    search(200),
  );
  expect(more).toBeGreaterThan(20);
});

test("too few steps never make inconsistent facts look consistent", () => {
  fc.assert(
    fc.property(knowledgeBase(6), fc.nat(3000), ({ axioms, facts }, limit) => {
      const all = sorted(findAllConflicts(new Reasoner(axioms), facts, plenty()).conflicts);
      const { conflicts, complete } = findAllConflicts(new Reasoner(axioms), facts, new Steps(limit));
      expect(all).toEqual(complete ? sorted(conflicts) : expect.arrayContaining(sorted(conflicts)));
    }),
    search(200),
  );
});
