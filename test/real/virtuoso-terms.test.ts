import { afterAll, beforeAll, expect, test } from "vitest";
import { EX, facts, useGateway } from "../support/scene.ts";
import { startVirtuoso, type Virtuoso } from "../support/virtuoso.ts";

const { profile } = useGateway();
let virtuoso: Virtuoso;
beforeAll(async () => {
  virtuoso = await startVirtuoso({ maxRows: 100 });
});
afterAll(() => virtuoso.stop());

const load = async (turtle: string) => [
  { url: await virtuoso.load(`@prefix : <${EX}> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . ${turtle}`) },
];
const AGREE = "A = B :- :p(X, A), :q(X, B).";
const SUBJECTS = "SELECT ?s { ?s :p ?o }";

test("terms are compared as RDF compares them", async () => {
  const sources = await load(`
    :strings :p "a" ; :q "a"^^xsd:string .      :booleans :p true ; :q "1"^^xsd:boolean .
    :doubles :p 1.23456789e0 ; :q 1.23456789e0 . :years :p "-0100"^^xsd:gYear ; :q "-0100"^^xsd:gYear .
    :kinds :p 1 ; :q true .  :ninth-digit :p 1.23456789e0 ; :q 1.23456788e0 .  :last-digit :p 0.3e0 ; :q 0.30000000000000004e0 .`);
  for (const constraint of [AGREE, ":q(X, A) :- :p(X, A)."]) {
    expect(await (await profile(sources, constraint)).rows("SELECT ?s ?o { ?s :p ?o }")).toEqual([
      "booleans true",
      "doubles 1.23456789",
      "strings a",
      "years -0100",
    ]);
  }
});

test("an IRI that no query can spell is checked like any other", async () => {
  const sources = await load(":a :p <urn:a%zz> ; :q <urn:a%zz> . :b :p <urn:a%zz> ; :q :c . :c :p :c ; :q :c .");
  const client = await profile(sources, ":q(X, A) :- :p(X, A).");
  expect(await client.rows(SUBJECTS, { strategy: "auxiliary" })).toEqual(["a", "c"]);
});

test("each kind of node is told from the others", async () => {
  const sources = await load(':iri :p :o . :blank :p [] . :text :p "o" . :number :p 1 .');
  const kinds = {
    BlankNodeOrIRI: ["blank", "iri"],
    BlankNodeOrLiteral: ["blank", "number", "text"],
    IRIOrLiteral: ["iri", "number", "text"],
  };
  for (const [kind, expected] of Object.entries(kinds)) {
    const constraints = `@prefix : <${EX}> . @prefix sh: <http://www.w3.org/ns/shacl#> .
      :S sh:targetSubjectsOf :p ; sh:property [ sh:path :p ; sh:nodeKind sh:${kind} ] .`;
    const client = await profile(sources, "", { constraints, language: "shacl" });
    for (const strategy of ["auto", "auxiliary"]) expect(await client.rows(SUBJECTS, { strategy })).toEqual(expected);
  }
});

test("constants in constraints match what they mean, and no more", async () => {
  const sources = await load(
    `:a :p true . :b :p 1 . :c :p "x"^^xsd:string . :d :p 1.50 . :e :p 1.23456789e0 . :f :p 1.23456788e0 .`,
  );
  const client = await profile(
    sources,
    ["true", '"x"', "1.50", "1.23456789e0"].map((value) => `! :- :p(X, ${value}).`).join("\n"),
  );
  expect(await client.rows(SUBJECTS)).toEqual(["b", "f"]);
});

test("the year before 0 is told from the year 0", async () => {
  const years = ["-0001", "0000"].map((year) => `"${year}"^^xsd:gYear`);
  const sources = await load(
    `:a :p ${years[0]} ; :q ${years[0]} . :b :p ${years[1]} . :c :p ${years[0]} ; :q ${years[1]} . :d :p :a, 1.5e0, "0000" .`,
  );
  const client = await profile(sources, AGREE);
  expect(await client.rows("SELECT ?s ?o { ?s :p ?o }")).toEqual(["a -0001", "b 0000", "d 0000", "d 1.5", "d a"]);
  const asked = (year: string) =>
    client.rows(`SELECT ?s { ?s :p ${year.replace("xsd:gYear", "<http://www.w3.org/2001/XMLSchema#gYear>")} }`);
  expect(await Promise.all(years.map(asked))).toEqual([["a"], ["b"]]);
});

test("keys keep their meaning beside a repeated variable, and beside a double", async () => {
  const client = await profile(
    await load(":a a :C ; :p :a, 0.5e0 ; :q :b . :b :p :c ; :q :a, 1.5e0 . :c :p :a ; :q :b ."),
    ":C(X) :- :r(X, Y). ! :- :q(X, X).",
  );
  expect(await client.rows("SELECT DISTINCT ?s { ?s :q ?o FILTER EXISTS { ?s :p ?s . :a a :C } }")).toEqual(["a"]);
  expect(await client.rows("SELECT ?s { ?s :p ?s . :a a :C FILTER(STRLEN(STR(?s)) > 1) ?s :q ?o }")).toEqual(["a"]);
  const pairs = "VALUES (?p ?s) { (:p :a) (:q :b) (:q :c) }";
  expect(await client.rows(`SELECT ?s ?o { ${pairs} ?s ?p ?o }`)).toEqual(["a 0.5", "a a", "b 1.5", "b a", "c b"]);
});

test("a blank subject is no IRI", async () => {
  const client = await profile(await load(":a :p :b . [] :p :c ."), "! :- :p(X, Y), :q(X, Y).");
  expect(await client.rows("SELECT ?o { ?s :p ?o FILTER(isIRI(?s)) }")).toEqual(["b"]);
  expect(await client.rows("SELECT ?o { ?s :p ?o FILTER(!isIRI(?s)) }")).toEqual(["c"]);
});

test("ASK, booleans and predefined prefixes come out in standard form", async () => {
  const client = await profile(await load(":a :p true ; a :C ."), ":C(X) :- :q(X, Y).");
  expect(await client.rows("ASK { :a :p ?o }")).toEqual(["true"]);
  expect(await client.rows("ASK { :b :p ?o }")).toEqual(["false"]);
  const { json } = await client.send("SELECT ?o { ?s :p ?o ; rdf:type :C }");
  expect(json.results).toEqual({
    bindings: [{ o: { type: "literal", value: "true", datatype: "http://www.w3.org/2001/XMLSchema#boolean" } }],
  });
});

test.for(["", AGREE])(
  "answers past the cap are whole, sorted or as a graph, with constraints %j",
  async (constraints) => {
    const client = await profile(await load(facts(345, (i) => `:s${i} :p ${i} .`)), constraints);
    expect(await client.list("SELECT ?o { ?s :p ?o } ORDER BY DESC(?o)")).toEqual(
      Array.from({ length: 345 }, (_, i) => String(344 - i)),
    );
    expect(await client.rows("SELECT ?o { ?s :p ?o } ORDER BY ?o OFFSET 343")).toEqual(["343", "344"]);
    const { text } = await client.send("CONSTRUCT WHERE { ?s :p ?o }", { format: "ntriples" });
    expect(new Set(text.trim().split("\n")).size).toBe(345);
  },
);

test("its own functions still filter", async () => {
  const client = await profile(await load(':a :p "x" . :b :p "xy" . :c :p "xyz" ; :q 1 .'), AGREE);
  expect(await client.rows("SELECT ?s { ?s :p ?o FILTER(<bif:length>(?o) > 1) }")).toEqual(["b"]);
});

test("named graphs are validated one by one", async () => {
  const [first, second] = [await load(":g1 :in 1 ; :also 2 ."), await load(":g2 :in 1 . :g1 :also 1 .")];
  const client = await profile([{ url: first[0].url.split("?")[0] }], "A = B :- :in(X, A), :also(X, B).");
  expect(await client.rows("SELECT ?g ?s { GRAPH ?g { ?s :in ?o } }")).toEqual([`${second[0].url.split("=")[1]} g2`]);
});
