import { DataFactory } from "n3";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Endpoint, startEndpoint } from "./support/endpoint.ts";

const DATA = `PREFIX : <urn:x:>
  :a :p "default" .
  :g { :a :p "both", "g" }
  :h { :a :p "both" }`;
const OBJECTS = "SELECT ?o { ?s ?p ?o } ORDER BY ?o";

let endpoint: Endpoint;
beforeAll(async () => {
  endpoint = await startEndpoint(DATA);
});
afterAll(() => endpoint.stop());

const get = (url: string, parameters: Record<string, string>, accept: string): Promise<Response> =>
  fetch(`${url}?${new URLSearchParams(parameters)}`, { headers: { Accept: accept } });

async function column(url: string, parameters: Record<string, string>): Promise<string[]> {
  return (await (await get(url, parameters, "text/csv")).text()).trim().split("\r\n").slice(1);
}

test("the default graph holds every graph's triples, each once", async () => {
  expect(await column(endpoint.url, { query: OBJECTS })).toEqual(["both", "default", "g"]);
  const query = "SELECT ?g { GRAPH ?g { ?s ?p 'both' } } ORDER BY ?g";
  expect(await column(endpoint.url, { query })).toEqual(["urn:x:g", "urn:x:h"]);
});

test("separateGraphs gives a plain dataset", async () => {
  const plain = await startEndpoint(DATA, { separateGraphs: true });
  onTestFinished(plain.stop);
  expect(await column(plain.url, { query: OBJECTS })).toEqual(["default"]);
});

test("the protocol's parameters replace the dataset", async () => {
  const from = "SELECT ?o FROM <urn:x:g> { ?s ?p ?o }";
  expect(await column(endpoint.url, { query: from, "default-graph-uri": "urn:x:h" })).toEqual(["both"]);
  const named = { "named-graph-uri": "urn:x:h" };
  expect(await column(endpoint.url, { query: "SELECT ?g { GRAPH ?g { ?s ?p ?o } }", ...named })).toEqual(["urn:x:h"]);
  expect(await column(endpoint.url, { query: OBJECTS, ...named })).toEqual([]);
});

test.each([
  ["application/sparql-query", "ASK { ?s ?p 'g' }"],
  ["application/x-www-form-urlencoded; charset=UTF-8", "query=ASK+%7B+?s+?p+'g'+%7D"],
])("POST as %s is answered and logged", async (type, body) => {
  const response = await fetch(endpoint.url, { method: "POST", headers: { "Content-Type": type }, body });
  expect(await response.json()).toMatchObject({ boolean: true });
  expect(endpoint.requests.at(-1)).toMatchObject({ query: "ASK { ?s ?p 'g' }", headers: { "content-type": type } });
});

const CONSTRUCT = "# select\nPREFIX ask: <urn:x:select#> CONSTRUCT WHERE { ?s ?p 'g' }";

test.each([
  [OBJECTS, "application/sparql-results+xml", "<literal>both</literal>"],
  [OBJECTS, "application/json", '"value":"both"'],
  [OBJECTS, "application/xml", "<literal>both</literal>"],
  [OBJECTS, "text/tab-separated-values", '?o\n"both"\n'],
  [CONSTRUCT, "application/n-triples", '<urn:x:a> <urn:x:p> "g" .'],
  [CONSTRUCT, "text/turtle", '"g"'],
  [CONSTRUCT, "application/rdf+xml", "<rdf:RDF"],
  [CONSTRUCT, "application/ld+json", '"@id":"urn:x:a"'],
])("%j as %s", async (query, type, expected) => {
  const response = await get(endpoint.url, { query }, `*/*;q=0.1, ${type}`);
  expect(response.headers.get("Content-Type")).toBe(`${type}; charset=utf-8`);
  expect(await response.text()).toContain(expected);
});

test("faulty requests get 4xx", async () => {
  const responses = await Promise.all([
    get(endpoint.url, { query: "SELECT {" }, "*/*"),
    get(endpoint.url, { update: "CLEAR ALL" }, "*/*"),
    get(endpoint.url, { query: OBJECTS, "default-graph-uri": "no iri" }, "*/*"),
    fetch(endpoint.url, { method: "PUT" }),
    get(endpoint.url, { query: OBJECTS }, "image/png"),
    fetch(endpoint.url, { method: "POST", body: OBJECTS }),
  ]);
  expect(responses.map(({ status }) => status)).toEqual([400, 400, 400, 405, 406, 415]);
});

test("data can be added and replaced", async () => {
  const { namedNode, literal, quad } = DataFactory;
  const changing = await startEndpoint([quad(namedNode("urn:x:a"), namedNode("urn:x:p"), literal("1"))]);
  onTestFinished(changing.stop);
  changing.load('<urn:x:a> <urn:x:p> "2" .');
  expect(await column(changing.url, { query: OBJECTS })).toEqual(["1", "2"]);
  changing.replace('<urn:x:a> <urn:x:p> "3" .');
  expect(await column(changing.url, { query: OBJECTS })).toEqual(["3"]);
});
