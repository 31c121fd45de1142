import { describe, expect, test } from "vitest";
import { findAllConflicts } from "../../src/reasoner/conflicts/find.ts";
import { justify } from "../../src/reasoner/justify.ts";
import { Reasoner } from "../../src/reasoner/reasoner.ts";
import { OutOfSteps, Steps } from "../../src/reasoner/steps.ts";
import { isConsistent } from "./brute-force.ts";
import { axiomsOf, described, factsOf, not, only, some } from "./turtle.ts";

function verdict(ontology: string, data = ""): boolean | "doubtful" {
  const reasoner = new Reasoner(axiomsOf(ontology));
  return isConsistent(reasoner, factsOf(data)) && (reasoner.doubts.size === 0 || "doubtful");
}
const count = (kind: string, property: string, n: number): string =>
  `[ owl:onProperty ${property} ; owl:${kind}Cardinality ${n} ]`;
const lines = (length: number, line: (at: number) => string): string =>
  Array.from({ length }, (_, at) => line(at)).join("\n");

test("a class with only infinite models is satisfiable, which takes pairwise blocking to tell from one with none", () => {
  const base = `:f rdfs:subPropertyOf :r . :r a owl:TransitiveProperty . :f a owl:FunctionalProperty .
    :g owl:inverseOf :f . :s owl:inverseOf :r . :X rdfs:subClassOf ${not(":C")}, ${some(":g", ":D")}, ${only(":s", some(":g", ":D"))} .`;
  expect(verdict(`${base} :D rdfs:subClassOf :C .`, ":x a :X .")).toBe(true);
  expect(verdict(`${base} :D rdfs:subClassOf :C, ${some(":f", not(":C"))} .`, ":x a :X .")).toBe(false);
});

test("backjumping skips guesses that have no part in a clash", () => {
  const unions = lines(60, (at) => `:X rdfs:subClassOf [ owl:unionOf (:A${at} :B${at}) ] .`);
  const reasoner = new Reasoner(
    axiomsOf(`${unions} :X rdfs:subClassOf ${some(":r", ":E")} . :E rdfs:subClassOf owl:Nothing .`),
  );
  expect(reasoner.refute(factsOf(":x a :X ."), new Steps(5000))?.axioms).toHaveLength(2);
});

test("names may mean one individual unless they are said to differ", () => {
  const [ontology, data] = [":mother a owl:FunctionalProperty .", ":x :mother :a, :b ."];
  expect(verdict(ontology, data)).toBe(true);
  expect(verdict(ontology, `${data} :b owl:sameAs :c . :c owl:differentFrom :a .`)).toBe(false);
  expect(verdict(`${ontology} [] a owl:AllDifferent ; owl:distinctMembers (:a :b :c) .`, data)).toBe(false);
  expect(verdict("", ":a owl:differentFrom :a .")).toBe(false);
});

test("the ontology's own facts count, also those about classes", () => {
  expect(verdict(`:a a ${only(":r", ":A")} . :c a ${not(":A")} ; owl:sameAs :b .`, ":a :r :b .")).toBe(false);
  expect(
    verdict(":Eagle a owl:Class, :Species . :Species a owl:Class ; owl:disjointWith :Bird .", ":Eagle a :Bird ."),
  ).toBe(false);
});

test("an ontology that is inconsistent by itself is justified without facts", () => {
  const reasoner = new Reasoner(axiomsOf(":A owl:disjointWith :B . :C rdfs:subClassOf :A, :D . :x a :C, :B ."));
  const found = justify(reasoner, factsOf(":y a :A, :B ."), new Steps(1e6));
  expect(found?.facts).toEqual([]);
  expect(described(found?.axioms ?? [])).toEqual([":A disjointWith :B", ":C subClassOf :A", ":x a :B", ":x a :C"]);
});

test("what lies outside SHIN is listed, and the rest of its axiom is used", () => {
  const ontology = `:A rdfs:subClassOf [ owl:onProperty :r ; owl:hasValue :v ] . :r rdfs:domain ${not(":A")} .
    :t a owl:TransitiveProperty, owl:FunctionalProperty . :p owl:propertyChainAxiom (:r :t) .
    [] owl:sourceIndividual :a ; owl:assertionProperty :r ; owl:targetIndividual :b .`;
  expect(new Reasoner(axiomsOf(ontology)).unused.map(({ used, reason }) => `${used}: ${reason}`).sort()).toEqual([
    "no: a cardinality of a transitive property is not supported",
    "no: a property chain is not supported",
    "no: owl:NegativePropertyAssertion is not supported",
    "partly: owl:oneOf or owl:hasValue is not supported",
  ]);
  expect(verdict(ontology, ":x a :A .")).toBe(false);
});

describe("literals", () => {
  test.each([
    ['1, "01"^^xsd:byte, 1.0', true],
    ["1, 2", false],
    ["-0.5, 0.5", false],
    ['1, "1"', false],
    ["1, 1e0", false],
    ['"a", "a"@en', false],
    ['true, "1"^^xsd:boolean', true],
    ['"2020-01-01"^^xsd:date, "2020-01-02"^^xsd:date', false],
    ['"2020-01-01T12:00:00Z"^^xsd:dateTime, "2020-01-01T13:00:00+01:00"^^xsd:dateTime', false],
    ['"2020-01-01T12:00:10Z"^^xsd:dateTime, "2020-01-01T12:00:10.00+00:00"^^xsd:dateTime', true],
    ['"12:00:00.5"^^xsd:time, "12:00:00.50"^^xsd:time', true],
    ['"12:00:00.5"^^xsd:time, "12:00:00.05"^^xsd:time', false],
    ['"24:00:00"^^xsd:time, "00:00:00"^^xsd:time', "doubtful"],
    ['"1"^^:mile, "2"^^:mile', "doubtful"],
  ])("%s under a functional property: %s", (values, expected) => {
    expect(verdict(":p a owl:FunctionalProperty .", `:x :p ${values} .`)).toBe(expected);
  });

  test.each([
    ["nonNegativeInteger", "5", true],
    ["nonNegativeInteger", "-5", false],
    ["integer", "1.5", false],
    ["decimal", "1", true],
    ["string", "1", false],
    ["integer", '"many"^^xsd:integer', "doubtful"],
    ["date", '"2023-02-29"^^xsd:date', "doubtful"],
  ])("the range xsd:%s and %s: %s", (datatype, value, expected) => {
    expect(verdict(`:p rdfs:range xsd:${datatype} .`, `:x :p ${value} .`)).toBe(expected);
  });

  test("a datatype with too few values leaves a doubt", () => {
    expect(verdict(`:p rdfs:range xsd:boolean . :x a ${count("min", ":p", 2)} .`)).toBe(true);
    expect(verdict(`:p rdfs:range xsd:boolean . :x a ${count("min", ":p", 3)} .`)).toBe("doubtful");
  });
});

test("runaway reasoning ends in an error, not in a verdict", () => {
  const reasoner = new Reasoner(axiomsOf(`:A rdfs:subClassOf ${count("min", ":r", 1e12)} .`));
  expect(() => reasoner.refute(factsOf(":x a :A ."), new Steps(100_000))).toThrow(OutOfSteps);
});

test("hundreds of conflicts in one connected graph are all found, in steps that grow with it", () => {
  const axioms = axiomsOf(`:Person rdfs:subClassOf ${only(":child", ":Person")} ; owl:disjointWith :Place .`);
  const tree = lines(
    2047,
    (at) => `:n${at >> 1} :child :n${at + 1} . ${at >= 1024 && at % 4 === 0 ? `:n${at} a :Place .` : ""}`,
  );
  const { conflicts, complete } = findAllConflicts(
    new Reasoner(axioms),
    factsOf(`:n0 a :Person . ${tree}`),
    new Steps(2e6),
  );
  expect({ conflicts: conflicts.length, complete }).toEqual({ conflicts: 256, complete: true });
});
