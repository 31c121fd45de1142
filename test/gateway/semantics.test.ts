import { describe, expect, test } from "vitest";
import { SEMANTICS } from "../support/random/repairs.ts";
import { type Client, EX, endpoint, facts, standIn, times, useGateway } from "../support/scene.ts";
import { PREFIXES } from "../support/shacl/shapes.ts";
import { capped } from "../support/stand-in.ts";

const { profile } = useGateway();

const ONE_OFFICE = "[one-office] A = B :- :office(X, A), :office(X, B).";
const OFFICES = ":ann :office :o1, :o2 . :bob :office :o3 . :o1 :in :north . :o2 :in :north . :o3 :in :south .";
const views = (text: string) => ({ views: `@prefix : <${EX}>\n${text}` });

/** The rows under IAR, ICR, AR and brave. */
const under = async (client: Client, query: string, parameters = {}) =>
  (await Promise.all(SEMANTICS.map((semantics) => client.rows(query, { semantics, ...parameters })))).map(String);

async function refusal(client: Client, query: string, status: number, detail: RegExp, route?: string) {
  const reply = await client.send(query, { semantics: "ar" }, route);
  expect([reply.status, JSON.parse(reply.text).detail]).toEqual([status, expect.stringMatching(detail)]);
}

test("each semantics adds answers to the one before", async () => {
  const client = await profile([await endpoint(OFFICES)], ONE_OFFICE, views(":Staff(X) :- :office(X, Y)."));
  expect(await under(client, "SELECT * { ?x a :Staff }")).toEqual(["bob", "ann,bob", "ann,bob", "ann,bob"]);
  expect(await under(client, "SELECT ?x { ?x :office/:in :north }")).toEqual(["", "", "ann", "ann"]);
  expect(await under(client, "SELECT ?o { :ann :office ?o }")).toEqual(["", "", "", "o1,o2"]);
  expect(await under(client, "ASK { :ann :office [] }")).toEqual(["false", "false", "true", "true"]);
  expect(await under(client, "ASK { :ann :office :o1, :o2 }")).toEqual(["false", "false", "false", "false"]);

  const inDlgp = async (query: string) =>
    (await client.send("", { query, semantics: "ar", format: "csv" })).text.split("\r\n")[1];
  expect(await under(client, "ASK { :o1 :in [] }")).toEqual(times(4, () => "true"));
  expect(await inDlgp("?(X) :- :office(X, O), :in(O, :north).")).toBe(`${EX}ann`);
  expect(await inDlgp("? :- :office(X, O), :ann = :bob.")).toBe("false");
});

test("the answer is a set, which filters and expressions help to make, and which is then ordered and cut", async () => {
  const client = await profile([await endpoint(`${OFFICES} :cy :office :o1 .`)], ONE_OFFICE);
  const ar = (query: string) => client.list(query, { semantics: "ar" });
  expect(await ar("SELECT ?w { ?x :office ?o . ?o :in ?w } ORDER BY DESC(?w)")).toEqual(["south", "north"]);
  expect(await ar("SELECT ?w { ?o :in ?w } ORDER BY ?w")).toEqual(["north", "south"]);
  expect(await ar("SELECT ?x { ?x :office ?o FILTER(?o != :o2) } ORDER BY ?x")).toEqual(["bob", "cy"]);
  expect(await ar("SELECT ?x { VALUES ?o { :o1 :o2 } ?x :office ?o } ORDER BY ?x")).toEqual(["ann", "cy"]);
  expect(await ar("SELECT (isIRI(?o) AS ?named) { :ann :office ?o }")).toEqual(["true"]);
  expect(await ar("SELECT ?text { :ann :office ?o BIND(STR(?o) AS ?text) }")).toEqual([]);
  expect(await ar("SELECT ?x ?o { ?x :office ?o } ORDER BY ?x LIMIT 1 OFFSET 1")).toEqual(["cy o1"]);
});

test("a set that holds a smaller conflict is none, wherever that one lies", async () => {
  const constraints =
    "! :- :A(X), :B(X), :C(X). ! :- :B(X), :C(X), :kind(X, K). ! :- :B(X), :C(X). ! :- :D(X). ! :- :D(X), :A(X).";
  const client = await profile([await endpoint(":x a :A, :B ."), await endpoint(":x a :C, :D .")], constraints);
  expect(await client.rows("ASK { :x a :A }")).toEqual(["false"]);
  expect(await under(client, "SELECT ?c { :x a ?c }")).toEqual(["A", "A", "A", "A,B,C"]);
  expect(await under(client, "ASK { :x a :A }")).toEqual(["true", "true", "true", "true"]);
});

test("a fact that a positive constraint drops is in no answer and no conflict", async () => {
  const client = await profile(
    [await endpoint(":ann :office :o1, :o9 . :o1 :in :north .")],
    ":in(O, W) :- :office(X, O).",
  );
  const added = { constraints: ONE_OFFICE };
  expect(await client.rows("SELECT ?o { :ann :office ?o }", added)).toEqual([]);
  expect(await under(client, "SELECT ?o { :ann :office ?o }", added)).toEqual(["o1", "o1", "o1", "o1"]);
});

test("what the views state by themselves holds in every repair", async () => {
  const client = await profile(
    [await endpoint(OFFICES)],
    ONE_OFFICE,
    views(":office(:ann, :o1). :office(:cy, :o1). :office(:cy, :o2)."),
  );
  expect(new Set(await under(client, "SELECT * { ?x :office ?o }"))).toEqual(new Set(["ann o1,bob o3,cy o1,cy o2"]));
});

test("FROM chooses the facts that may clash", async () => {
  const source = await endpoint(":g1 { :ann :office :o1 } :g2 { :ann :office :o2 }", { separateGraphs: true });
  const client = await profile([source], ONE_OFFICE);
  expect(await under(client, "SELECT ?o FROM :g1 { :ann :office ?o }")).toEqual(["o1", "o1", "o1", "o1"]);
  expect(await under(client, "SELECT ?o FROM :g1 FROM :g2 { :ann :office ?o }")).toEqual(["", "", "", "o1,o2"]);
});

test("conflicts are followed through blank nodes", async () => {
  const data =
    '[] :name "Ann" ; :office [ :in :north ], [ :in :north ] . [] :name "Bob" ; :office [ :in :north ], [ :in :south ] .';
  const client = await profile([await endpoint(data), await endpoint(OFFICES)], ONE_OFFICE);
  expect(await under(client, "SELECT ?n { [] :name ?n ; :office/:in :north }")).toEqual(["", "", "Ann", "Ann,Bob"]);
});

describe("other constraint languages", () => {
  const STAFF = ":ann a :Staff ; :office :o1, :o2 . :bob a :Staff ; :office :o3 . :cy :office :o1, :o2 .";
  const withShape = async (shape: string) =>
    profile([await endpoint(`${PREFIXES} :Staff rdfs:subClassOf :Person . ${STAFF}`)], "", {
      constraints: `${PREFIXES} :S sh:targetClass :Person ; sh:property [ sh:path :office ; ${shape} ] .`,
    });

  test("a SHACL shape's conflict holds the fact that makes the node a target", async () => {
    const client = await withShape("sh:maxCount 1");
    expect(await under(client, "SELECT ?x { ?x :office [] }")).toEqual([
      "bob,cy",
      "bob,cy",
      "ann,bob,cy",
      "ann,bob,cy",
    ]);
    expect(await under(client, "SELECT ?x { ?x a :Staff }")).toEqual(["bob", "bob", "bob", "ann,bob"]);
  });

  test("tests on terms make conflicts, and shapes that read other facts narrow", async () => {
    const query = "SELECT ?x { ?x a :Staff }";
    expect(await under(await withShape('sh:pattern "o[13]"'), query)).toEqual(["bob", "bob", "bob", "ann,bob"]);
    expect(await under(await withShape("sh:minCount 2"), query)).toEqual(["ann", "ann", "ann", "ann"]);
    expect(await under(await withShape("sh:maxCount 1 ; sh:severity sh:Warning"), query)).toEqual(
      times(4, () => "ann,bob"),
    );
  });

  test("the facts that a shape forbids are in its conflicts", async () => {
    const source = await endpoint(
      `${PREFIXES} :Cat rdfs:subClassOf :Pet . :eve a :Staff, :Cat . :al a :Staff ; :boss :al ; :aide :al .`,
    );
    const client = await profile([source], "", {
      constraints: `${PREFIXES} :S sh:targetClass :Staff ; sh:not [ sh:class :Pet ] ; sh:property [ sh:path :boss ; sh:disjoint :aide ] .`,
    });
    expect(await under(client, "SELECT ?c { :eve a ?c }")).toEqual(["", "", "", "Cat,Staff"]);
    expect(await under(client, "ASK { :eve a [] }")).toEqual(["false", "false", "true", "true"]);
    expect(await under(client, "ASK { :al :aide :al }")).toEqual(["false", "false", "false", "true"]);
    expect(await under(client, "ASK { :al ?p :al }")).toEqual(["false", "false", "true", "true"]);
  });

  test("Wikidata's single-value makes conflicts", async () => {
    const uri = (name: string) => ({ type: "uri", value: `http://www.wikidata.org/${name}` });
    const born = `<${uri("prop/direct/P19").value}>`;
    const row = { statement: uri("entity/statement/P19-a"), constraint_type: uri("entity/Q19474404") };
    const saved = {
      head: { vars: [...Object.keys(row), "pq_qualifiers", "object_val"] },
      results: { bindings: [row] },
    };
    const client = await profile([await endpoint(`:ann ${born} :a, :b . :bob ${born} :a .`)], "", {
      constraints: JSON.stringify(saved),
    });
    const query = `SELECT ?x { ?x ${born} [] }`;
    expect(await under(client, query)).toEqual(["bob", "bob", "ann,bob", "ann,bob"]);
  });

  test("OWL's disjointness reaches stated facts through the ontology", async () => {
    const head = `${PREFIXES} @prefix owl: <http://www.w3.org/2002/07/owl#> .`;
    const client = await profile([await endpoint(":eve :teaches :db ; a :Fresher . :al :teaches :ai .")], "", {
      ontology: `${head} :teaches rdfs:domain :Teacher . :Fresher rdfs:subClassOf :Student .
        :Teacher rdfs:subClassOf :Person . :Student rdfs:subClassOf :Person .`,
      constraints: `${head} :Teacher owl:disjointWith :Student .`,
      language: "owl",
    });
    expect(await under(client, "SELECT * { ?x a :Person }")).toEqual(["al", "al,eve", "al,eve", "al,eve"]);
    expect(await under(client, "SELECT ?c { ?x :teaches ?c }")).toEqual(["ai", "ai", "ai", "ai,db"]);
  });
});

describe("what is fetched", () => {
  const MANY = facts(3000, (i) => `:p${i} :office :a${i} ${i % 3 === 0 ? `, :b${i}` : ""} .`);
  const analysis = async (client: Client, query: string) =>
    (await client.plan(query, { semantics: "ar", analyze: "yes" })).analysis;
  const rowsFetched = ({ requests }: { requests: { purpose: string; rows: number }[] }) =>
    requests.reduce((sum, { purpose, rows }) => sum + (purpose === "probe" ? 0 : rows), 0);

  test("is near the candidates, in batches, and then cached", async () => {
    const client = await profile([await endpoint(MANY)], ONE_OFFICE);
    expect(rowsFetched(await analysis(client, "ASK { :p3 :office [] }"))).toBeLessThan(10);
    expect(rowsFetched(await analysis(client, "SELECT ?x { ?x :office [] } LIMIT 5"))).toBeLessThan(1000);
    const all = await analysis(client, "SELECT ?x { ?x :office [] }");
    expect([all.rows, all.requests.length < 10]).toEqual([3000, true]);
    expect((await analysis(client, "SELECT ?x { ?x :office [] }")).requests).toEqual([]);
  });

  test("is no more than a page needs, and pages line up", async () => {
    const client = await profile([await endpoint(MANY)], ONE_OFFICE);
    const { used } = await analysis(client, "SELECT * { ?x :office ?o } ORDER BY ?o LIMIT 3");
    expect(used.rows).toBeLessThan((await analysis(client, "SELECT * { ?x :office ?o }")).used.rows / 2);
    for (const order of ["", "ORDER BY DESC(?o)"]) {
      const page = (slice: string) => client.list(`SELECT * { ?x :office ?o } ${order} ${slice}`, { semantics: "iar" });
      const pages = [...(await page("LIMIT 7")), ...(await page("LIMIT 393 OFFSET 7"))];
      expect([pages, new Set(pages).size]).toEqual([await page("LIMIT 400"), 400]);
    }
  });

  test("is whole, though the source caps its answers", async () => {
    const source = await standIn(MANY);
    source.behave(capped(1000));
    const client = await profile([source], ONE_OFFICE);
    expect(await client.rows("SELECT * { ?x :office ?o }", { semantics: "iar" })).toHaveLength(2000);
  });

  test("shows in the plan", async () => {
    const client = await profile([await endpoint(OFFICES)], `${ONE_OFFICE} [placed] :in(O, W) :- :office(X, O).`);
    expect(await client.plan("SELECT * { ?x :office ?o }", { semantics: "ar", strategy: "auxiliary" })).toMatchObject({
      semantics: "ar",
      evaluatedAt: "gateway",
      checks: [{ constraint: "placed" }],
      conflicts: [{ constraint: "one-office", queries: [{ keys: ["?X"] }] }],
    });
    const untouched = await client.plan("SELECT ?w { ?o :in ?w }", { semantics: "ar" });
    expect(untouched).toMatchObject({ evaluatedAt: "source", conflicts: [] });
    expect(untouched.queries[0].sparql).toMatch(/^SELECT DISTINCT/m);
  });
});

test("other forms are refused by name", async () => {
  const source = await endpoint(OFFICES);
  const client = await profile([source], ONE_OFFICE);
  const forms = {
    CONSTRUCT: "CONSTRUCT WHERE { ?x :office ?o }",
    DESCRIBE: "DESCRIBE :ann",
    OPTIONAL: "SELECT * { ?x :office ?o OPTIONAL { ?o :in ?w } }",
    MINUS: "SELECT * { ?x :office ?o MINUS { ?o :in ?w } }",
    UNION: "SELECT * { { ?x :office ?o } UNION { ?o :in ?w } }",
    "NOT EXISTS": "ASK { ?x :office ?o FILTER NOT EXISTS { ?o :in ?w } }",
    path: "SELECT * { ?x :in+ ?o }",
    subquery: "SELECT * { { SELECT ?x { ?x :office ?o } } }",
    GRAPH: "SELECT * { GRAPH ?g { ?x :office ?o } }",
    SERVICE: `SELECT * { SERVICE <${source.url}> { ?x :office ?o } }`,
    COUNT: "SELECT (COUNT(*) AS ?n) { ?x :office ?o }",
    "GROUP BY": "SELECT ?x { ?x :office ?o } GROUP BY ?x",
    RAND: "SELECT * { ?x :office ?o FILTER(RAND() < 0.5) }",
    "ORDER BY \\?o": "SELECT ?x { ?x :office ?o } ORDER BY ?o",
  };
  for (const [name, query] of Object.entries(forms))
    for (const route of ["sparql", "plan"])
      await refusal(client, query, 400, new RegExp(`semantics=ar .*${name}`), route);
  await refusal(client, "SELECT * { ?x :office ?o }", 400, /semantics=ar.*\/repairs/, "rejected");
});

test("a fact with too many derivations is refused", async () => {
  const ladder = facts(22, (i) => `:n${i} :next :l${i}, :r${i} . :l${i} :next :n${i + 1} . :r${i} :next :n${i + 1} .`);
  const reach = views(":reaches(X, Y) :- :next(X, Y). :reaches(X, Z) :- :next(X, Y), :reaches(Y, Z).");
  const client = await profile([await endpoint(ladder)], "! :- :next(X, Y), :Closed(Y).", reach);
  await refusal(client, "ASK { :n0 :reaches :n22 }", 422, /ways to derive/);
});

test("a component past the budget is refused with its constraint and size", async () => {
  const client = await profile([await endpoint(facts(2000, (i) => `:ann :office :o${i} .`))], ONE_OFFICE);
  await refusal(client, "ASK { :ann :office :o1 }", 422, /1,999 facts match the constraint "one-office" in over/);
});
