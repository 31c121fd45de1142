import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { DEFAULTS } from "../../src/cli/explain/command.ts";
import { explainEndpoint } from "../../src/explain/endpoint.ts";
import { explain } from "../../src/explain/explain.ts";
import { type Ontology, readOntology } from "../../src/explain/ontology.ts";
import type { Report } from "../../src/explain/report.ts";
import { reportOf } from "../../src/explain/write-report.ts";
import { readText } from "../../src/local/files/read.ts";
import { connect, loadFacts } from "../../src/local/load-facts.ts";
import { folderWith, winnow } from "../support/command.ts";
import { dataPath } from "../support/data.ts";
import { startEndpoint } from "../support/endpoint.ts";
import { startGateway } from "../support/gateway.ts";
import { caller, csvRows } from "../support/http.ts";
import { startVirtuoso } from "../support/virtuoso.ts";

const [ONTOLOGY, SAMPLE] = ["ontology.owl.gz", "sample-77k.nt.gz"].map((name) => dataPath(`dbpedia/${name}`));
const sample = gunzipSync(readFileSync(SAMPLE)).toString();

let ontology: Ontology;
let report: Report;
let constraints: string;

beforeAll(async () => {
  ontology = readOntology(readText(ONTOLOGY), "ontology");
});

test.each([10, 100, 250])("DBpedia's types have their %i published conflicts", async (conflicts) => {
  const store = await loadFacts([dataPath(`dbpedia/types-${conflicts}-conflicts.nq.gz`)], { progress() {} });
  expect(reportOf(explain(store, ontology, DEFAULTS), ontology)).toMatchObject({ conflicts, complete: true });
});

test("the sample has 8,464 conflicts, and the ontology's own mistakes rank near the top", async () => {
  const file = `${folderWith()}/conflicts.dlgp`;
  const { code, stdout } = await winnow([
    "explain",
    SAMPLE,
    "--ontology",
    ONTOLOGY,
    "--json",
    "--as-constraints",
    file,
  ]);
  [report, constraints] = [JSON.parse(stdout), readFileSync(file, "utf8")];
  expect({ code, ...report }).toMatchObject({ code: 1, conflicts: 8464, complete: true, facts: 76_313 });
  const alone = report.patterns.filter(({ facts }) => facts.length === 1);
  expect(alone.reduce((sum, { count }) => sum + count, 0)).toBe(1018);
  expect(report.axioms.slice(0, 5).map(({ axiom }) => axiom)).toContain(
    "dbo:sourceCountry equivalentProperty dul:hasLocation",
  );
});

test("each pattern's query finds its instances, and its constraints drop their 8,140 facts", async () => {
  const [endpoint, gateway] = await Promise.all([
    startEndpoint(sample, { format: "nt", lenient: true }),
    startGateway(),
  ]);
  onTestFinished(async () => void (await Promise.all([endpoint.stop(), gateway.stop()])));
  for (const { sparql, count } of report.patterns)
    expect((await csvRows(endpoint.url, sparql)).length, sparql).toBe(count);

  const sources = [{ url: endpoint.url }];
  const constraintsFile = `${folderWith({ "conflicts.dlgp": constraints })}/conflicts.dlgp`;
  await gateway.putProfile("filtered", { sources, constraints, public: true });
  const checked = JSON.parse((await winnow(["check", SAMPLE, "--constraints", constraintsFile, "--json"])).stdout);
  const instances: { facts: { fact: string[] }[] }[] = checked.instances;
  const dropped = new Set(instances.flatMap(({ facts }) => facts.map(({ fact }) => fact.join(" "))));
  expect(dropped.size).toBe(8140);
  const property = "<http://dbpedia.org/ontology/education>";
  const having = (lines: Iterable<string>): number => [...lines].filter((line) => line.includes(property)).length;
  const left = await csvRows(`${gateway.url}/profiles/filtered/sparql`, `SELECT * { ?s ${property} ?o }`);
  expect([left.length, having(dropped) > 0]).toEqual([having(sample.split("\n")) - having(dropped), true]);

  await gateway.putProfile("default", { sources, ontology: readText(ONTOLOGY), public: true });
  const admin = caller(gateway.url, gateway.adminToken);
  expect((await admin("PUT", "/profiles/default/explanations", report)).status).toBe(200);
  const germany = (await admin("GET", "/explanations?entity=dbr:Germany")).json as Report;
  expect(germany).toMatchObject({ consistent: false, complete: true });
  const [{ sparql, count }] = germany.patterns;
  expect([(await csvRows(endpoint.url, sparql)).length, count > 100]).toEqual([count, true]);
}, 120_000);

test("Virtuoso, asked for local types, leads to the same patterns", async () => {
  const virtuoso = await startVirtuoso();
  onTestFinished(virtuoso.stop);
  const [endpoint] = connect([await virtuoso.load(sample)]);
  const remote = reportOf(await explainEndpoint(endpoint, ontology, DEFAULTS), ontology);
  const counts = ({ patterns }: Report) => patterns.map(({ id, count }) => `${id} ${count}`).sort();
  expect(counts(remote)).toEqual(counts(report));
  expect(endpoint.link.trace.reduce((sum, { rows }) => sum + rows, 0)).toBeLessThan(76_313 / 2);
}, 120_000);
