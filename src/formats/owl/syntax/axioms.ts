import type { Quad } from "@rdfjs/types";
import { CHARACTERISTICS } from "../syntax.ts";
import {
  ANNOTATED,
  ANNOTATION_PROPERTY,
  CLASS,
  DATA_PROPERTY,
  DATA_RANGE,
  DATATYPE,
  INDIVIDUAL,
  IRI,
  LITERAL,
  NAMED_CLASS,
  NAMED_ROLE,
  ROLE,
} from "./expressions.ts";
import type { Kind, Parts } from "./parts.ts";
import { mapRule } from "./swrl.ts";
import type { Value } from "./tree.ts";
import { owl, rdfs, type Triples, TYPE } from "./triples.ts";

// OWL 2's Mapping to RDF Graphs, table 1: axioms.

/** Gives what takes the axiom's annotations: its main triples, or the blank node that stands for it. */
export type AxiomMapping = (parts: Parts, out: Triples) => Quad[] | Value;

export const ANNOTATION_VALUE: Kind = { noun: "a value", leaf: (value) => value };

const binary =
  (subject: Kind, predicate: Value, object: Kind = subject): AxiomMapping =>
  (parts, out) => [out.add(parts.one(subject), predicate, parts.one(object))];

const typed =
  (subject: Kind, type: Value) =>
  (parts: Parts, out: Triples): Quad[] => [out.add(parts.one(subject), TYPE, type)];

const chain = (members: Value[], predicate: string, out: Triples): Quad[] =>
  members.slice(1).map((member, index) => out.add(members[index] as Value, owl(predicate), member));

const same =
  (kind: Kind, predicate: string): AxiomMapping =>
  (parts, out) =>
    chain(parts.many(kind, 2), predicate, out);

const different =
  (kind: Kind, predicate: string, type: string): AxiomMapping =>
  (parts, out) => {
    const members = parts.many(kind, 2);
    return members.length === 2
      ? chain(members, predicate, out)
      : out.node(owl(type), [owl("members"), out.list(members)]);
  };

const assertion =
  (property: Kind, subject: Kind, object: Kind): AxiomMapping =>
  (parts, out) => {
    const predicate = parts.one(property);
    return [out.add(parts.one(subject), predicate, parts.one(object))];
  };

const denial =
  (property: Kind, target: string, object: Kind): AxiomMapping =>
  (parts, out) =>
    out.node(
      owl("NegativePropertyAssertion"),
      [owl("assertionProperty"), parts.one(property)],
      [owl("sourceIndividual"), parts.one(INDIVIDUAL)],
      [owl(target), parts.one(object)],
    );

const DECLARED: Kind<Quad[]> = {
  noun: "an entity such as Class(…)",
  constructs: {
    Class: typed(IRI, owl("Class")),
    Datatype: typed(IRI, rdfs("Datatype")),
    ObjectProperty: typed(IRI, owl("ObjectProperty")),
    DataProperty: typed(IRI, owl("DatatypeProperty")),
    AnnotationProperty: typed(IRI, owl("AnnotationProperty")),
    NamedIndividual: typed(IRI, owl("NamedIndividual")),
  },
};
const CHAIN: Kind = {
  noun: "a chain",
  constructs: { ObjectPropertyChain: (parts, out) => out.list(parts.many(ROLE, 2)) },
};
const INVERTED: Kind = { noun: "an inverse", constructs: { ObjectInverseOf: (parts) => parts.one(NAMED_ROLE) } };
const KEY: Kind = { ...ROLE, noun: "a property", constructs: { ...ROLE.constructs, ...DATA_PROPERTY.constructs } };

export const AXIOMS: Readonly<Record<string, AxiomMapping>> = {
  Declaration: (parts) => parts.one(DECLARED),

  SubClassOf: binary(CLASS, rdfs("subClassOf")),
  EquivalentClasses: same(CLASS, "equivalentClass"),
  DisjointClasses: different(CLASS, "disjointWith", "AllDisjointClasses"),
  DisjointUnion: (parts, out) => [
    out.add(parts.one(NAMED_CLASS), owl("disjointUnionOf"), out.list(parts.many(CLASS, 2))),
  ],
  HasKey: (parts, out) => [out.add(parts.one(CLASS), owl("hasKey"), out.list(parts.many(KEY, 0)))],
  DatatypeDefinition: binary(DATATYPE, owl("equivalentClass"), DATA_RANGE),

  SubObjectPropertyOf(parts, out) {
    if (!parts.nextIs("ObjectPropertyChain")) return binary(ROLE, rdfs("subPropertyOf"))(parts, out);
    const links = parts.one(CHAIN);
    return [out.add(parts.one(ROLE), owl("propertyChainAxiom"), links)];
  },
  EquivalentObjectProperties: same(ROLE, "equivalentProperty"),
  DisjointObjectProperties: different(ROLE, "propertyDisjointWith", "AllDisjointProperties"),
  InverseObjectProperties(parts, out) {
    const pair = [parts.one(ROLE), parts.one(ROLE)];
    // On a blank node, the triple would look like a second definition of that node.
    return chain(pair[0]?.termType === "BlankNode" ? pair.reverse() : pair, "inverseOf", out);
  },
  ObjectPropertyDomain: binary(ROLE, rdfs("domain"), CLASS),
  ObjectPropertyRange: binary(ROLE, rdfs("range"), CLASS),
  ...Object.fromEntries(CHARACTERISTICS.map((name) => [`${name}ObjectProperty`, typed(ROLE, owl(`${name}Property`))])),

  SubDataPropertyOf: binary(DATA_PROPERTY, rdfs("subPropertyOf")),
  EquivalentDataProperties: same(DATA_PROPERTY, "equivalentProperty"),
  DisjointDataProperties: different(DATA_PROPERTY, "propertyDisjointWith", "AllDisjointProperties"),
  DataPropertyDomain: binary(DATA_PROPERTY, rdfs("domain"), CLASS),
  DataPropertyRange: binary(DATA_PROPERTY, rdfs("range"), DATA_RANGE),
  FunctionalDataProperty: typed(DATA_PROPERTY, owl("FunctionalProperty")),

  SameIndividual: same(INDIVIDUAL, "sameAs"),
  DifferentIndividuals: different(INDIVIDUAL, "differentFrom", "AllDifferent"),
  ClassAssertion(parts, out) {
    const type = parts.one(CLASS);
    return [out.add(parts.one(INDIVIDUAL), TYPE, type)];
  },
  ObjectPropertyAssertion(parts, out) {
    if (!parts.nextIs("ObjectInverseOf")) return assertion(ROLE, INDIVIDUAL, INDIVIDUAL)(parts, out);
    const [predicate, object] = [parts.one(INVERTED), parts.one(INDIVIDUAL)];
    return [out.add(parts.one(INDIVIDUAL), predicate, object)];
  },
  DataPropertyAssertion: assertion(DATA_PROPERTY, INDIVIDUAL, LITERAL),
  NegativeObjectPropertyAssertion: denial(ROLE, "targetIndividual", INDIVIDUAL),
  NegativeDataPropertyAssertion: denial(DATA_PROPERTY, "targetValue", LITERAL),

  AnnotationAssertion: assertion(ANNOTATION_PROPERTY, ANNOTATED, ANNOTATION_VALUE),
  SubAnnotationPropertyOf: binary(ANNOTATION_PROPERTY, rdfs("subPropertyOf")),
  AnnotationPropertyDomain: binary(ANNOTATION_PROPERTY, rdfs("domain"), IRI),
  AnnotationPropertyRange: binary(ANNOTATION_PROPERTY, rdfs("range"), IRI),

  DLSafeRule: mapRule,
};
