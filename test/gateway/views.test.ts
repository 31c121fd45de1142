import { describe, expect, test } from "vitest";
import { caller } from "../support/http.ts";
import { STRATEGIES } from "../support/random/agreement.ts";
import { OWL_PREFIXES } from "../support/random/ontologies.ts";
import { type Client, EX, endpoint, useGateway } from "../support/scene.ts";

const { profile, gateway } = useGateway();

const PREFIX = `@prefix : <${EX}>\n`;

/** The columns, and then the sorted rows. */
async function ask(client: Client, query: string, parameters: Record<string, string> = {}): Promise<string[]> {
  const response = await fetch(client.url, {
    method: "POST",
    body: new URLSearchParams({ query, ...parameters }),
    headers: { Accept: "text/csv" },
  });
  const [head, ...rows] = (await response.text()).replaceAll(EX, "").trim().split("\r\n");
  return [head, ...rows.sort()];
}

describe.for(STRATEGIES)("%s", (strategy) => {
  test("the three-place worksFor is a view, under the EGD c_k", async () => {
    const staff = await endpoint(
      ":ann :memberOf :cs; :headOf :cs . :bob :memberOf :cs; :headOf :law . :cy :memberOf :law .",
    );
    const offices = await endpoint(":cs :partOf :tours . :law :partOf :orleans .");
    const client = await profile([staff, offices], "[c_k] Z = W :- worksFor(X, Y, Z), :headOf(X, W).", {
      views: `${PREFIX}worksFor(X, Y, Z) :- :memberOf(X, Z), :partOf(Z, Y).`,
    });
    expect(client.warnings).toEqual([]);
    expect(await ask(client, "?(X, Y, Z) :- worksFor(X, Y, Z).", { strategy })).toEqual([
      "X,Y,Z",
      "ann,tours,cs",
      "cy,orleans,law",
    ]);
    const constraints = "! :- worksFor(X, :orleans, Z).";
    expect(await ask(client, "?(X) :- worksFor(X, Y, Z).", { strategy, constraints })).toEqual(["X", "ann"]);
  });

  test("views make two vocabularies one, and a constraint holds across them", async () => {
    const sources = await Promise.all([
      endpoint(":ann :teaches :db . :bob :teaches :ai ."),
      endpoint(":java :taughtBy :cy . :db :taughtBy :ann . :ai :student :bob ."),
    ]);
    const views = `${PREFIX}:teacherOf(X, Y), :Teacher(X) :- :teaches(X, Y).
      :teacherOf(X, Y), :Teacher(X) :- :taughtBy(Y, X).
      :takes(X, Y) :- :student(Y, X).`;
    const client = await profile(sources, "! :- :teacherOf(X, Y), :takes(X, Y).", { views });
    expect(await client.rows("SELECT * { ?x a :Teacher; :teacherOf ?y }", { strategy })).toEqual(["ann db", "cy java"]);
  });
});

test("a view may be recursive, list its own facts, and share its name with a property", async () => {
  const source = await endpoint(":a :parent :b . :b :parent :c . :c :parent :a . :a :worksFor :cs .");
  const views = `${PREFIX}:ancestor(X, Y) :- :parent(X, Y).
    :ancestor(X, Z) :- :parent(X, Y), :ancestor(Y, Z).
    :campus(:cs, :blois). :code("CS", :cs, 1).
    :worksFor(X, C, D) :- :worksFor(X, D), :campus(D, C).`;
  const client = await profile([source], "", { views });
  expect(await client.rows("SELECT ?y { :a :ancestor ?y }")).toEqual(["a", "b", "c"]);
  expect(await ask(client, "?(X, C, N) :- :worksFor(X, C, D), :code(N, D, 1).")).toEqual(["X,C,N", "a,blois,CS"]);
  expect(await client.rows("SELECT * { ?x :worksFor ?y }")).toEqual(["a cs"]);
  expect(await client.rows("SELECT * { :a ?p :cs }")).toEqual(["worksFor"]);
});

test("a DLGP query gives distinct answers, with its constants and equalities", async () => {
  const client = await profile([await endpoint(":a :p :b, :c . :b :p :b .")]);
  expect(await ask(client, "?(X) :- :p(X, Y).")).toEqual(["X", "a", "b"]);
  expect(await ask(client, "% loops\n[q] ?(X, Y) :- :p(X, Y), X = Y.")).toEqual(["X,Y", "b,b"]);
  expect(await ask(client, '?(X, "k", Y, X) :- :p(X, Y), Y = :c.')).toEqual(["X,Column2,Y,Column4", "a,k,c,a"]);
  expect(await ask(client, "?(X) :- :p(X, Y), Y = :b, Y = :c.")).toEqual(["X"]);
  const holds = async (query: string) =>
    (await (await fetch(`${client.url}?${new URLSearchParams({ query })}`)).json()).boolean;
  expect([await holds("? :- :p(X, X)."), await holds("?() :- :p(:c, X).")]).toEqual([true, false]);
});

test("an ontology and views feed each other, and an existential names nobody", async () => {
  const ontology = `${OWL_PREFIXES}
    :Graduate rdfs:subClassOf :Person, [ owl:onProperty :takes; owl:someValuesFrom :Seminar ] .
    :Seminar rdfs:subClassOf :Course .
    :Student owl:equivalentClass :Pupil; owl:intersectionOf (:Person [ owl:onProperty :takes; owl:someValuesFrom :Course ]) .`;
  const source = await endpoint(":ann a :Graduate . :bob a :Person; :attends :db . :db a :Seminar . :cy a :Person .");
  const views = `${PREFIX}:takes(X, Y) :- :attends(X, Y). :discount(X, 10) :- :Pupil(X).`;
  const client = await profile([source], "", { ontology, views });
  expect(await client.rows("SELECT * { ?x :discount ?d }")).toEqual(["ann 10", "bob 10"]);
  expect(await client.rows("SELECT * { ?x :takes ?y }")).toEqual(["bob db"]);
});

test("a PUT lists every axiom that is not used, and sums them up in its warnings", async () => {
  const { url } = await endpoint(":a a :A .");
  const ranges = Array.from({ length: 12 }, (_, index) => `:p${index} rdfs:range xsd:date .`).join("\n");
  const ontology = `${OWL_PREFIXES} :A rdfs:subClassOf :B; rdfs:label "A"; owl:disjointWith :C . ${ranges}`;
  const { json } = await caller(gateway().url, gateway().adminToken)("PUT", "/profiles/unused", {
    sources: [{ url }],
    ontology,
  });
  expect(json.unusedAxioms).toHaveLength(13);
  expect(json.unusedAxioms).toContainEqual({
    axiom: ":p11 range xsd:date",
    used: "no",
    reason: "a datatype is no class",
  });
  expect(json.warnings).toEqual([
    expect.stringMatching(/^ontology: 1 axiom is not used to derive facts, .*explanations: :A disjointWith :C\.$/),
    expect.stringMatching(/^ontology: 12 axioms are not used to derive facts, .*; and 2 more\.$/),
  ]);
});
