import fc from "fast-check";
import { expect, test } from "vitest";
import { applyRule } from "../../src/corrections/apply.ts";
import { type PastCorrection, sameEdit } from "../../src/corrections/correction.ts";
import { mineCorhist } from "../../src/corrections/mining/corhist.ts";
import { DEFAULTS } from "../../src/corrections/mining/settings.ts";
import { mineSmoothed } from "../../src/corrections/mining/smoothed.ts";
import { Program, rankFixes } from "../../src/corrections/program.ts";
import { byRank } from "../../src/corrections/rule.ts";
import { readRuleFile, writeRuleFile } from "../../src/corrections/rule-file.ts";
import { Situation } from "../../src/corrections/situation.ts";
import { substitute, type Triple } from "../../src/logic/atom.ts";
import { type Case, correctionsOf } from "../support/corrections.ts";
import { showEdit, showFact } from "../support/histories.ts";
import { search } from "../support/random/agreement.ts";

const GROUP = "constraint c";
const pick = fc.constantFrom;

/** S, O and T stand for a violation's terms. */
const casesOf = (bodies: string[], edits: string[], values: string[]) => {
  const fact = fc.tuple(pick("S", "O"), pick(":q", ":r"), pick(...values)).map((terms) => terms.join(" "));
  const row = fc.tuple(fc.nat(2), fc.nat(2), fc.nat(2), pick(...edits), fc.uniqueArray(fact, { maxLength: 4 }));
  return fc.tuple(pick(...bodies), fc.array(row, { minLength: 4, maxLength: 70, size: "max" })).map(([body, rows]) =>
    correctionsOf(
      rows.map(([s, o, t, edit, context]): Case => {
        const fill = (text: string) =>
          text.replace(/\bS\b/g, `:s${s}`).replace(/\bO\b/g, `:o${o}`).replace(/\bT\b/g, `:s${t}`);
        return ["c", fill(body), fill(edit), fill(context.join(", "))];
      }),
    ),
  );
};

/** Algorithm 2 to the letter, for violations of one fact: every generalisation and refinement, counted row by row. */
function bruteForce(corrections: readonly PastCorrection[], minSupport: number, minConfidence: number, theta: number) {
  type Rule = { atom: Triple; add?: Triple; delete?: Triple; context?: Triple };
  function measure(rule: Rule) {
    let [support, body] = [0, 0];
    for (const { violation, edit } of corrections) {
      const [fact] = violation.facts;
      const bindings = { "?s": fact[1], "?o": fact[2] };
      const holds = (atom: Triple) => {
        const [property, subject, value] = substitute(atom, bindings);
        return violation.about(subject).some((each) => each[0] === property && [each[2], "?x"].includes(value));
      };
      if (substitute(rule.atom, bindings).join() !== fact.join() || (rule.context && !holds(rule.context))) continue;
      if (rule.add && holds(rule.add)) continue;
      body++;
      const [add, deleted] = [rule.add, rule.delete].map((atom) => atom && substitute(atom, bindings));
      if (sameEdit({ add, delete: deleted }, edit)) support++;
    }
    return { ...rule, support, confidence: support / body };
  }
  const basic = corrections
    .flatMap(({ violation: { facts }, edit }) =>
      [[], [1], [2], [1, 2]].map((positions) => {
        const names = new Map(positions.map((at) => [facts[0][at], at === 1 ? "?s" : "?o"]));
        const lift = (atom?: Triple) => atom?.map((term) => names.get(term) ?? term) as unknown as Triple;
        return measure({ atom: lift(facts[0]), add: lift(edit.add), delete: lift(edit.delete) });
      }),
    )
    .filter(({ support, confidence }) => support >= minSupport && confidence >= minConfidence);
  const facts = corrections.flatMap(({ violation }) => violation.facts[0].flatMap(violation.about));
  const ends = [
    ...new Map(
      facts
        .flatMap(([p, , o]) => [
          [p, o],
          [p, "?x"],
        ])
        .map((end) => [end.join(), end]),
    ).values(),
  ];
  const refined = [...new Map(basic.map((rule) => [JSON.stringify(rule), rule])).values()].flatMap((rule) =>
    rule.atom
      .filter((term) => term[0] === "?")
      .flatMap((subject) => ends.map(([property, value]) => measure({ ...rule, context: [property, subject, value] })))
      .filter(({ support, confidence }) => support >= minSupport && confidence >= rule.confidence + theta - 1e-9),
  );
  return [...basic, ...refined];
}

const show = (
  atoms: (Triple | undefined)[],
  rule: Parameters<typeof showEdit>[0] & { support: number; confidence: number },
) =>
  `${atoms.flatMap((atom) => (atom ? showFact(atom) : []))} → ${showEdit(rule)} ${rule.support} ${rule.confidence.toFixed(4)}`;

test("the paper's method finds the rules of Algorithm 2, with their support and confidence", () => {
  const edits = ["D S :p O", "A O :back S", "A S :q :v0", "D S :p O, A S :p :good", "D S :p O, A S :other O"];
  let refinements = 0;
  const property = fc.property(
    casesOf(["S :p O"], edits, [":v0", ":v1"]),
    fc.record({ minSupport: pick(1, 2, 4), minConfidence: pick(0.1, 0.3, 0.5), theta: pick(0.05, 0.2) }),
    (corrections, limits) => {
      const rules = mineCorhist(corrections, GROUP, { method: "corhist", ...limits });
      const expected = bruteForce(corrections, limits.minSupport, limits.minConfidence, limits.theta);
      expect(rules.map((rule) => show([...rule.violation, ...rule.context], rule)).sort()).toEqual(
        [...new Set(expected.map((rule) => show([rule.atom, rule.context], rule)))].sort(),
      );
      refinements += rules.filter(({ context }) => context.length > 0).length;
    },
  );
  fc.assert(property, search(60));
  expect(refinements).toBeGreaterThan(100);
});

test("a smoothed rule makes as many corrections as it says, is found by the index, and survives its file", async () => {
  const edits = ["D S :p O", "A S :q :v0", "A S :q :v1", "A O :r S", 'A S :name "ruby"@mul', 'A S :name "jade"@mul'];
  const values = [":v0", ":v1", "S", "_:b", '"ruby"@en', '"jade"@en', '"jade 村"@zh'];
  const features = new Set<string>();
  const property = fc.asyncProperty(casesOf(["S :p O", "S :p O, T :p O"], edits, values), async (corrections) => {
    const rules = mineSmoothed(corrections, GROUP, { ...DEFAULTS.smoothed, minConfidence: 0.05 }).sort(byRank);
    const results = corrections.map(({ violation }) => rules.map((rule) => applyRule(rule, new Situation(violation))));
    for (const [index, rule] of rules.entries()) {
      const right = corrections.filter(({ edit }, row) => sameEdit(results[row][index] ?? {}, edit));
      expect(right.length, JSON.stringify(rule)).toBe(rule.support);
      for (const key of ["lacks", "traits", "before", "respell"] as const) if (rule[key]) features.add(key);
    }

    const read: typeof rules = [];
    await readRuleFile(
      writeRuleFile({ method: "smoothed", prefixes: {}, rules }),
      "rules",
      (rule) => void read.push(rule),
    );
    expect(read).toEqual(rules);

    const programs = [new Program(read)];
    for (const [row, { violation }] of corrections.entries()) {
      const best = new Map<string, number>();
      for (const [index, edit] of results[row].entries()) {
        if (edit && !best.has(showEdit(edit))) best.set(showEdit(edit), rules[index].confidence);
      }
      const fixes = rankFixes(programs, violation, 100);
      expect(new Map(fixes.map(({ edit, rule }) => [showEdit(edit), rule.confidence]))).toEqual(best);
      expect(fixes.map(({ rule }) => rule.confidence)).toEqual([...best.values()]);
    }
  });
  await fc.assert(property, search(60));
  expect([...features].sort()).toEqual(["before", "lacks", "respell", "traits"]);
});
