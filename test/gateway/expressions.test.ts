import { expect, test } from "vitest";
import { endpoint, times, useGateway } from "../support/scene.ts";

// What the gateway computes itself, where Oxigraph alone would be wrong, slow or brought down.

const { profile } = useGateway();
const local = async () => profile([await endpoint(":a :p 7 .")], "", {}, { queries: "simple" });

test.for([
  ["0 * 1.5", "0"],
  ["0 / 2.5", "0"],
  ["1 / 0", "-"],
  ["(1 / 3) * 0.5", "0.1666666666666666665"],
  ["12345678901234567890 + 1", "12345678901234567891"],
  ["0.1234567890123456789 > 0.1234567890123456788", "true"],
  ["1.5e0 * 2", "3"],
  ["1 = 1.0 && :a != 1 && !(:a = :b)", "true"],
  ["?unbound < 1 || true", "true"],
  ["?unbound < 1 && true", "-"],
  ["NOW() = NOW()", "true"],
  [`${"REPLACE(".repeat(40)}"a"${', "a", "b")'.repeat(40)}`, "b"],
])("%s is %s", async ([expression, value]) => {
  expect(await (await local()).rows(`SELECT (${expression} AS ?v) {}`)).toEqual([value]);
});

test("numbers stay in order among other literals", async () => {
  const client = await local();
  const values =
    'VALUES (?g ?o) { (:a 2) (:b "15") (:a 10) (:a 12345678901234567891) (:a 12345678901234567890) (:a 2.5e0) (:b "1"@en) }';
  expect(await client.list(`SELECT ?o { ${values} } ORDER BY ?o`)).toEqual([
    "2",
    "2.5e0",
    "10",
    "12345678901234567890",
    "12345678901234567891",
    "1",
    "15",
  ]);
  expect(await client.rows(`SELECT ?g (MIN(?o) AS ?least) (MAX(?o) AS ?most) { ${values} } GROUP BY ?g`)).toEqual([
    "a 2 12345678901234567891",
    "b 1 15",
  ]);
});

test("dates sort by value, and ties go to the next key", async () => {
  const dates = ['"2020-01-01T12:00:00Z"', '"2020-01-01T13:00:00+02:00"', '"2020-01-01T11:00:00Z"'].map(
    (date, index) => `(${date}^^xsd:dateTime ${index})`,
  );
  const query = `PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> SELECT ?i { VALUES (?d ?i) { ${dates.join(" ")} } } ORDER BY ?d DESC(?i)`;
  expect(await (await local()).list(query)).toEqual(["2", "1", "0"]);
});

test("other values sort as Oxigraph compares them", async () => {
  const rows = ["PT2H", "PT90M", "PT60M", "PT1H"].map(
    (text, index) => `("${text}"^^<http://www.w3.org/2001/XMLSchema#dayTimeDuration> ${index})`,
  );
  expect(await (await local()).list(`SELECT ?i { VALUES (?d ?i) { ${rows.join(" ")} } } ORDER BY ?d DESC(?i)`)).toEqual(
    ["3", "2", "1", "0"],
  );
});

test("aggregates take zeros, doubles and IRIs", async () => {
  const query =
    'SELECT (SUM(?o * 1.5) AS ?s) (AVG(?o + 0e0) AS ?a) (GROUP_CONCAT(?n; SEPARATOR="+") AS ?c) { VALUES (?o ?n) { (0 <a:x>) (2 3) } }';
  expect(await (await local()).rows(query)).toEqual(["3 1 a:x+3"]);
});

test("BNODE gives each solution its own node", async () => {
  const branch = '{ VALUES ?i { 1 2 } BIND(BNODE("a") AS ?b) }';
  expect(await (await local()).rows(`SELECT (COUNT(DISTINCT ?b) AS ?n) { ${branch} UNION ${branch} }`)).toEqual(["4"]);
});

test("VALUES with no row still has its variables", async () => {
  expect((await (await local()).send("SELECT * { VALUES ?z {} VALUES (?x ?y) {} }")).json.head).toEqual({
    vars: ["z", "x", "y"],
  });
});

test("a long list after IN harms neither the gateway nor an Oxigraph source", async () => {
  const list = times(9000, String).join(",");
  for (const client of [await local(), await profile([await endpoint(":a :p 7 .")])]) {
    expect(await client.rows(`SELECT ?s { ?s :p ?o FILTER(?o IN (${list})) }`)).toEqual(["a"]);
    expect(await client.rows(`SELECT ?s { ?s :p ?o FILTER(?o NOT IN (${list})) }`)).toEqual([]);
  }
});

test("a regular expression that cannot be compiled is an error, not an empty answer", async () => {
  const { json } = await (await local()).send(String.raw`ASK { FILTER(REGEX("aa", "(a)\\1")) }`);
  expect(json).toMatchObject({ status: 400, detail: expect.stringContaining("back-references") });
});
