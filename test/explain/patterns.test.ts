import { expect, test } from "vitest";
import { constraintsOf } from "../../src/explain/constraints.ts";
import { explain } from "../../src/explain/explain.ts";
import type { Options } from "../../src/explain/inquiry.ts";
import { readOntology } from "../../src/explain/ontology.ts";
import { reportOf } from "../../src/explain/write-report.ts";
import { readRdf } from "../../src/formats/rdf.ts";
import { FactStore } from "../../src/logic/fact-store.ts";
import { RDF } from "../../src/logic/term.ts";
import { PREFIXES, repeat } from "./turtle.ts";

function explained(data: string, axioms: string, options: Partial<Options> = {}) {
  const ontology = readOntology(PREFIXES + axioms, "ontology");
  const store = new FactStore(readRdf(PREFIXES + data, { name: "data" }).graph.match(["?p", "?s", "?o"]));
  const defaults = { maxSteps: 1e7, examples: 3, maxExplanations: 64, maxPatterns: 1000 };
  const findings = explain(store, ontology, { ...defaults, ...options });
  const report = reportOf(findings, ontology);
  const counts = report.patterns.map(({ count }) => count);
  return { ...report, counts, constraints: constraintsOf(findings.patterns, ontology.prefixes) };
}

const ENDS = ":p rdfs:domain :A ; rdfs:range :B . :A owl:disjointWith :B .";

test("a hub's 100 million conflicts are counted without being listed", () => {
  const n = 10_000;
  const report = explained(
    repeat(n, (i) => `:hub :p :n${i} . :n${i} :p :hub .`),
    ENDS,
    { maxSteps: 0 },
  );
  expect(report).toMatchObject({ complete: true, conflicts: n * n, counts: [n * (n - 1), n] });
  expect(report.patterns[0].examples.length).toBe(3);
});

test("a self-loop is a conflict by itself, and its constraint spares the facts beside it", () => {
  const report = explained(":a :p :a, :b . :c :p :d . :d :p :e .", ENDS);
  expect(report.patterns.map(({ facts, count }) => [facts.length, count])).toEqual([
    [1, 1],
    [2, 1],
  ]);
  expect(report.constraints).toMatch(/! :- :p\(X, X\)\..*X = Z :- :p\(X, Y\), :p\(Z, X\)\./s);
});

test("axioms are ranked by the conflicts that they take part in, and by those that need them", () => {
  const axioms = ":A rdfs:subClassOf :B, :C . :B rdfs:subClassOf :C . :C owl:disjointWith :D .";
  const report = explained(":a a :A, :D . :b a :A, :D . :c a :B, :D .", axioms);
  expect(report.axioms).toEqual([
    { axiom: ":C disjointWith :D", conflicts: 3, resolves: 3 },
    { axiom: ":B subClassOf :C", conflicts: 3, resolves: 1 },
    { axiom: ":A subClassOf :C", conflicts: 2, resolves: 0 },
    { axiom: ":A subClassOf :B", conflicts: 2, resolves: 0 },
  ]);
});

test("conflicts along links are all found, however many share a fact", () => {
  const axioms =
    ":Country rdfs:subClassOf [ owl:onProperty :has ; owl:allValuesFrom :City ] . :City owl:disjointWith :Person .";
  const data = `:land a :Country . ${repeat(300, (i) => `:land :has :n${i} . :n${i} a ${i % 3 ? ":City" : ":Person"} .`)}`;
  expect(explained(data, axioms)).toMatchObject({ complete: true, counts: [100] });
});

test("literals conflict by their values, and patterns name their datatypes", () => {
  const axioms = ":born a owl:FunctionalProperty ; rdfs:range xsd:integer .";
  const data = `:same :born 1, 01 . :text :born "May" . ${repeat(50, (i) => `:n${i} :born ${i}, ${i + 1} . :m${i} :born ${i} .`)}`;
  const report = explained(data, axioms);
  expect(report).toMatchObject({ complete: true, counts: [50, 1] });
  expect(report.patterns[1].sparql).toContain("DATATYPE(?y) = <http://www.w3.org/2001/XMLSchema#string>");
});

test("an unused axiom is listed, and makes the report incomplete only if the data can meet it", () => {
  const axioms = `${ENDS} :q a owl:IrreflexiveProperty . :price rdfs:range :Euro . :Euro a rdfs:Datatype .`;
  const clear = explained(':a :p :b ; :price "3"^^:Euro .', axioms);
  expect(clear).toMatchObject({ consistent: true, complete: true });
  expect(clear.unusedAxioms.map(({ axiom }) => axiom).sort()).toEqual([":price range :Euro", ":q Irreflexive"]);
  for (const data of [":a :q :a .", ":a :price 3 ."]) {
    const reasons = [expect.stringMatching(/not used in full may bear on the data: :(q|price) /)];
    expect(explained(data, axioms)).toMatchObject({ consistent: null, complete: false, reasons });
  }
  expect(explained(":a a [ owl:complementOf :A ], :A .", axioms).reasons).toEqual([
    expect.stringMatching(/the ontology lacks, such as :a a not :A/),
  ]);
});

test("axioms in the data make the report incomplete, unless the ontology has them or the data cannot meet them", () => {
  expect(explained(":C rdfs:subClassOf :A . :a a :B, :C .", ENDS)).toMatchObject({
    consistent: null,
    reasons: [expect.stringContaining("the ontology lacks, such as :C subClassOf :A")],
  });
  expect(explained(":p a owl:FunctionalProperty . :a :p 1, 2 .", ENDS).consistent).toBe(null);
  const union = ":C owl:unionOf (:D :E) .";
  const data = `${ENDS} ${union} :F rdfs:subClassOf :A . <urn:data> owl:imports <urn:ontology> . :a a :D ; :p :b .`;
  expect(explained(data, ENDS + union)).toMatchObject({ consistent: true, warnings: [] });
  const taxonomy = repeat(100_001, (i) => `:n${i} rdfs:subClassOf :A .`);
  expect(explained(taxonomy, ENDS).reasons).toEqual([expect.stringContaining("too many axioms")]);
});

test.each([
  ["an axiom on rdf:type", `<${RDF}type> rdfs:domain :A .`, ":a a :B ."],
  ["an inverse functional literal", ":key a owl:InverseFunctionalProperty .", ":a a :A ; :key 1 . :b a :B ; :key 01 ."],
])("%s is not taken for consistent", (_, axiom, data) => {
  expect(explained(data, ENDS + axiom)).toMatchObject({ consistent: null });
});

test("subjects that share an inverse functional literal, and can be one, are consistent", () => {
  const axioms = `${ENDS} :key a owl:InverseFunctionalProperty .`;
  expect(explained(":a a :A ; :key 1 . :b :key 1 . :c a :B ; :key 2 .", axioms).consistent).toBe(true);
});

test("what the hierarchy finds is also found beside owl:sameAs", () => {
  const many = `[] a owl:AllDisjointClasses ; owl:members (${repeat(300, (i) => `:C${i}`)}) .`;
  const data = ":a a :C1 ; owl:sameAs :b . :b a :C257 . :c a :C3 ; owl:sameAs :d ; owl:bottomObjectProperty :e .";
  expect(explained(data, many)).toMatchObject({ complete: true, counts: [1, 1] });
});

test("many values of a functional property take few steps", () => {
  const data = repeat(100, (i) => `:a :d ${i} .`);
  const report = explained(data, ":d a owl:FunctionalProperty .", { maxSteps: 100_000 });
  expect(report).toMatchObject({ complete: true, counts: [4950] });
});

test("just past each limit, the report says that it is incomplete", () => {
  const data = repeat(3, (i) => `:n${i} a :A${i}, :B .`);
  const axioms = repeat(3, (i) => `:A${i} owl:disjointWith :B .`);
  expect(explained(data, axioms, { maxPatterns: 3 })).toMatchObject({ complete: true, conflicts: 3 });
  expect(explained(data, axioms, { maxPatterns: 2 })).toMatchObject({ complete: false, conflicts: 2 });

  const ladder = (rungs: number): string =>
    `${repeat(rungs, (i) => `:A${i} rdfs:subClassOf :L${i}, :A${i + 1} . :L${i} rdfs:subClassOf :A${i + 1} .`)} :A${rungs} owl:disjointWith :B .`;
  expect(explained(":a a :A0, :B .", ladder(6)).patterns[0].alternatives.length).toBe(63);
  for (const rungs of [7, 200]) {
    expect(explained(":a a :A0, :B .", ladder(rungs))).toMatchObject({
      conflicts: 1,
      reasons: [expect.stringMatching(/^Not every/)],
    });
  }
});

test("a conflict too large or too symmetric for a pattern is given as it is", () => {
  const chain = (links: number): string =>
    `:n0 a :A . :n${links} a :B . ${repeat(links, (i) => `:n${i} owl:sameAs :n${i + 1} .`)}`;
  const first = (data: string, axioms = ENDS) =>
    explained(data, axioms).patterns.map(({ facts, count }) => [facts[0][0][0], facts.length, count]);
  expect(first(chain(30))).toEqual([["?", 32, 1]]);
  expect(first(chain(31))).toEqual([["<", 33, 1]]);
  const atMost = (n: number): string => `:A rdfs:subClassOf [ owl:onProperty :d ; owl:maxCardinality ${n} ] .`;
  const values = (n: number): string => `:a a :A . ${repeat(n, (i) => `:a :d ${i} .`)}`;
  expect(first(values(5), atMost(4))).toEqual([["?", 6, 1]]);
  expect(first(values(6), atMost(5))).toEqual([["<", 7, 1]]);
});
