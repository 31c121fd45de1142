import { expect, test } from "vitest";
import { generateHistory } from "../../src/cli/demo/history.ts";
import { generateUniversity } from "../../src/cli/demo/university.ts";

test("the demo's history ends in the data that it serves", () => {
  const today = Object.values(generateUniversity()).flat();
  const graph = new Set<string>();
  for (const { operation, fact } of generateHistory(today).flatMap(({ changes }) => changes)) {
    if (operation === "A") graph.add(String(fact));
    else expect(graph.delete(String(fact))).toBe(true);
  }
  expect(graph).toEqual(new Set(today.map(String)));
});
