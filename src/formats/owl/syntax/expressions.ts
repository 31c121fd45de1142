import { DataFactory } from "n3";
import { XSD } from "../../../logic/term.ts";
import type { Kind, Parts } from "./parts.ts";
import type { Value } from "./tree.ts";
import { owl, type Property, rdfs, type Triples } from "./triples.ts";

// OWL 2's Mapping to RDF Graphs, table 1: entities, data ranges and class expressions.

type Mapping = (parts: Parts, out: Triples) => Value;

const only =
  (...types: Value["termType"][]) =>
  (value: Value): Value | undefined =>
    types.includes(value.termType) ? value : undefined;

export const IRI: Kind = { noun: "an IRI", leaf: only("NamedNode") };
export const LITERAL: Kind = { noun: "a literal", leaf: only("Literal") };
export const ANNOTATED: Kind = { noun: "an IRI or an anonymous individual", leaf: only("NamedNode", "BlankNode") };
const NUMBER: Kind = {
  noun: "a cardinality",
  leaf: (value) => (value.termType === "Literal" && /^\d+$/.test(value.value) ? value : undefined),
};

const entity = (noun: string, name: string, more: Record<string, Mapping> = {}): Kind => ({
  ...IRI,
  noun,
  constructs: { [name]: (parts) => parts.one(IRI), ...more },
});

export const NAMED_CLASS = entity("a named class", "Class");
export const DATATYPE = entity("a datatype", "Datatype");
export const NAMED_ROLE = entity("a named object property", "ObjectProperty");
export const DATA_PROPERTY = entity("a data property", "DataProperty");
export const ANNOTATION_PROPERTY = entity("an annotation property", "AnnotationProperty");
export const INDIVIDUAL: Kind = { ...entity("an individual", "NamedIndividual"), leaf: only("NamedNode", "BlankNode") };
export const ROLE = entity("an object property", "ObjectProperty", {
  ObjectInverseOf: (parts, out) => out.node(undefined, [owl("inverseOf"), parts.one(NAMED_ROLE)]),
});

/** The grammar asks for two members or more, but editors write one. */
const listed = (type: Value, predicate: string, members: Value[], out: Triples): Value =>
  out.node(type, [owl(predicate), out.list(members)]);

const [A_CLASS, A_DATATYPE, A_RESTRICTION] = [owl("Class"), rdfs("Datatype"), owl("Restriction")];

export const DATA_RANGE: Kind = entity("a data range", "Datatype", {
  DataIntersectionOf: (parts, out) => listed(A_DATATYPE, "intersectionOf", parts.many(DATA_RANGE, 1), out),
  DataUnionOf: (parts, out) => listed(A_DATATYPE, "unionOf", parts.many(DATA_RANGE, 1), out),
  DataOneOf: (parts, out) => listed(A_DATATYPE, "oneOf", parts.many(LITERAL, 1), out),
  DataComplementOf: (parts, out) => out.node(A_DATATYPE, [owl("datatypeComplementOf"), parts.one(DATA_RANGE)]),
  DatatypeRestriction(parts, out) {
    const datatype = parts.one(DATATYPE);
    const facets: Value[] = [];
    do facets.push(out.node(undefined, [parts.one(IRI), parts.one(LITERAL)]));
    while (parts.left > 0);
    return out.node(A_DATATYPE, [owl("onDatatype"), datatype], [owl("withRestrictions"), out.list(facets)]);
  },
});

const restriction =
  (property: Kind, predicate: string, filler: (parts: Parts) => Value): Mapping =>
  (parts, out) =>
    out.node(A_RESTRICTION, [owl("onProperty"), parts.one(property)], [owl(predicate), filler(parts)]);

const overData =
  (predicate: string): Mapping =>
  (parts, out) => {
    const [first, rest] = [parts.one(DATA_PROPERTY), parts.many(DATA_PROPERTY, 0, 1)];
    const on: Property =
      rest.length > 0 ? [owl("onProperties"), out.list([first, ...rest])] : [owl("onProperty"), first];
    return out.node(A_RESTRICTION, on, [owl(predicate), parts.one(DATA_RANGE)]);
  };

const CARDINALITIES = [
  ["Min", "minCardinality", "minQualifiedCardinality"],
  ["Max", "maxCardinality", "maxQualifiedCardinality"],
  ["Exact", "cardinality", "qualifiedCardinality"],
] as const;

const cardinalities = (family: string, property: Kind, on: string, filler: () => Kind): Record<string, Mapping> =>
  Object.fromEntries(
    CARDINALITIES.map(([bound, plain, qualified]): [string, Mapping] => [
      `${family}${bound}Cardinality`,
      (parts, out) => {
        const count = parts.one(NUMBER);
        const onProperty: Property = [owl("onProperty"), parts.one(property)];
        if (parts.left === 0) return out.node(A_RESTRICTION, onProperty, [owl(plain), count]);
        return out.node(A_RESTRICTION, onProperty, [owl(qualified), count], [owl(on), parts.one(filler())]);
      },
    ]),
  );

export const CLASS: Kind = entity("a class", "Class", {
  ObjectIntersectionOf: (parts, out) => listed(A_CLASS, "intersectionOf", parts.many(CLASS, 1), out),
  ObjectUnionOf: (parts, out) => listed(A_CLASS, "unionOf", parts.many(CLASS, 1), out),
  ObjectOneOf: (parts, out) => listed(A_CLASS, "oneOf", parts.many(INDIVIDUAL, 1), out),
  ObjectComplementOf: (parts, out) => out.node(A_CLASS, [owl("complementOf"), parts.one(CLASS)]),
  ObjectSomeValuesFrom: restriction(ROLE, "someValuesFrom", (parts) => parts.one(CLASS)),
  ObjectAllValuesFrom: restriction(ROLE, "allValuesFrom", (parts) => parts.one(CLASS)),
  ObjectHasValue: restriction(ROLE, "hasValue", (parts) => parts.one(INDIVIDUAL)),
  ObjectHasSelf: restriction(ROLE, "hasSelf", () =>
    DataFactory.literal("true", DataFactory.namedNode(`${XSD}boolean`)),
  ),
  DataSomeValuesFrom: overData("someValuesFrom"),
  DataAllValuesFrom: overData("allValuesFrom"),
  DataHasValue: restriction(DATA_PROPERTY, "hasValue", (parts) => parts.one(LITERAL)),
  ...cardinalities("Object", ROLE, "onClass", () => CLASS),
  ...cardinalities("Data", DATA_PROPERTY, "onDataRange", () => DATA_RANGE),
});
