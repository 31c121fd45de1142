import fc from "fast-check";
import { expect, test } from "vitest";
import { readRdf } from "../../src/formats/rdf.ts";
import { search } from "../support/random/agreement.ts";
import { dataText, shapesText, worlds } from "../support/shacl/random.ts";
import { referenceReport } from "../support/shacl/reference.ts";
import { linesOf, reportOnFile } from "../support/shacl/reports.ts";
import { PREFIXES } from "../support/shacl/shapes.ts";

test("reports on a file agree with shacl-engine's", { timeout: 3_600_000 }, async () => {
  const components = new Set<string>();
  const property = fc.asyncProperty(worlds({ nested: true }), async (world) => {
    const [shapes, data] = [shapesText(world), dataText(world.facts)];
    const expected = linesOf(await referenceReport(world));
    const report = await reportOnFile(PREFIXES + shapes, readRdf(PREFIXES + data, { name: "data" }).graph);
    expect(linesOf(report), `${shapes}\n${data}\n`).toEqual(expected);
    for (const component of expected.join().match(/\w+ConstraintComponent/g) ?? []) components.add(component);
  });
  await fc.assert(property, search(500));
  expect(components.size, "every component but sh:property has had a result").toBe(28);
});
