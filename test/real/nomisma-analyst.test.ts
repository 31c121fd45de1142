import { afterAll, beforeAll, expect, test } from "vitest";
import { serving } from "../support/command.ts";
import { differenceOf } from "../support/compare.ts";
import { dataPath } from "../support/data.ts";
import { readData } from "../support/lubm.ts";
import { toAnswer } from "../support/random/agreement.ts";
import { startVirtuoso, type Virtuoso } from "../support/virtuoso.ts";

const PREFIXES = `
  PREFIX nm: <http://nomisma.org/id/> PREFIX nmo: <http://nomisma.org/ontology#>
  PREFIX skos: <http://www.w3.org/2004/02/skos/core#> PREFIX geo: <http://www.w3.org/2003/01/geo/wgs84_pos#>
  PREFIX org: <http://www.w3.org/ns/org#> PREFIX foaf: <http://xmlns.com/foaf/0.1/>
  PREFIX dct: <http://purl.org/dc/terms/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>`;

const QUERIES = [
  // Dates
  'SELECT * { ?m nmo:hasStartDate ?start FILTER(?start < "-0300"^^xsd:gYear) }',
  'SELECT * { ?m nmo:hasStartDate ?start FILTER("-0300"^^xsd:gYear > ?start) }',
  'SELECT * { ?m nmo:hasStartDate ?start FILTER(?start >= "-0099"^^xsd:gYear && ?start <= "-0001"^^xsd:gYear) }',
  'SELECT ?m { ?m nmo:hasStartDate "-0027"^^xsd:gYear }',
  "SELECT ?m ?year { ?m nmo:hasStartDate ?year ; nmo:hasEndDate ?year }",
  "SELECT * { ?m nmo:hasStartDate ?start ; nmo:hasEndDate ?end FILTER(?start < ?end) }",
  "SELECT ?m (xsd:integer(STR(?b)) - xsd:integer(STR(?a)) AS ?years) { ?m nmo:hasStartDate ?a ; nmo:hasEndDate ?b }",
  "SELECT ?m ?start { ?m org:role nm:roman_emperor ; nmo:hasStartDate ?start } ORDER BY ?start ?m LIMIT 15",
  // Languages
  'SELECT ?mint ?label { ?mint a nmo:Mint ; skos:prefLabel ?label FILTER(LANG(?label) = "el") }',
  'SELECT ?label { nm:rome skos:prefLabel ?label FILTER(LANGMATCHES(LANG(?label), "zh")) }',
  'SELECT ?x { ?x skos:prefLabel "Athens"@en }',
  'SELECT ?x { ?x skos:prefLabel "Αθήνα"@el }',
  'SELECT * { ?x a nmo:Denomination ; skos:prefLabel ?label FILTER(LANG(?label) = "en" && REGEX(?label, "^tetra", "i")) }',
  "SELECT ?tag (COUNT(*) AS ?n) { ?x a nmo:Material ; skos:prefLabel ?label } GROUP BY (LANG(?label) AS ?tag)",
  // OPTIONAL and negation
  'SELECT * { ?x a nmo:Region OPTIONAL { ?x skos:prefLabel ?label FILTER(LANG(?label) = "de") } }',
  "SELECT ?mint ?region ?above { ?mint a nmo:Mint OPTIONAL { ?mint skos:broader ?region OPTIONAL { ?region skos:broader ?above } } }",
  "SELECT ?p ?m { ?p org:hasMembership ?m OPTIONAL { ?m nmo:hasEndDate ?end } FILTER(!BOUND(?end)) }",
  "SELECT ?mint { ?mint a nmo:Mint FILTER NOT EXISTS { ?mint skos:closeMatch ?other } }",
  "SELECT ?p { ?p a foaf:Person MINUS { ?p org:hasMembership/org:role nm:authority } }",
  // Virtuoso keeps fifteen decimal places, so one longitude is another number there than in the file.
  "SELECT DISTINCT ?mint { ?mint geo:location [ geo:lat ?lat ; geo:long ?long ] FILTER(?lat > 41.5 && ?long < 13) }",
  // Grouping
  "SELECT ?class (COUNT(*) AS ?n) { ?x a ?class } GROUP BY ?class",
  "SELECT ?role (MIN(?start) AS ?first) (MAX(?start) AS ?last) { ?m org:role ?role ; nmo:hasStartDate ?start } GROUP BY ?role",
  "SELECT ?region (COUNT(DISTINCT ?mint) AS ?n) { ?mint a nmo:Mint ; skos:broader ?region } GROUP BY ?region HAVING(COUNT(*) > 20)",
  "SELECT ?p (COUNT(?m) AS ?n) { ?p a foaf:Person OPTIONAL { ?p org:hasMembership ?m } } GROUP BY ?p ORDER BY DESC(?n) ?p LIMIT 10",
  "SELECT ?field ?n { { SELECT ?field (COUNT(*) AS ?n) { ?x dct:isPartOf ?field } GROUP BY ?field } FILTER(?n > 100) }",
  // Paths
  "SELECT ?above { nm:athens skos:broader+ ?above }",
  "SELECT ?mint { ?mint a nmo:Mint ; skos:broader* nm:italy }",
  "SELECT ?x ?other { VALUES ?x { nm:rome nm:athens } ?x skos:exactMatch|skos:closeMatch ?other }",
  "SELECT DISTINCT ?body { nm:roman_emperor ^org:role/org:organization ?body }",
  "SELECT ?top (COUNT(*) AS ?n) { ?mint a nmo:Mint ; skos:broader+ ?top FILTER NOT EXISTS { ?top skos:broader ?any } } GROUP BY ?top",
];

let virtuoso: Virtuoso;
beforeAll(async () => {
  virtuoso = await startVirtuoso({ maxRows: 10_000 });
});
afterAll(() => virtuoso.stop());

test("an analyst's queries get the same answers from Nomisma's file, from Virtuoso, and from both", {
  timeout: 600_000,
}, async () => {
  const [file, endpoint] = [dataPath("nomisma/head.nt.gz"), await virtuoso.load(readData("nomisma/head.nt.gz"))];
  const serve = (sources: string[]) =>
    serving(["serve", ...sources, "--constraints", dataPath("nomisma/constraints.dlgp")]);
  const servers = await Promise.all([[file], [endpoint], [file, endpoint]].map(serve));

  for (const query of QUERIES) {
    const [expected, ...others] = await Promise.all(
      servers.map(async ({ url }) => {
        const body = new URLSearchParams({ query: `${PREFIXES} ${query}`, format: "json" });
        const response = await fetch(`${url}/sparql`, { method: "POST", body });
        const text = await response.text();
        expect(response.status, `${query}\n${text.slice(0, 500)}`).toBe(200);
        return toAnswer(text, false);
      }),
    );
    expect.soft(expected.rows.length, query).toBeGreaterThan(0);
    const orderedBy = query.includes("ORDER BY") ? expected.variables : undefined;
    for (const actual of others) expect.soft(differenceOf(expected, actual, { orderedBy }), query).toBeUndefined();
  }
});
