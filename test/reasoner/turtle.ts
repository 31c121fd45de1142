import { readAxioms } from "../../src/formats/owl/read.ts";
import type { Axiom } from "../../src/formats/owl/syntax.ts";
import { describeAxiom } from "../../src/formats/owl/write.ts";
import { readRdf } from "../../src/formats/rdf.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { RDF_TYPE, textOf } from "../../src/logic/term.ts";

const NAMESPACES = {
  "": "http://example.org/",
  owl: "http://www.w3.org/2002/07/owl#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
};
export const PREFIXES = Object.entries(NAMESPACES)
  .map(([prefix, namespace]) => `@prefix ${prefix}: <${namespace}> .\n`)
  .join("");

const graphOf = (turtle: string) => readRdf(PREFIXES + turtle, { name: "test" }).graph;

export const axiomsOf = (turtle: string): Axiom[] => readAxioms(graphOf(turtle), "test");
export const factsOf = (turtle: string): readonly Triple[] => graphOf(turtle).match(["?p", "?s", "?o"]);

export const only = (property: string, filler: string): string =>
  `[ owl:onProperty ${property} ; owl:allValuesFrom ${filler} ]`;
export const some = (property: string, filler: string): string =>
  `[ owl:onProperty ${property} ; owl:someValuesFrom ${filler} ]`;
export const not = (concept: string): string => `[ owl:complementOf ${concept} ]`;

/** As the papers write facts: `R(a,b)` and `A(a)`. */
export function written(fact: Triple): string {
  const [predicate, subject, object] = fact.map((term) => textOf(term).replace(/.*[/#]/, ""));
  return fact[0] === RDF_TYPE ? `${object}(${subject})` : `${predicate}(${subject},${object})`;
}

export const described = (axioms: readonly Axiom[]): string[] =>
  axioms.map((axiom) => describeAxiom(axiom, NAMESPACES)).sort();
