import { expect, it } from "vitest";
import { differenceOf } from "../../support/compare.ts";

/** Rows are separated by commas, and their two cells by a space. */
const answer = (text: string) => ({
  variables: ["?x", "?y"],
  rows: text.split(",").map((row) => Object.fromEntries(row.split(" ").map((term, i) => [i ? "?y" : "?x", term]))),
});

it.each([
  ["<a> <b>,<c>", "<c>,<a> <b>", {}, true],
  ["<a>,<a>,<b>", "<a>,<b>,<b>", {}, false],
  ["_:a _:b,_:c _:d,_:b _:c", "_:2 _:3,_:3 _:4,_:1 _:2", {}, true],
  ["_:a,_:b", "_:1,_:1", {}, false],
  ["_:a,_:a", "_:1,_:2", {}, false],
  ["<a> <1>,<a> <2>,<b>", "<a> <2>,<a> <1>,<b>", { orderedBy: ["?x"] }, true],
  ["<a>,<b>", "<b>,<a>", { orderedBy: ["?x"] }, false],
  ["<a>,<a>,<b>", "<a>,<b>", { lax: true }, true],
  ["<a>,<a>,<b>", "<a>,<b>,<b>", { lax: true }, false],
  ["<a>,<a>,<b>", "<a>", { lax: true }, false],
])("compares %s with %s under %o: %s", (expected, actual, comparison, same) => {
  expect(differenceOf(answer(expected), answer(actual), comparison) === undefined).toBe(same);
});
