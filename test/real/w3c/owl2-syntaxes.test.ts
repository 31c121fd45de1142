import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readAxioms } from "../../../src/formats/owl/read.ts";
import { spellAxiom } from "../../../src/formats/owl/write.ts";
import { readRdf } from "../../../src/formats/rdf.ts";
import { type Term, textOf } from "../../../src/logic/term.ts";
import { dataPath } from "../../support/data.ts";

const word = (name: string): Term => `<http://www.w3.org/2007/OWL/testOntology#${name}>`;
const suite = readRdf(gunzipSync(readFileSync(dataPath("w3c/owl2-all.rdf.gz"))).toString(), { name: "suite" }).graph;
const ontologies = ["Premise", "Conclusion", "NonConclusion"].flatMap((role) =>
  suite.match([word(`fs${role}Ontology`), "?s", "?o"]).map(([, node, text]) => ({
    name: `${textOf(suite.objects(node, word("identifier"))[0] as Term)} (${role})`,
    functional: textOf(text),
    rdfXml: suite.objects(node, word(`rdfXml${role}Ontology`)).map(textOf)[0],
  })),
);

const axiomsOf = (text: string, name: string): string[] =>
  [...new Set(readAxioms(readRdf(text, { name }).graph, name).map(spellAxiom))].sort();

/** In these, the suite's RDF/XML is at fault. */
const DIFFERENT = {
  "FS2RDF-literals-ar (Premise)": "has an rdf:RDF inside a literal that lacks rdf:parseType",
  "New-Feature-Keys-007 (Premise)": "leaves out an axiom",
  "New-Feature-ObjectQCR-001 (Premise)": "has the two sides of a differentFrom the other way round",
  "New-Feature-Rational-002 (Premise)": "ends a list with RDF's namespace",
  "New-Feature-Rational-003 (Premise)": "ends a list with RDF's namespace",
};

test("every ontology in the functional syntax is read", () => {
  expect(ontologies.map(({ name, functional }) => axiomsOf(functional, name))).toHaveLength(109);
});

test("each has the axioms of its RDF/XML", () => {
  const pairs = ontologies.filter(({ name, rdfXml }) => rdfXml && !(name in DIFFERENT));
  expect(pairs).toHaveLength(72);
  for (const { name, functional, rdfXml } of pairs)
    expect(axiomsOf(functional, name), name).toEqual(axiomsOf(rdfXml, name));
});
