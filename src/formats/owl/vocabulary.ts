import { iri, RDF, type Term, XSD } from "../../logic/term.ts";

export const OWL = "http://www.w3.org/2002/07/owl#";
export const RDFS = "http://www.w3.org/2000/01/rdf-schema#";

export const owl = (name: string): Term => iri(OWL + name);
export const rdfs = (name: string): Term => iri(RDFS + name);
const rdf = (name: string): Term => iri(RDF + name);

const terms = (make: (name: string) => Term, names: string): Term[] => names.split(/\s+/).map(make);

/** Whether a term is in a namespace whose every name has a fixed meaning. */
export const isReserved = (term: Term): boolean => term.startsWith(`<${OWL}`) || term.startsWith(`<${RDFS}`);

const DATATYPES = new Set([
  rdfs("Literal"),
  ...terms(rdf, "langString PlainLiteral XMLLiteral HTML JSON"),
  ...terms(owl, "real rational"),
]);

export const isBuiltInDatatype = (term: Term): boolean => term.startsWith(`<${XSD}`) || DATATYPES.has(term);

/** Types that make their subject a part of the ontology itself, and claim nothing about the data. */
export const DECLARATIONS: ReadonlySet<Term> = new Set([
  rdf("Property"),
  rdf("List"),
  ...terms(rdfs, "Class Datatype ContainerMembershipProperty"),
  ...terms(
    owl,
    `Class Restriction DataRange ObjectProperty DatatypeProperty AnnotationProperty OntologyProperty Ontology Axiom
    Annotation DeprecatedClass DeprecatedProperty`,
  ),
]);

export const INDIVIDUAL_DECLARATIONS: ReadonlySet<Term> = new Set([
  rdfs("Resource"),
  ...terms(owl, "NamedIndividual Thing"),
]);

export const ANNOTATIONS: ReadonlySet<Term> = new Set([
  ...terms(rdfs, "label comment seeAlso isDefinedBy"),
  ...terms(
    owl,
    `versionInfo versionIRI priorVersion backwardCompatibleWith incompatibleWith deprecated annotatedSource
    annotatedProperty annotatedTarget`,
  ),
]);

/** With a named subject, each of these defines a class. */
export const CONSTRUCTORS = terms(owl, "intersectionOf unionOf complementOf oneOf onProperty");

/** Predicates that are read with the expression or the axiom that they belong to. */
export const STRUCTURE: ReadonlySet<Term> = new Set([
  ...CONSTRUCTORS,
  ...terms(rdf, "first rest"),
  ...terms(
    owl,
    `someValuesFrom allValuesFrom hasValue hasSelf cardinality minCardinality maxCardinality qualifiedCardinality
    minQualifiedCardinality maxQualifiedCardinality onClass onDataRange onProperties onDatatype withRestrictions
    datatypeComplementOf members distinctMembers sourceIndividual assertionProperty targetIndividual targetValue`,
  ),
]);

export const ASSERTIONS: ReadonlySet<Term> = new Set([
  rdfs("member"),
  ...terms(owl, "sameAs differentFrom AllDifferent Nothing"),
]);
