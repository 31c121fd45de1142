import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Row } from "../../src/corrections/rows.ts";
import { type CorrectionRule, ruleId } from "../../src/corrections/rule.ts";
import { readRuleFile } from "../../src/corrections/rule-file.ts";
import { Problem } from "../../src/logic/problem.ts";
import { correctionsOf, fixesFor, rowOf, times } from "../support/corrections.ts";
import { showCorrection, showFact } from "../support/histories.ts";
import { search } from "../support/random/agreement.ts";

/** The text with a few characters cut out or put in. */
const damaged = (text: string) =>
  fc
    .array(
      fc.tuple(
        fc.nat(text.length),
        fc.nat(12),
        fc.constantFrom("", "\t", "\n", '"', "\\", "{", "[", "<", "?", "null", "1"),
      ),
      {
        minLength: 1,
        maxLength: 3,
      },
    )
    .map((cuts) => cuts.reduce((left, [at, length, put]) => left.slice(0, at) + put + left.slice(at + length), text));

describe("a row", () => {
  const [single, double] = correctionsOf([
    ["c", ':s :p "a\tb"@en', 'D :s :p "a\tb"@en, A :s :p :v', ":s :q :w"],
    ["c", ":s :p :o, :t :p :o", "D :t :p :o", ":t :q :w"],
  ]);
  const read = (line: string) => new Row(line, "rows.tsv:7").correction();

  test("is read in both formats, with the facts about its terms", () => {
    const expected = '0 urn:constraint:c [:s :p "a\tb"@en] D :s :p "a\tb"@en, A :s :p :v';
    for (const line of [rowOf(single), rowOf(single).trimEnd(), rowOf(single, "corhist")]) {
      expect(showCorrection(read(line))).toBe(expected);
    }
    const { violation } = read(rowOf(double));
    expect(violation.facts.map(showFact)).toEqual([":s :p :o", ":t :p :o"]);
    expect(violation.about(violation.facts[1][1]).map(showFact)).toEqual([":t :p :o", ":t :q :w"]);
  });

  test("gives its violation without its edit, or with a damaged one", () => {
    for (const correction of [single, double]) {
      const fields = rowOf(correction).split("\t");
      for (const middle of [["->"], ["->", "", "", "", ""], [], ["->", "?"]]) {
        const { facts, about } = new Row(
          [...fields.slice(0, 8), ...middle, ...fields.slice(-3)].join("\t"),
          "",
        ).violation();
        expect(facts).toEqual(correction.violation.facts);
        expect(about(facts[0][1])).toEqual(correction.violation.about(facts[0][1]));
      }
    }
    expect(new Row(rowOf(single).split("\t").slice(0, 5).join("\t"), "").violation().facts).toHaveLength(1);
  });

  test("may escape a character as two halves, and a fix spells it the same", () => {
    const spelt = String.raw`"\\uD83D \uD83D\uDE00"`;
    const row = new Row(`<urn:c>\t<urn:r>\t<urn:s>\t<urn:p>\t${spelt}`, "");
    const [[, , value]] = row.violation().facts;
    expect([value, row.spell(value)]).toEqual(['"\\uD83D 😀"', spelt]);
  });

  test("has labels as facts, only the English of many, and none from a web page", () => {
    const about = (json: object) => {
      const { violation } = read([...rowOf(single).split("\t").slice(0, -3), JSON.stringify(json)].join("\t"));
      return violation.about(violation.facts[0][1]).map(([, , value]) => value);
    };
    const entity = { type: "entity", id: single.violation.facts[0][1] };
    const labels = { en: "a", de: "b", fr: "c", "zh-CN": "d" };
    expect(about({ ...entity, labels })).toEqual(['"a"@en', '"b"@de', '"c"@fr', '"d"@zh-cn']);
    expect(about({ ...entity, labels: { ...labels, it: "e" } })).toEqual(['"a"@en']);
    expect(about({ type: "page", statusCode: 200, content: "<html>" })).toEqual([]);
  });

  test.each([
    [(line: string) => line.replaceAll("\t", ","), "expected a constraint, a revision"],
    [(line: string) => line.replace("->", "=>"), "expected a constraint, a revision"],
    [(line: string) => line.replace(/\t<[^\t]*p>/, '\t"p"'), "field 4 is not an IRI"],
    [(line: string) => line.replace("#addition", "#other"), "field 13 is not the IRI of an addition or a deletion"],
    [(line: string) => line.replace("#addition", "#deletion"), "a correction has one addition, one deletion"],
    [(line: string) => line.replace(/->.*/, "->"), 'no edit follows "->"'],
    [(line: string) => line.replace('{"type"', '"{""type""'), "its JSON is in doubled quotes"],
    [(line: string) => line.slice(0, -9), "field 18 is not valid JSON"],
  ])("names its fault: %#", (spoil, cause) => {
    expect(() => read(spoil(rowOf(single)))).toThrow(`rows.tsv:7: ${cause}`);
  });

  test("that is damaged is read, or refused with its place", () => {
    const property = fc.property(damaged(rowOf(double)), (line) => {
      try {
        read(line);
      } catch (error) {
        expect(error).toBeInstanceOf(Problem);
        expect((error as Problem).message).toMatch(/^rows\.tsv:7: /);
      }
    });
    fc.assert(property, search(1000));
  });
});

describe("a rule file", () => {
  const sample = readFileSync("test/fixtures/format-1.rules.json", "utf8");
  async function read(...pieces: string[]) {
    const rules: CorrectionRule[] = [];
    await readRuleFile(pieces, "rules.json", (rule) => void rules.push(rule));
    return rules;
  }

  test("of version 1 is read, however it is cut or laid out, and its rules keep their ids", async () => {
    const rules = await read(sample);
    expect(fixesFor(rules, "gender", ":Zeus :gender :masculine")[0]).toBe(
      "D :Zeus :gender :masculine, A :Zeus :gender :male",
    );
    expect(rules.map(ruleId)).toMatchInlineSnapshot(`
      [
        "b815dcf7bba80532",
        "919ba3313a925ffb",
        "372d5954b617f5a8",
        "6d0eb6c986ec6775",
      ]
    `);
    expect(await read(...`\uFEFF${sample.replaceAll("\n", "\r\n")}`)).toEqual(rules);
    for (const indent of [0, 2]) expect(await read(JSON.stringify(JSON.parse(sample), null, indent))).toEqual(rules);
  });

  test.each([
    [sample.replace(/]}\s*$/, ""), /rules\.json is cut short after line \d/],
    [sample + sample, /rules\.json:\d+: there is text after the end/],
    [sample.replace('"version":1', '"version":2'), /is of version 2.*Upgrade/],
    [sample.replace('"confidence"', '"confidance"'), /rules\.json:2: rule.*Did you mean "confidence"/],
    [sample.replace('"add":["?s"', '"add":["?who"'), /rules\.json:2: rule: \?who is not in the violation/],
    ['{"sources": []}', /is not a rule file/],
    ["", /not valid JSON/],
  ])("names its fault: %#", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  test("may have lines of 8 MiB, and bodies of 256 atoms", async () => {
    const [header, rule] = sample.split("\n");
    const padded = (length: number) => read(`${header}\n${rule.padEnd(length)}\n]}`);
    expect(await padded(8 * 2 ** 20)).toHaveLength(1);
    await expect(padded(8 * 2 ** 20 + 1)).rejects.toThrow("A line of rules.json is over 8 MiB");
    const long = (count: number) => {
      const violation = times(count, () => ["?s", "?p", "?o"]);
      return read(`${header}\n${JSON.stringify({ ...JSON.parse(rule.slice(0, -1)), violation })}\n]}`);
    };
    expect(await long(256)).toHaveLength(1);
    await expect(long(257)).rejects.toThrow(/violation.*256/);
  });

  test("that is damaged gives rules that run, or a clear error", async () => {
    const property = fc.asyncProperty(damaged(sample), async (text) => {
      const rules = await read(text).catch((error) => void expect(error).toBeInstanceOf(Problem));
      expect(fixesFor(rules ?? [], "gender", ":Zeus :gender :masculine").join()).not.toContain(" ?");
    });
    await fc.assert(property, search(500));
  });
});
