import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { endpoint, facts, standIn, times, useGateway } from "../support/scene.ts";
import { type Behaviour, capped } from "../support/stand-in.ts";

const { profile } = useGateway();

const DATA = facts(345, (i) => `:s${i} :p ${i % 7} ; a :Thing .`);
const ALL = "SELECT ?s ?o { ?s :p ?o }";
const EXPECTED = times(345, (i) => `s${i} ${i % 7}`).sort();
const CONSTRAINT = ":Thing(X) :- :p(X, Y).";

/** Without ORDER BY, an engine owes no order, and this one keeps none. */
const shuffling: Behaviour = (exchange) => {
  const offset = Number(/OFFSET (\d+)/.exec(exchange.query)?.[1] ?? 0);
  const query =
    offset && !exchange.query.includes("ORDER BY")
      ? exchange.query.replace(/LIMIT/, "ORDER BY DESC(?o) LIMIT")
      : exchange.query;
  return capped(100)({ ...exchange, truth: () => exchange.truth(query).catch(() => exchange.truth()) });
};

const refusing =
  (refuses: (query: string) => boolean): Behaviour =>
  (exchange) =>
    refuses(exchange.query)
      ? exchange.fail(500, "SR353: Sorted TOP clause specifies more than 100 rows to sort.")
      : capped(100)(exchange);

describe.for([
  ["says so", capped(73, true)],
  ["says nothing", capped(100)],
  ["keeps no order", shuffling],
  [
    "refuses OFFSET without LIMIT, and after its own ORDER BY",
    refusing((query) => /ORDER BY[^}]*OFFSET/.test(query) || (/OFFSET/.test(query) && !/LIMIT/.test(query))),
  ],
  ["refuses OFFSET wherever there is an ORDER BY", refusing((query) => /ORDER BY.*OFFSET/s.test(query))],
] as const)("a source that caps its answers and %s", ([, behaviour]) => {
  test.for([
    ["", "auto"],
    [CONSTRAINT, "inline"],
    [CONSTRAINT, "auxiliary"],
  ])("loses and doubles no row with %j under %s", async ([constraints, strategy]) => {
    const source = await standIn(DATA);
    const client = await profile([source], constraints);
    source.behave(behaviour);
    expect(await client.rows(ALL, { strategy })).toEqual(EXPECTED);
    expect(await client.rows("SELECT ?o { ?s :p ?o }", { strategy })).toEqual(times(345, (i) => `${i % 7}`).sort());
    expect(await client.list("SELECT ?o { ?s :p ?o } ORDER BY DESC(?o) OFFSET 40", { strategy })).toEqual(
      times(345, (i) => `${i % 7}`)
        .sort()
        .reverse()
        .slice(40),
    );
  });
});

test("any cap, OFFSET and LIMIT give what the engine gives uncapped", async () => {
  const source = await standIn(DATA);
  const [client, direct] = [await profile([source], "", { cacheSeconds: 0 }), await profile([await endpoint(DATA)])];
  const slices = fc.record({
    cap: fc.integer({ min: 20, max: 360 }),
    offset: fc.nat(350),
    limit: fc.nat(400),
    sorted: fc.boolean(),
  });
  const property = fc.asyncProperty(slices, async ({ cap, offset, limit, sorted }) => {
    source.behave(capped(cap, true));
    const query = `${ALL} ${sorted ? "ORDER BY ?o" : ""} LIMIT ${limit} OFFSET ${offset}`;
    const [rows, expected] = [await client.list(query), await direct.list(query)];
    expect(new Set(rows.filter((row) => EXPECTED.includes(row))).size).toBe(expected.length);
    expect(rows.map((row) => sorted && row.at(-1))).toEqual(expected.map((row) => sorted && row.at(-1)));
  });
  await fc.assert(property, { numRuns: 40, seed: 112 });
});

test("a round answer that is whole costs one more request", async () => {
  const source = await endpoint(facts(100, (i) => `:s${i} :p 1 .`));
  expect(await (await profile([source])).rows(ALL)).toHaveLength(100);
  expect(source.requests).toHaveLength(2);
});

test.for(["auto", "simple"])("pageSize covers a cap that nothing would give away, with %s queries", async (queries) => {
  const source = await standIn(DATA);
  const client = await profile([source], "", {}, { pageSize: 73, queries });
  source.behave(capped(73));
  expect(await client.rows(ALL)).toEqual(EXPECTED);
});

test("a graph whose solutions were capped is not taken for whole", async () => {
  const source = await standIn(DATA);
  const client = await profile([source]);
  source.behave((exchange) =>
    /CONSTRUCT|DESCRIBE/.test(exchange.query)
      ? exchange.fail(200, "<a:s> <a:p> <a:o> .", { "Content-Type": "application/n-triples" })
      : capped(100)(exchange),
  );
  const lines = async (query: string) =>
    (await client.send(query, { format: "ntriples" })).text.trim().split("\n").length;
  expect([await lines("CONSTRUCT { :all :has ?o } { ?s :p ?o }"), await lines("DESCRIBE ?s { ?s :p ?o }")]).toEqual([
    7, 690,
  ]);
});

test("a column that differs from page to page does not double rows", async () => {
  const source = await standIn(DATA);
  const client = await profile([source]);
  source.behave(capped(100));
  const rows = await client.rows("SELECT ?s (RAND() AS ?r) { ?s :p ?o } ORDER BY ?s LIMIT 150");
  expect(new Set(rows.map((row) => row.split(" ")[0])).size).toBe(150);
});

test("a capped graph is fetched as solutions", async () => {
  const source = await standIn(DATA);
  const client = await profile([source]);
  source.behave((exchange) =>
    exchange.query.includes("CONSTRUCT")
      ? exchange.fail(
          200,
          facts(100, (i) => `<a:s${i}> <a:p> "0" .`),
          { "Content-Type": "application/n-triples" },
        )
      : capped(100)(exchange),
  );
  const { text } = await client.send("CONSTRUCT WHERE { ?s :p ?o }", { format: "ntriples" });
  expect(text.trim().split("\n")).toHaveLength(345);
});

test.for(["", CONSTRAINT])("a cap that cannot be got round is an error, with constraints %j", async (constraints) => {
  const source = await standIn(DATA);
  const client = await profile([source], constraints);
  source.behave((exchange) =>
    capped(100, true)({ ...exchange, truth: () => exchange.truth(exchange.query.replace(/OFFSET \d+/, "")) }),
  );
  expect((await client.send(ALL)).json).toMatchObject({
    status: 502,
    detail: expect.stringMatching(/cuts its answers short/),
  });
});
