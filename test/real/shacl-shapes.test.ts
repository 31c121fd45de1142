import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dataPath } from "../support/data.ts";
import { STRATEGIES } from "../support/random/agreement.ts";
import { endpoint, facts, useGateway } from "../support/scene.ts";

const { profile } = useGateway();

const COUNT = 300;

const [DCAT_AP, YAGO] = ["dcat-ap-3.ttl", "yago-schema.ttl"].map((file) =>
  readFileSync(dataPath(`shacl/${file}`), "utf8"),
);

const withShapes = async (constraints: string, data: string) => profile([await endpoint(data)], "", { constraints });

const numbers = (keep: (n: number) => boolean, name: string) =>
  Array.from({ length: COUNT }, (_, n) => n)
    .filter(keep)
    .map((n) => name + n)
    .sort();

test.for(STRATEGIES)("DCAT-AP filters a catalogue, with the strategy %s", async (strategy) => {
  const prefixes = "PREFIX dcat: <http://www.w3.org/ns/dcat#> PREFIX dct: <http://purl.org/dc/terms/>";
  const dataset = (n: number) => `:d${n} a dcat:Dataset ; dct:title "Set ${n}" ; dcat:distribution :f${n} ;
    ${n % 5 ? `dct:description "About ${n}" ;` : ""} .
    :f${n} a dcat:Distribution ; dcat:accessURL :u${n} ; dct:issued "2023-02-${n % 7 ? 28 : 30}"^^xsd:date .`;
  const client = await withShapes(DCAT_AP, `${prefixes} ${facts(COUNT, dataset)}`);
  expect(client.warnings).toContainEqual(expect.stringContaining("sh:shape is not a term of SHACL"));
  const query = `${prefixes} SELECT ?d { ?d a dcat:Dataset ; dct:title ?title ; dcat:distribution [ a ?type ] }`;
  expect(await client.rows(query, { strategy })).toEqual(numbers((n) => n % 5 > 0 && n % 7 > 0, "d"));
});

test("YAGO's schema loads, with a warning that its namespaces lack their #", async () => {
  const { warnings } = await withShapes(YAGO, "");
  expect(warnings).toContainEqual(expect.stringContaining("Did you mean <http://www.w3.org/ns/shacl#>?"));
});

// Most of its shapes are not declared to be classes, and so would have no target.
const MENDED = `${YAGO.replace(/^(@prefix .*[^/])> \./gm, "$1#> .")}\nsh:NodeShape rdfs:subClassOf rdfs:Class .`;

test.for(STRATEGIES)("YAGO's schema, mended, filters works, with the strategy %s", async (strategy) => {
  const prefixes = "PREFIX schema: <http://schema.org/> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>";
  const book = (n: number) =>
    `:b${n} a schema:Book ; schema:author :p${n} . :p${n} a schema:${n % 4 ? "Person" : "Place"} .`;
  const client = await withShapes(
    MENDED,
    `${prefixes} schema:Book rdfs:subClassOf schema:CreativeWork . ${facts(COUNT, book)}`,
  );
  const query = `${prefixes} SELECT ?b { ?b a ?type ; schema:author ?author }`;
  expect(await client.rows(query, { strategy })).toEqual(numbers((n) => n % 4 > 0, "b"));
});
