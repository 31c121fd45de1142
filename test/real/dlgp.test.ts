import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { compileDlgp } from "../../src/formats/dlgp/constraints.ts";
import { parseDlgp } from "../../src/formats/dlgp/parse.ts";
import { occurrencesIn } from "../../src/formats/dlgp/syntax.ts";
import { decodeText } from "../../src/formats/text.ts";
import { dataPath } from "../support/data.ts";

const textOf = (name: string) => decodeText(readFileSync(dataPath(name)), name);
const parse = (name: string) => parseDlgp(textOf(name), { name });
const compile = (name: string) => compileDlgp(textOf(name), { name });

it.each([
  ["animals", 8, 16, 0],
  ["correct", 4, 8, 3],
  ["irisAndLiterals", 4, 0, 0],
  ["simple", 3, 9, 4],
])("parses Graal's %s: %i facts, %i rules, %i queries", (name, ...expected) => {
  const { statements } = parse(`dlgp/${name}.dlp`);
  const count = (kind: string) => statements.filter(({ type }) => type === kind).length;
  expect(["fact", "rule", "query"].map(count)).toEqual(expected);
});

it("reads three spellings of one fact alike", () => {
  const facts = parse("dlgp/irisAndLiterals.dlp").statements.filter((statement) => statement.type === "fact");
  const fact = ["<http://www.example.org/Pred>", '"1.5"^^<http://www.w3.org/2001/XMLSchema#decimal>'];
  expect(facts.slice(0, 3).map(({ atoms }) => occurrencesIn(atoms).map(({ term }) => term))).toEqual([
    fact,
    fact,
    fact,
  ]);
});

it("tells a user what a knowledge base lacks as constraints", () => {
  const { constraints, warnings } = compile("dlgp/animals.dlp");
  expect(constraints).toHaveLength(16);
  expect(warnings[0]).toContain("there is no @base");
  expect(warnings.slice(1)).toEqual(Array(8).fill(expect.stringContaining("this fact is ignored")));
  expect(() => compile("dlgp/simple.dlp")).toThrow('dlgp/simple.dlp:8:26: "t" has 3 arguments');
});

it.each([
  ["nomisma/constraints.dlgp", 11],
  ["lubm/workload/constraints.dlgp", 12],
])("compiles %s with no warning", (name, count) => {
  expect(compile(name)).toMatchObject({ constraints: { length: count }, warnings: [] });
});
