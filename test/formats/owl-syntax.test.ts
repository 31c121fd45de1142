import { expect, test } from "vitest";
import { readAxioms } from "../../src/formats/owl/read.ts";
import { isOwlSyntax } from "../../src/formats/owl/syntax/read.ts";
import { OWL } from "../../src/formats/owl/vocabulary.ts";
import { readRdf } from "../../src/formats/rdf.ts";
import { isBlank, RDF, type Term, XSD } from "../../src/logic/term.ts";
import { compileProfile } from "../../src/query/profile/profile.ts";
import { OWL_PREFIXES } from "../support/random/ontologies.ts";

const EX = "http://example.org/";
const functional = (axioms: string) => `Prefix(:=<${EX}>)\nOntology(<urn:o>\n${axioms}\n)`;
const turtle = (triples: string) =>
  `${OWL_PREFIXES} @prefix rdf: <${RDF}> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> . <urn:o> a owl:Ontology . ${triples} .`;

const ENTITIES: Record<string, string> = {
  Class: "ABC",
  ObjectProperty: "pqr",
  DataProperty: "def",
  AnnotationProperty: "nm",
  NamedIndividual: "abc",
  Datatype: "T",
};
/** In `elements`, `$A` stands for the element of the entity `:A`, and `$1` for a literal. */
const owlXml = (elements: string) =>
  `<Ontology xmlns="${OWL}" xml:base="${EX}" ontologyIRI="urn:o">\n${elements.replace(/\$(\w)/g, (_, name) => {
    const kind = Object.keys(ENTITIES).find((each) => ENTITIES[each].includes(name));
    return kind ? `<${kind} IRI="${name}"/>` : `<Literal datatypeIRI="${XSD}integer">${name}</Literal>`;
  })}\n</Ontology>`;

/** The facts, with each blank node written as what is said of it. */
function factsOf(text: string): string[] {
  const { graph } = readRdf(text, { name: "f" });
  const about = (node: Term): string[] => graph.match(["?p", node, "?o"]).map(([p, , o]) => `${p} ${show(o)}`);
  const show = (term: Term): string => (isBlank(term) ? `[${about(term).sort()}]` : term);
  return graph
    .match(["?p", "?s", "?o"])
    .map((fact) => fact.map(show).join(" "))
    .sort();
}

/** Where OWL/XML has the same parts in the same order, it follows from the functional syntax. */
function elementsOf(axioms: string): string {
  const open: string[] = [];
  return axioms.replace(/(\w+)\((\d+ )?|\)|:(\w)|"(\d)"\^\^xsd:integer/g, (_, name, count, entity, digit) => {
    if (entity ?? digit) return `$${entity ?? digit}`;
    if (!name) return `</${open.pop()}>`;
    open.push(name);
    return count ? `<${name} cardinality="${count}">` : `<${name}>`;
  });
}

const ONE = '"1"^^xsd:integer';
const TWO = '"2"^^xsd:nonNegativeInteger';
const on = (property: string, rest: string) => `[ a owl:Restriction; owl:onProperty ${property}; ${rest} ]`;

const CLASSES = [
  ["ObjectIntersectionOf(:B :C)", "[ a owl:Class; owl:intersectionOf (:B :C) ]"],
  [
    "ObjectUnionOf(:B ObjectComplementOf(:C))",
    "[ a owl:Class; owl:unionOf (:B [ a owl:Class; owl:complementOf :C ]) ]",
  ],
  ["ObjectOneOf(:a :b)", "[ a owl:Class; owl:oneOf (:a :b) ]"],
  ["ObjectSomeValuesFrom(ObjectInverseOf(:p) :B)", on("[ owl:inverseOf :p ]", "owl:someValuesFrom :B")],
  ["ObjectAllValuesFrom(:p :B)", on(":p", "owl:allValuesFrom :B")],
  ["ObjectHasValue(:p :a)", on(":p", "owl:hasValue :a")],
  ["ObjectHasSelf(:p)", on(":p", "owl:hasSelf true")],
  ["ObjectMinCardinality(2 :p)", on(":p", `owl:minCardinality ${TWO}`)],
  ["ObjectMaxCardinality(2 :p :B)", on(":p", `owl:maxQualifiedCardinality ${TWO}; owl:onClass :B`)],
  ["ObjectExactCardinality(2 :p :B)", on(":p", `owl:qualifiedCardinality ${TWO}; owl:onClass :B`)],
  ["DataMinCardinality(2 :d :T)", on(":d", `owl:minQualifiedCardinality ${TWO}; owl:onDataRange :T`)],
  ["DataMaxCardinality(2 :d)", on(":d", `owl:maxCardinality ${TWO}`)],
  ["DataExactCardinality(2 :d)", on(":d", `owl:cardinality ${TWO}`)],
  [`DataHasValue(:d ${ONE})`, on(":d", "owl:hasValue 1")],
  ["DataSomeValuesFrom(:d :T)", on(":d", "owl:someValuesFrom :T")],
  ["DataAllValuesFrom(:d :e :T)", "[ a owl:Restriction; owl:onProperties (:d :e); owl:allValuesFrom :T ]"],
];
const RANGES = [
  ["DataIntersectionOf(:T :T)", "owl:intersectionOf (:T :T)"],
  ["DataUnionOf(:T :T)", "owl:unionOf (:T :T)"],
  ["DataComplementOf(:T)", "owl:datatypeComplementOf :T"],
  [`DataOneOf(${ONE})`, "owl:oneOf (1)"],
];
const denied = (rest: string) => `[] a owl:NegativePropertyAssertion; owl:sourceIndividual :a; ${rest}`;
const reified = (type: string, [s, p, o]: string[]) =>
  `a owl:${type}; owl:annotatedSource ${s}; owl:annotatedProperty ${p}; owl:annotatedTarget ${o}`;

test.for([
  ...CLASSES.map(([expression, node]) => [`SubClassOf(:A ${expression})`, `:A rdfs:subClassOf ${node}`]),
  ...RANGES.map(([range, rest]) => [`DataPropertyRange(:d ${range})`, `:d rdfs:range [ a rdfs:Datatype; ${rest} ]`]),
  ["EquivalentClasses(:A :B :C)", ":A owl:equivalentClass :B . :B owl:equivalentClass :C"],
  ["DisjointClasses(:A :B)", ":A owl:disjointWith :B"],
  ["DisjointClasses(:A :B :C)", "[] a owl:AllDisjointClasses; owl:members (:A :B :C)"],
  ["DisjointUnion(:A :B :C)", ":A owl:disjointUnionOf (:B :C)"],
  ["SubObjectPropertyOf(:p :q) SubDataPropertyOf(:d :e)", ":p rdfs:subPropertyOf :q . :d rdfs:subPropertyOf :e"],
  ["SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)", ":r owl:propertyChainAxiom (:p :q)"],
  [
    "EquivalentObjectProperties(:p :q) EquivalentDataProperties(:d :e)",
    ":p owl:equivalentProperty :q . :d owl:equivalentProperty :e",
  ],
  ["DisjointObjectProperties(:p :q)", ":p owl:propertyDisjointWith :q"],
  ["DisjointDataProperties(:d :e :f)", "[] a owl:AllDisjointProperties; owl:members (:d :e :f)"],
  ["InverseObjectProperties(:p :q)", ":p owl:inverseOf :q"],
  ["InverseObjectProperties(ObjectInverseOf(:p) :q)", ":q owl:inverseOf [ owl:inverseOf :p ]"],
  ["ObjectPropertyDomain(:p :A) ObjectPropertyRange(:p :B)", ":p rdfs:domain :A; rdfs:range :B"],
  ["DataPropertyDomain(:d :A) FunctionalDataProperty(:d)", ":d rdfs:domain :A; a owl:FunctionalProperty"],
  [
    "InverseFunctionalObjectProperty(:p) IrreflexiveObjectProperty(:p)",
    ":p a owl:InverseFunctionalProperty, owl:IrreflexiveProperty",
  ],
  [
    "DatatypeDefinition(:T DataComplementOf(:T))",
    ":T owl:equivalentClass [ a rdfs:Datatype; owl:datatypeComplementOf :T ]",
  ],
  ["SameIndividual(:a :b) DifferentIndividuals(:a :c)", ":a owl:sameAs :b; owl:differentFrom :c"],
  ["DifferentIndividuals(:a :b :c)", "[] a owl:AllDifferent; owl:members (:a :b :c)"],
  [`ClassAssertion(:A :a) DataPropertyAssertion(:d :a ${ONE})`, ":a a :A; :d 1"],
  ["ObjectPropertyAssertion(:p :a :b) ObjectPropertyAssertion(ObjectInverseOf(:q) :a :b)", ":a :p :b . :b :q :a"],
  ["NegativeObjectPropertyAssertion(:p :a :b)", denied("owl:assertionProperty :p; owl:targetIndividual :b")],
  [`NegativeDataPropertyAssertion(:d :a ${ONE})`, denied("owl:assertionProperty :d; owl:targetValue 1")],
  [`Annotation(:n ${ONE}) SubAnnotationPropertyOf(:n :m)`, "<urn:o> :n 1 . :n rdfs:subPropertyOf :m"],
  [`DisjointClasses(Annotation(:n ${ONE}) :A :B :C)`, "[] a owl:AllDisjointClasses; owl:members (:A :B :C); :n 1"],
  [
    `SubClassOf(Annotation(Annotation(:m ${ONE}) :n ${ONE}) :A :B)`,
    `:A rdfs:subClassOf :B . _:x ${reified("Axiom", [":A", "rdfs:subClassOf", ":B"])}; :n 1 .
    [] ${reified("Annotation", ["_:x", ":n", "1"])}; :m 1`,
  ],
  [
    "Declaration(Class(:A)) Declaration(DataProperty(:d)) Declaration(Datatype(:T))",
    ":A a owl:Class . :d a owl:DatatypeProperty . :T a rdfs:Datatype",
    "<Declaration>$A</Declaration><Declaration>$d</Declaration><Declaration>$T</Declaration>",
  ],
  ["HasKey(:A (:p) (:d :e))", ":A owl:hasKey (:p :d :e)", "<HasKey>$A$p$d$e</HasKey>"],
  ["Import(<urn:other>)", "<urn:o> owl:imports <urn:other>", "<Import> urn:other </Import>"],
  [
    `DataPropertyRange(:d DatatypeRestriction(:T xsd:minInclusive ${ONE}))`,
    ":d rdfs:range [ a rdfs:Datatype; owl:onDatatype :T; owl:withRestrictions ([ xsd:minInclusive 1 ]) ]",
    `<DataPropertyRange>$d<DatatypeRestriction>$T<FacetRestriction facet="${XSD}minInclusive">$1</FacetRestriction>
    </DatatypeRestriction></DataPropertyRange>`,
  ],
  [
    "AnnotationAssertion(:n _:n0 :A) ClassAssertion(:B _:n0) AnnotationPropertyRange(:n owl:Thing)",
    "[] :n :A; a :B . :n rdfs:range owl:Thing",
    `<AnnotationAssertion>$n<AnonymousIndividual nodeID="n0"/><IRI>A</IRI></AnnotationAssertion>
    <ClassAssertion>$B<AnonymousIndividual nodeID="_:n0"/></ClassAssertion>
    <AnnotationPropertyRange>$n<AbbreviatedIRI>owl:Thing</AbbreviatedIRI></AnnotationPropertyRange>`,
  ],
  [
    'Annotation(:n "a\\"\\\\ # <)\r\n"@EN) # note\n Annotation(:n "b@c@de"^^rdf:PlainLiteral) Annotation(:n "c@"^^rdf:PlainLiteral)',
    '<urn:o> :n "a\\"\\\\ # <)\\n"@en, "b@c"@de, "c"',
    `<Annotation>$n<Literal xml:lang="EN">a"\\ <!-- note --># <![CDATA[<]]>)\r\n</Literal></Annotation>
    <Annotation>$n<Literal xml:lang="de" datatypeIRI="${RDF}PlainLiteral">b@c</Literal></Annotation>
    <Annotation>$n<Literal>c</Literal></Annotation>`,
  ],
  [
    `DLSafeRule(Body(ClassAtom(:A Variable(:x)) BuiltInAtom(:less Variable(:x) ${ONE})) Head())`,
    `:x a swrl:Variable . [] a swrl:Imp; swrl:head (); swrl:body ([ a swrl:ClassAtom; swrl:classPredicate :A;
    swrl:argument1 :x ] [ a swrl:BuiltinAtom; swrl:builtin :less; swrl:arguments (:x 1) ])`,
    `<DLSafeRule><Body><ClassAtom>$A<Variable IRI="x"/></ClassAtom><BuiltInAtom IRI="less"><Variable IRI="x"/>$1
    </BuiltInAtom></Body><Head/></DLSafeRule>`,
  ],
])("%s is mapped to RDF from both syntaxes", ([axioms, triples, elements = elementsOf(axioms)]) => {
  const expected = factsOf(turtle(triples));
  expect(factsOf(functional(axioms))).toEqual(expected);
  expect(factsOf(owlXml(elements))).toEqual(expected);
});

test("OWL/XML may have entities, prefixes and a version, and Protégé's way of shortening IRIs", () => {
  const text = `<?xml version="1.0"?><!DOCTYPE Ontology [ <!ENTITY ex "${EX}"> ]><!-- <rdf:RDF> -->
    <o:Ontology xmlns:o="${OWL}" versionIRI="urn:v" ontologyIRI="urn:o" xml:base="&ex;pets"><o:Prefix name="" IRI="&ex;"/>
    <o:SubClassOf><o:Class IRI="/A"/><o:Class abbreviatedIRI=":B"/></o:SubClassOf></o:Ontology>`;
  const expected = (name: string) =>
    factsOf(turtle(`<urn:o> owl:versionIRI <urn:v> . <${EX}${name}> rdfs:subClassOf :B`));
  expect(factsOf(text)).toEqual(expected("A"));
  expect(factsOf(`${text}<!-- Generated by the OWL API (version 4.5.29) -->`)).toEqual(expected("pets/A"));
  expect(readRdf(text, { name: "f" }).prefixes).toEqual({ "": EX });
});

test("an axiom between two inverses, which RDF cannot tell from their definitions, is reported", () => {
  const text = functional("InverseObjectProperties(ObjectInverseOf(:p) ObjectInverseOf(:q))");
  expect(readAxioms(readRdf(text, { name: "f" }).graph, "f")[0]?.type).toBe("unreadable");
});

test("a profile's ontology and constraints may be in either syntax", () => {
  const compile = (text: string) => {
    const { constraints, rules, warnings } = compileProfile({ sources: [], ontology: text, constraints: text });
    return { constraints, rules, warnings };
  };
  const expected = compile(turtle(":p rdfs:domain :A"));
  expect(expected.rules).toHaveLength(1);
  expect(compile(functional("ObjectPropertyDomain(:p :A)"))).toEqual(expected);
  expect(compile(owlXml("<ObjectPropertyDomain>$p$A</ObjectPropertyDomain>"))).toEqual(expected);
});

test.for([
  [true, "\uFEFF# a comment\r\n\r\n  Ontology ("],
  [false, "Prefix : <urn:x:> :a :b :c ."],
  [false, "Prefix: <urn:x:> :a :b :c ."],
  [false, "<Ontology> a <urn:x> ."],
  [false, `<owl:Ontology xmlns:owl="${OWL}" xmlns:rdf="${RDF}" rdf:about="urn:o"/>`],
  [false, `<rdf:RDF xmlns:rdf="${RDF}"><Ontology xmlns="${OWL}"/></rdf:RDF>`],
] as const)("it is %s that %j is in one of OWL's syntaxes", ([expected, start]) => {
  expect(isOwlSyntax(start)).toBe(expected);
});

test.for([
  [
    'f:3:1: not valid OWL functional syntax: expected an axiom in Ontology, but found "SubclassOf". Did you mean SubClassOf?',
    functional("SubclassOf(:A :B)"),
  ],
  ["f:3:2: not valid OWL functional syntax: SubClassOf lacks a class", functional(" SubClassOf(:A)")],
  [/f:3:18: .*example.org\/C" is one part too many for SubClassOf/, functional("SubClassOf(:A :B :C)")],
  [/f:3:15: .*expected a class in SubClassOf, but found the literal "B"/, functional('SubClassOf(:A "B")')],
  [/f:3:12: .*unknown prefix "owll".*did you mean "owl"/, `Prefix(owl:=<${OWL}>)\nOntology(\nSubClassOf(owll:A`],
  [/f:2:1: .*this Ontology is never closed/, functional("SubClassOf(:A :B")],
  [/f:3:15: .*this string is never closed/, functional('Annotation(:n "a\\")')],
  [/f:4:1: .*expected the end of the text/, functional("SubClassOf(:A :B))")],
  [/the cardinality "-1"/, functional("SubClassOf(:A ObjectMinCardinality(-1 :p))")],
  [/found "constructor"/, functional("constructor(:A)")],
  [
    /f:2:13: not valid OWL\/XML: expected a class in SubClassOf, but found "ObjectProperty"/,
    owlXml("<SubClassOf>$p$A</SubClassOf>"),
  ],
  [/f:2:1: .*SubClassOf cannot hold the text "A"/, owlXml("<SubClassOf>A</SubClassOf>")],
  [/f:2:\d+: .*Class lacks an IRI/, owlXml('<SubClassOf><Class URI="A"/>$B</SubClassOf>')],
  [/not in the namespace/, '<Ontology xmlns="http://www.w3.org/2006/12/owl2-xml#"/>'],
  [/may be cut short/, owlXml("").replace("</Ontology>", "")],
  ["f is in OWL's Manchester syntax", "Prefix: : <urn:x:>\nOntology: <urn:o>\nClass: A"],
  ["nested more than 128 deep", functional("ObjectComplementOf(".repeat(200))],
  ["nested more than 128 deep", owlXml("<ObjectComplementOf>".repeat(200))],
  ["more than 200000 triples", functional(`DifferentIndividuals(${":a ".repeat(100_001)})`)],
  [
    "with its names written out",
    `Prefix(:=<urn:${"x".repeat(100_000)}>) Ontology(SameIndividual(${":a ".repeat(500)}))`,
  ],
] as const)("a text is refused: %s", ([message, text]) => {
  expect(() => readRdf(text, { name: "f" })).toThrow(message);
});
