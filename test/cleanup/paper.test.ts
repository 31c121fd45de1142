import { describe, expect, test } from "vitest";
import { findAllConflicts } from "../../src/reasoner/conflicts/find.ts";
import { pick } from "../../src/reasoner/justify.ts";
import { Reasoner } from "../../src/reasoner/reasoner.ts";
import { Steps } from "../../src/reasoner/steps.ts";
import { makeConsistent } from "../../src/reasoner/summary/consistent-subset.ts";
import { SummaryJustification } from "../../src/reasoner/summary/precision.ts";
import { Summary } from "../../src/reasoner/summary/summary.ts";
import { axiomsOf, factsOf, not, only, written } from "../reasoner/turtle.ts";
import type { KnowledgeBase } from "../support/random/shin.ts";
import { cleaned } from "./cleaned.ts";

const conflictsOf = ({ axioms, facts }: KnowledgeBase): string[] =>
  findAllConflicts(new Reasoner(axioms), facts, new Steps(1e7))
    .conflicts.map((conflict) => pick(facts, conflict).map(written).sort().join(" "))
    .sort();

/** What Algorithm 2 removes by itself, and the conflicts that it gives for that. */
function byAlgorithm2({ axioms, facts }: KnowledgeBase): string[] {
  const [removed, reasons] = [new Set<number>(), [] as string[]];
  function resolve(conflicts: readonly (readonly number[])[]): void {
    for (const conflict of conflicts.filter((each) => !each.some((fact) => removed.has(fact)))) {
      removed.add(conflict.at(-1) as number);
      reasons.push(pick(facts, conflict).map(written).sort().join(" "));
    }
  }
  const remover = { isRemoved: (fact: number) => removed.has(fact), resolve };
  makeConsistent(new Reasoner(axioms), facts, [...facts.keys()], remover, new Steps(1e7));
  return reasons;
}

function cycle(length: number, name = "a"): string {
  const links = Array.from({ length }, (_, at) => `:${name}${at} a :C ; :R :${name}${(at + 1) % length} .`);
  return links.join("\n");
}

describe("figure 1", () => {
  const base = {
    axioms: axiomsOf(`:S rdfs:range ${only(":P", ":A")} . :P rdfs:range ${not(":A")} .
      :T rdfs:range :A . :R rdfs:range ${only(":T", not(":A"))} .`),
    facts: factsOf(":a :S :b, :g . :b :P :c . :g :P :h . :e :R :d . :d :T :c . :c :T :f ."),
  };
  const justifications = ["P(b,c) S(a,b)", "R(e,d) T(d,c)", "P(b,c) T(d,c)", "P(g,h) S(a,g)"];

  test("has the justifications J1 to J4", () => expect(conflictsOf(base)).toEqual(justifications.toSorted()));

  test("gets a justification-based subset from Algorithm 2", () => {
    const reasons = byAlgorithm2(base);
    expect(justifications).toEqual(expect.arrayContaining(reasons));
    expect(new Set(reasons).size).toBe(reasons.length);
    expect(reasons.length).toBeGreaterThan(2);
  });

  test("is cleaned to a maximal subset, as large as the paper's MA", () => {
    const removed = cleaned(base).removals.map(({ fact }) => written(fact));
    expect(removed.sort()).toEqual(["P(b,c)", "P(g,h)", "T(d,c)"]);
  });
});

describe("the cycle of three", () => {
  const base = {
    axioms: axiomsOf(`:C rdfs:subClassOf :A, ${only(":R", only(":R", not(":A")))} .`),
    facts: factsOf(`${cycle(3)} :a0 :T :b .`),
  };

  test("has a summary whose justification is precise and cyclic", () => {
    const all = [...base.facts.keys()];
    const summary = new Summary(base.facts, all, new Reasoner(base.axioms)).of(all);
    expect(summary.map(({ fact }) => written(fact))).toEqual(["C(a0)", "R(a0,a0)", "T(a0,b)"]);
    expect(new SummaryJustification(summary.slice(0, 2), base.facts)).toMatchObject({
      isPrecise: true,
      isCyclic: true,
    });
    expect(new SummaryJustification(summary, base.facts).isPrecise).toBe(false);
  });

  test("does not lose all its links to Algorithm 2", () => {
    const reasons = byAlgorithm2(base);
    expect(conflictsOf(base)).toEqual(expect.arrayContaining(reasons));
    expect(reasons).toHaveLength(2);
  });

  test("loses them to Algorithm 3, which bounds the extra two, and one comes back", () => {
    expect(cleaned(base, { approximate: true }).report).toMatchObject({
      removed: 2,
      extraRemovalsAtMost: 2,
      putBack: 1,
    });
  });
});

describe("a long transitive cycle", () => {
  const axioms = axiomsOf(`:R a owl:TransitiveProperty . :C rdfs:subClassOf :A, ${only(":R", not(":A"))} .`);

  test("is one justification if one individual has the class", () => {
    const facts = factsOf(cycle(60).replaceAll(/(?<!:a0) a :C ;/g, ""));
    expect(conflictsOf({ axioms, facts }).map((conflict) => conflict.split(" ").length)).toEqual([61]);
    expect(byAlgorithm2({ axioms, facts })).toHaveLength(1);
    for (const approximate of [false, true]) {
      expect(cleaned({ axioms, facts }, { approximate }).removals.map(({ fact }) => written(fact))).toEqual([
        "R(a59,a0)",
      ]);
    }
  });

  test("goes at once under Algorithm 3 if all have it", () => {
    const { report } = cleaned({ axioms, facts: factsOf(cycle(60)) }, { approximate: true });
    expect(report).toMatchObject({ removed: 60, extraRemovalsAtMost: 59, putBack: 0, maximal: true });
  });
});

test("a cycle in the summary is not conclusive where the facts have only even ones", () => {
  const axioms = axiomsOf(
    `:A rdfs:subClassOf ${only(":R", not(":A"))} . ${not(":A")} rdfs:subClassOf ${only(":R", ":A")} .`,
  );
  expect(byAlgorithm2({ axioms, facts: factsOf(cycle(4) + cycle(6, "b")) })).toEqual([]);
  expect(byAlgorithm2({ axioms, facts: factsOf(cycle(4) + cycle(3, "b")) })).toEqual(["R(b0,b1) R(b1,b2) R(b2,b0)"]);
});
