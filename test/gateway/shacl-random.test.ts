import fc from "fast-check";
import { expect, test } from "vitest";
import { readRdf } from "../../src/formats/rdf.ts";
import { STRATEGIES, search } from "../support/random/agreement.ts";
import { endpoint, useGateway } from "../support/scene.ts";
import { dataText, PREDICATES, shapesText, worlds } from "../support/shacl/random.ts";
import { anonymous, factsKept, referenceReport } from "../support/shacl/reference.ts";
import { linesOf, reportOfGateway } from "../support/shacl/reports.ts";
import { PREFIXES } from "../support/shacl/shapes.ts";

const { gateway } = useGateway();

const EACH_PREDICATE = [...PREDICATES, ":n", "rdf:type", "rdfs:subClassOf"].map(
  (name) => `{ ?s ${name} ?o BIND(${name} AS ?p) }`,
);
const PATTERNS = ["?s ?p ?o", EACH_PREDICATE.join(" UNION ")];

async function factsServed(pattern: string, strategy: string): Promise<string[]> {
  const query = `${PREFIXES.replace(/@| \.$/gm, "")} CONSTRUCT { ?s ?p ?o } { ${pattern} }`;
  const body = new URLSearchParams({ query, strategy, format: "ntriples" });
  const response = await fetch(`${gateway().url}/profiles/random/sparql`, { method: "POST", body });
  const text = await response.text();
  if (!response.ok) return [text];
  const facts = readRdf(text, { name: "answer" }).graph.match(["?p", "?s", "?o"]);
  return facts.map(([p, s, o]) => [s, p, o].map(anonymous).join(" ")).sort();
}

test("shacl-engine's results tell the report, and what every strategy drops", { timeout: 3_600_000 }, async () => {
  const sources = [await endpoint(""), await endpoint("")];
  let [runs, changed] = [0, 0];
  const settings = fc.record({ pattern: fc.constantFrom(...PATTERNS), count: fc.constantFrom(1, 1, 2) });
  const property = fc.asyncProperty(worlds({ nested: false }), settings, async (world, { pattern, count }) => {
    const shapes = shapesText(world);
    // Blank nodes of different sources are different, so the first source has all that is said of the one here.
    const parts = sources
      .slice(0, count)
      .map((_, source) =>
        dataText(world.facts.filter((fact, index) => (fact.includes("_:n") ? 0 : index % count) === source)),
      );
    const context = `${pattern}\n${shapes}\n${parts.join("\n--\n")}\n`;
    for (const [index, part] of parts.entries()) sources[index].replace(PREFIXES + part);
    const urls = sources.slice(0, count).map(({ url }) => ({ url }));
    const profile = { sources: urls, constraints: PREFIXES + shapes, cascade: false, public: true };
    await gateway().putProfile("random", profile);
    const reference = await referenceReport(world);
    const report = await reportOfGateway(gateway(), "random").then(linesOf, String);
    expect(report, context).toEqual(linesOf(reference));
    const kept = factsKept(world, reference)
      .map((fact) => fact.join(" "))
      .sort();
    for (const strategy of STRATEGIES)
      expect(await factsServed(pattern, strategy), `${strategy}: ${context}`).toEqual(kept);

    await gateway().putProfile("random", { ...profile, cascade: true });
    const [valid, ...others] = await Promise.all(STRATEGIES.map((strategy) => factsServed(pattern, strategy)));
    expect(kept, `cascade: ${context}`).toEqual(expect.arrayContaining(valid));
    for (const other of others) expect(other, `cascade: ${context}`).toEqual(valid);
    runs++;
    if (kept.length < world.facts.length) changed++;
  });
  await fc.assert(property, search(30));
  expect(changed / runs, "the share of worlds that lose a fact").toBeGreaterThan(0.3);
});
