import { describe, expect, test } from "vitest";
import { groupsOf } from "../../src/corrections/groups.ts";
import { mineRules } from "../../src/corrections/mining/mine.ts";
import { DEFAULTS } from "../../src/corrections/mining/settings.ts";
import { mineSmoothed } from "../../src/corrections/mining/smoothed.ts";
import { Sample } from "../../src/corrections/mining/splits.ts";
import { type CorrectionRule, hasEdit } from "../../src/corrections/rule.ts";
import { macroAverage, scoresOf } from "../../src/corrections/scores.ts";
import { describeRule } from "../../src/corrections/words.ts";
import { type Case, correctionsOf, editOf, factOf, fixesFor, times } from "../support/corrections.ts";
import { correctionsIn, PAPER, patchOf } from "../support/histories.ts";
import { EX } from "../support/random/worlds.ts";

const inWords = (rules: readonly CorrectionRule[]) =>
  rules.filter(hasEdit).map((rule) => describeRule(rule, { "": EX }));
const mined = (cases: readonly Case[]) => mineRules(correctionsOf(cases)).rules;

describe("the paper's method", () => {
  test("learns the rules of Example 6 from a history", async () => {
    const wrong = [
      ...times(12, (i) => `A :man${i} :hasGender :masculine`),
      ...times(12, (i) => `A :child${i} a :Human, A :child${i} :hasMother :woman${i}`),
      ...times(12, (i) => `A :cub${i} a :Animal, A :cub${i} :hasMother :bear${i}`),
    ];
    const history = patchOf(
      wrong.join(", "),
      ...times(12, (i) => `D :man${i} :hasGender :masculine, A :man${i} :hasGender :male`),
      ...times(12, (i) => `A :woman${i} a :Human`),
      ...times(12, (i) => `A :bear${i} a :Animal`),
    );
    const { corrections } = await correctionsIn(history, PAPER);
    const sure = mineRules(corrections, [], DEFAULTS.corhist).rules.filter(({ confidence }) => confidence === 1);
    expect(inWords(sure)).toEqual(
      expect.arrayContaining([
        "When ?s :hasGender :masculine is a violation, replace it with ?s :hasGender :male.",
        "When ?s :hasMother ?o is a violation and ?s a :Human, add ?o a :Human.",
        "When ?s :hasMother ?o is a violation and ?s a :Animal, add ?o a :Animal.",
      ]),
    );
    expect(sure.map(({ support }) => support)).toEqual(sure.map(() => 12));
  });

  test("applies the program of Example 7", () => {
    const rule = (id: string, confidence: number, violation: string, edit: string, ...context: string[]) => ({
      ...{ group: `constraint ${id}`, confidence, support: 10, violation: [factOf(violation)] },
      ...{ context: context.map(factOf), ...editOf(edit) },
    });
    const program = [
      rule("g0", 0.5, "?x :hasGender ?y", "D ?x :hasGender ?y"),
      rule("g2", 0.8, "?y :hasMother ?x", "A ?x a :Human", "?y a :Human"),
      rule("g0", 0.9, "?y :hasGender :masculine", "D ?y :hasGender :masculine, A ?y :hasGender :male"),
    ];
    expect(fixesFor(program, "g0", ":Zeus :hasGender :masculine")).toEqual([
      "D :Zeus :hasGender :masculine, A :Zeus :hasGender :male",
      "D :Zeus :hasGender :masculine",
    ]);
    expect(fixesFor(program, "g0", ":Zeus :hasGender :thunder")).toEqual(["D :Zeus :hasGender :thunder"]);
    const mother = ":Spinoza :hasMother :Marques";
    expect(fixesFor(program, "g2", mother, ":Spinoza a :Human")).toEqual(["A :Marques a :Human"]);
    expect(fixesFor(program, "g2", mother, ":Spinoza a :Deity")).toEqual([]);
  });

  test("picks each constraint's threshold on validation data", () => {
    const rows = (value: string, deleted: number, count: number) =>
      times(count, (i): Case => {
        const fact = `:${value}${i} :p :${value}`;
        return ["c", fact, i < deleted ? `D ${fact}` : `A :${value}${i} :q :v${i}`];
      });
    const training = correctionsOf([...rows("sure", 20, 20), ...rows("unsure", 24, 40)]);
    const lowest = (validation: Case[]) =>
      mineRules(training, correctionsOf(validation), DEFAULTS.corhist).rules.at(-1)?.confidence;
    expect(lowest([...rows("sure", 5, 5), ...rows("unsure", 5, 5)])).toBe(0.6);
    expect(lowest([...rows("sure", 5, 5), ...rows("unsure", 0, 5)])).toBe(1);
  });
});

describe("the default method", () => {
  test("copies a value from the context, where there is only one", () => {
    const rules = mined(
      times(4, (i) => ["c", `:s${i} :in :o${i}`, `A :s${i} :country :c${i}`, `:o${i} :country :c${i}`]),
    );
    expect(inWords(rules)[0]).toBe("When ?s :in ?o is a violation and ?o :country ?value, add ?s :country ?value.");
    expect(fixesFor(rules, "c", ":a :in :b", ":b :country :Peru")).toEqual(["A :a :country :Peru"]);
    expect(fixesFor(rules, "c", ":a :in :b", ":b :country :Peru, :b :country :Chile")).toEqual([]);
  });

  test.each([
    ["D :s :lectures #", "delete ?s :lectures ?value"],
    ["D :s :lectures #, A :s :assists #", "replace ?s :lectures ?value with ?s :assists ?value"],
  ])("learns %s behind a derived fact, whatever the value", (edit, words) => {
    const rules = mined(times(3, (i) => ["c", ":s a :Prof", edit.replaceAll("#", `:o${i}`), `:s :lectures :o${i}`]));
    expect(inWords(rules)[0]).toBe(`When ?s a :Prof is a violation and ?s :lectures ?value, ${words}.`);
    expect(fixesFor(rules, "c", ":s a :Prof", ":s :lectures :new")).toEqual([edit.replaceAll("#", ":new")]);
  });

  test.each([
    ["<https://a.test/#>", "<http://a.test/#>"],
    ["<http://a.test/#>", "<http://a.test/#/about>"],
    ['"#"@en', '"#"@mul'],
    ['"#"@en', '"#"'],
  ])("respells %s as %s", (from, to) => {
    const edit = (name: string) => `D :s :p ${from.replace("#", name)}, A :s :p ${to.replace("#", name)}`;
    const rules = mined(["ann", "bob", "cy"].map((name) => ["c", `:s :p ${from.replace("#", name)}`, edit(name)]));
    expect(fixesFor(rules, "c", `:s :p ${from.replace("#", "zoë")}`)[0]).toBe(edit("zoë"));
  });

  test("asks for two facts where neither tells the fix", () => {
    const context = (s: string, i: number) => `${s} :size :size${i % 2}, ${s} :age :age${(i >> 1) % 2}`;
    const rules = mined(
      times(60, (i) => [
        "c",
        `:s${i} :p :o${i}`,
        `A :s${i} a :${i % 4 === 3 ? "Rare" : "Usual"}`,
        context(`:s${i}`, i),
      ]),
    );
    const classes = times(4, (i) => fixesFor(rules, "c", ":a :p :b", context(":a", i))[0]);
    expect(classes).toEqual(["A :a a :Usual", "A :a a :Usual", "A :a a :Usual", "A :a a :Rare"]);
  });

  test("reads words, and never adds a fact that is there", () => {
    const cases = times(12, (i): Case => {
      const [word, type] = i % 2 ? ["church", "Church"] : ["bridge", "Bridge"];
      return ["c", `:s${i} :p :o${i}`, `A :s${i} a :${type}`, `:s${i} :name "Old ${word} ${i}"@en`];
    });
    const rules = mined(cases);
    expect(inWords(rules)).toContain(
      'When ?s :p ?o is a violation and ?s has some :name that has the word "church", add ?s a :Church.',
    );
    expect(fixesFor(rules, "c", ":a :p :b", ':a :name "Church of Ann"@en')[0]).toBe("A :a a :Church");
    expect(fixesFor(rules, "c", ":a :p :b", ':a :name "Church"@en, :a a :Church')).not.toContain("A :a a :Church");
  });

  test("shares rules within a kind, and not beyond it", () => {
    const typed = (constraint: string, i: number): Case => {
      const [clue, type] = i % 2 ? ["born", "Human"] : ["orbits", "Moon"];
      return [constraint, `:s${i} :${constraint} :o${i}`, `A :s${i} a :${type}`, `:s${i} :${clue} :x${i}`];
    };
    const rules = mined([
      ...times(20, (i) => typed(`often${i % 3}`, i)),
      typed("seldom", 20),
      ...times(8, (i): Case => ["other", `:t${i} :other :o${i}`, `A :t${i} :parent :p${i}`]),
    ]);
    expect(fixesFor(rules, "seldom", ":a :seldom :b", ":a :born :c")[0]).toBe("A :a a :Human");
    expect(fixesFor(rules, "other", ":a :other :b", ":a :born :c")).toEqual([]);
  });

  test("fixes a symmetric violation alike in either order", () => {
    const rules = mined(times(20, (i) => ["c", `:Q${i + 100} :id "${i}", :Q${i} :id "${i}"`, `D :Q${i} :id "${i}"`]));
    expect(fixesFor(rules, "c", ':Q9 :id "x", :Q10 :id "x"')[0]).toBe('D :Q9 :id "x"');
    expect(fixesFor(rules, "c", ':Q10 :id "x", :Q9 :id "x"')[0]).toBe('D :Q9 :id "x"');
  });

  test("trusts many revisions over one script", () => {
    const script = correctionsOf(times(100, (i) => ["c", `:s${i} :p :o${i}`, `A :o${i} a :Thing`]));
    const byHand = correctionsOf(times(12, (i) => ["c", `:t${i} :p :v${i}`, `D :t${i} :p :v${i}`]));
    const all = [...script.map((each) => ({ ...each, revision: 99 })), ...byHand];
    const rules = mineSmoothed(all, "constraint c", DEFAULTS.smoothed);
    expect(fixesFor(rules, "c", ":a :p :b")[0]).toBe("D :a :p :b");
  });

  test("holds a constraint that validation finds unpredictable to a strict threshold, and no other", () => {
    const rows = (constraint: string, deleted: number) =>
      times(
        50,
        (i): Case => [constraint, `:s${i} :p :o${i}`, i < deleted ? `D :s${i} :p :o${i}` : `A :s${i} :q :v${i}`],
      );
    const training = correctionsOf([...rows("steady", 35), ...rows("fickle", 45)]);
    const { rules } = mineRules(training, correctionsOf([...rows("steady", 35), ...rows("fickle", 24)]));
    expect(fixesFor(rules, "steady", ":a :p :b")).toEqual(["D :a :p :b"]);
    expect(fixesFor(rules, "fickle", ":a :p :b")).toEqual([]);
  });

  test("takes bodies of three atoms, and names no blank node", () => {
    const body = (i: number | string) => `:a${i} :p _:b, _:b :q :c${i}, :c${i} :r :d${i}`;
    const rules = mined(times(5, (i) => ["c", body(i), `A :a${i} :s :d${i}`]));
    expect(fixesFor(rules, "c", body("x"))).toEqual(["A :ax :s :dx"]);
    expect(JSON.stringify(rules)).not.toContain("_:");
  });
});

test("a Wikidata constraint has one group under all its names", () => {
  const guid = "d205591e-4710-fa1f-7b57-0a00b257a4c2";
  const ids = [
    `http://www.wikidata.org/entity/statement/P937-${guid}`,
    "P937-value-type-d205591e",
    `P937-type-${guid}`,
  ];
  const groups = ids.map((constraint) => groupsOf({ constraint, facts: [] })[0]);
  expect(groups).toEqual(ids.map(() => "constraint P937-D205591E"));
});

test("scores have both recalls, and a constraint without a fix has no precision", () => {
  const some = { rows: 10, predicted: 5, right: 4 };
  expect(scoresOf(some)).toMatchObject({ precision: 0.8, recall: 0.4, paperRecall: 0.5 });
  expect(scoresOf(some).f1).toBeCloseTo(8 / 15);
  expect(scoresOf(some).paperF1).toBeCloseTo(8 / 13);
  expect(macroAverage([some, { rows: 90, predicted: 0, right: 0 }])).toMatchObject({ precision: 0.8, recall: 0.2 });
});

test("a sample is drawn from all of its stream", () => {
  const sample = new Sample<number>(1000);
  for (let index = 0; index < 10_000; index++) sample.offer(() => index);
  const tenths = times(10, (tenth) => sample.items.filter((item) => Math.floor(item / 1000) === tenth).length);
  expect(Math.min(...tenths)).toBeGreaterThan(65);
  expect(sample.items).toHaveLength(1000);
});
