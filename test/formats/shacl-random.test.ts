import fc from "fast-check";
import { expect, test } from "vitest";
import { search } from "../support/random/agreement.ts";
import { dataText, shapesText, worlds } from "../support/shacl/random.ts";
import { referenceReport } from "../support/shacl/reference.ts";
import { linesOf, reportOnFile } from "../support/shacl/reports.ts";
import { PREFIXES } from "../support/shacl/shapes.ts";

test.for([
  { place: "memory", runs: 500, kinds: 28 },
  { place: "DuckDB", runs: 40, kinds: 12 },
] as const)(
  "reports on a file in $place agree with shacl-engine's",
  { timeout: 3_600_000 },
  async ({ place, runs, kinds }) => {
    const components = new Set<string>();
    const property = fc.asyncProperty(worlds({ nested: true }), async (world) => {
      const [shapes, data] = [shapesText(world), dataText(world.facts)];
      const expected = linesOf(await referenceReport(world));
      const report = await reportOnFile(PREFIXES + shapes, PREFIXES + data, place);
      expect(linesOf(report), `${shapes}\n${data}\n`).toEqual(expected);
      for (const component of expected.join().match(/\w+ConstraintComponent/g) ?? []) components.add(component);
    });
    await fc.assert(property, search(runs));
    expect(components.size, "the components that have had a result, of 28").toBeGreaterThanOrEqual(kinds);
  },
);
