import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith, serving, winnow } from "../support/command.ts";
import { csvRows } from "../support/http.ts";
import { endpoint } from "../support/scene.ts";
import { environmentFor, PLACES } from "../support/store.ts";

const PREFIXES = "@prefix ex: <http://example.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> .";
const FILES = {
  "shop.trig": `${PREFIXES} ex:pen a ex:Item ; ex:price 2.50 . ex:ink a ex:Item ; ex:price 2.5 .
    ex:old { ex:pen ex:says <<( ex:ink ex:price 3 )>>, "hi"@en--ltr }`,
  "prices.ttl": `${PREFIXES} ex:Priced sh:targetClass ex:Item ; sh:property [ sh:path ex:price ; sh:pattern "[.]..$" ] .`,
  "people.ttl": `${PREFIXES} ex:Named sh:targetClass ex:Person ; sh:property [ sh:path ex:price ; sh:minCount 1 ] .`,
  "empty.nt": "# nothing\n",
  "prices.rq": "SELECT ?x ?price { ?x ex:price ?price }",
};

test.for(PLACES)("check, query and serve agree on a file in %s, and keep its spelling", async (place) => {
  const options = { cwd: folderWith(FILES), env: environmentFor(place) };
  const given = ["shop.trig", "--constraints", "prices.ttl"];
  const [checked, queried, { url, output }] = await Promise.all([
    winnow(["check", ...given, "--json"], options),
    winnow(["query", ...given, "--query", "prices.rq"], options),
    serving(["serve", ...given], options),
  ]);
  const report = JSON.parse(checked.stdout);
  expect(report).toMatchObject({ violations: 1, facts: 6, warnings: [] });
  expect(Object.values(report.lookedAt)).toEqual([4]);
  expect(queried).toEqual({ code: 0, stderr: "", stdout: "?x\t?price\n<http://example.org/pen>\t2.50\n" });
  expect(await csvRows(`${url}/sparql`, FILES["prices.rq"])).toEqual(["http://example.org/pen,2.50"]);
  expect(await csvRows(`${url}/sparql`, "SELECT ?o { GRAPH ex:old { ?s ex:says ?o } }")).toHaveLength(2);

  const own = /http:\S+(?= \(shop)/.exec(output.stdout)?.[0] as string;
  expect(await csvRows(own, "SELECT (COUNT(*) AS ?n) { ?s ex:price ?o ; rdf:type ?c }")).toEqual(["2"]);
  expect(await csvRows(own, "SELECT (COUNT(*) AS ?n) FROM ex:old { ?s ?p ?o }")).toEqual(["2"]);
});

test("check warns of all that it did not look at, and fails for that when asked to", async () => {
  const cwd = folderWith(FILES);
  const given = ["check", "shop.trig", "empty.nt", "--constraints", "people.ttl", "prices.ttl"];
  const [lax, strict] = await Promise.all([winnow(given, { cwd }), winnow([...given, "--fail-on-warning"], { cwd })]);
  expect([lax.code, strict.code]).toEqual([0, 1]);
  expect(lax.stderr).toContain("empty.nt holds no triples");
  expect(lax.stderr).toContain("prices.ttl holds SHACL shapes, but is read as data");
  expect(lax.stderr).toContain("1 constraint looked at no fact: ex:Named/");
  expect(lax.stdout).toContain("Read 10 facts. No violations");
});

test("query joins files with endpoints, and writes a file only when the answer is whole", async () => {
  const cwd = folderWith(FILES);
  const { url } = await endpoint(":pen :maker :acme .");
  const query = (...args: string[]) => winnow(["query", "shop.trig", ...args], { cwd });
  const [joined, graph, failed, input, unfit] = await Promise.all([
    query(url, "-q", "SELECT ?m ?p { ?x ex:maker ?m ; ex:price ?p }", "-o", "out.csv.gz"),
    query("-q", "CONSTRUCT WHERE { ex:ink a ?c }", "--format", "ntriples"),
    query("http://127.0.0.1:1/sparql", "-q", "prices.rq", "-o", "none.parquet"),
    query("-q", "prices.rq", "-o", "shop.trig"),
    query("-q", "prices.rq", "--format", "turtle"),
  ]);
  expect(joined.code).toBe(0);
  expect(gunzipSync(readFileSync(join(cwd, "out.csv.gz"))).toString()).toBe("m,p\r\nhttp://example.org/acme,2.50\r\n");
  expect(graph.stdout).toMatch(/^<http:\/\/example.org\/ink> <\S+#type> <http:\/\/example.org\/Item> \.\n$/);
  expect([failed.code, existsSync(join(cwd, "none.parquet"))]).toEqual([2, false]);
  expect(input.stderr).toContain("which is never changed");
  expect(unfit.stderr).toContain("cannot be written as turtle");
});
