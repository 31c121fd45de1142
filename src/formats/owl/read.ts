import type { Triple } from "../../logic/atom.ts";
import type { Graph } from "../../logic/graph.ts";
import { isBlank, isIri, RDF_TYPE, type Term, textOf, XSD } from "../../logic/term.ts";
import { closest } from "../suggest.ts";
import { ConceptReader } from "./read-concepts.ts";
import { type Axiom, CHARACTERISTICS, type Role } from "./syntax.ts";
import * as known from "./vocabulary.ts";
import { owl, rdfs } from "./vocabulary.ts";

/** Gives undefined if a property or a list is malformed. */
type Reading = (subject: Term, object: Term, reader: ConceptReader) => Axiom | undefined;

const ofClasses =
  (type: "subClassOf" | "equivalentClass" | "disjointWith"): Reading =>
  (subject, object, reader) => ({ type, classes: [reader.concept(subject), reader.concept(object)] });

const ofRoles =
  (type: "subPropertyOf" | "equivalentProperty" | "inverseOf" | "propertyDisjointWith"): Reading =>
  (subject, object, reader) =>
    roleAxiom(type, [subject, object], reader);

const ofEnd =
  (type: "domain" | "range"): Reading =>
  (subject, object, reader) => {
    const role = reader.role(subject);
    return role && { type, role, concept: reader.concept(object) };
  };

const BY_PREDICATE = new Map<Term, Reading>([
  [rdfs("subClassOf"), ofClasses("subClassOf")],
  [owl("equivalentClass"), ofClasses("equivalentClass")],
  [owl("disjointWith"), ofClasses("disjointWith")],
  [owl("disjointUnionOf"), (s, o, reader) => classAxiom("disjointUnionOf", [s, ...(reader.list(o) ?? [])], reader)],
  [rdfs("subPropertyOf"), ofRoles("subPropertyOf")],
  [owl("equivalentProperty"), ofRoles("equivalentProperty")],
  [owl("inverseOf"), ofRoles("inverseOf")],
  [owl("propertyDisjointWith"), ofRoles("propertyDisjointWith")],
  [
    owl("propertyChainAxiom"),
    (s, o, reader) => roleAxiom("propertyChainAxiom", [s, ...(reader.list(o) ?? [])], reader),
  ],
  [rdfs("domain"), ofEnd("domain")],
  [rdfs("range"), ofEnd("range")],
]);

const BY_TYPE = new Map<Term, Reading>([
  [owl("AllDisjointClasses"), (node, _, reader) => classAxiom("disjointWith", reader.members(node), reader)],
  [owl("AllDisjointProperties"), (node, _, reader) => roleAxiom("propertyDisjointWith", reader.members(node), reader)],
  ...CHARACTERISTICS.map((type): [Term, Reading] => [
    owl(`${type}Property`),
    (subject, _, reader) => {
      const role = reader.role(subject);
      return role && { type, role };
    },
  ]),
]);

const UNSUPPORTED = new Map([
  [owl("imports"), "owl:imports"],
  [owl("hasKey"), "owl:hasKey"],
  [owl("NegativePropertyAssertion"), "owl:NegativePropertyAssertion"],
  ["<http://www.w3.org/2003/11/swrl#Imp>", "a SWRL rule"],
]);

/** Facets, shapes and the inside of SWRL rules, which are reported with what they belong to. */
const FOREIGN = [XSD, "http://www.w3.org/ns/shacl#", "http://www.w3.org/2003/11/swrl#"].map((each) => `<${each}`);

/** The axioms of an RDF graph. Every triple is part of one, unless it is a declaration or an annotation. */
export function readAxioms(graph: Graph, name: string): Axiom[] {
  const reader = new ConceptReader(graph, name);
  const facts = graph.match(["?p", "?s", "?o"]);
  const described = schemaNodes(facts);
  const defined = new Set<Term>();

  return facts.flatMap((fact): Axiom | [] => {
    const [predicate, subject, object] = fact;
    const word = predicate === RDF_TYPE ? object : predicate;
    if (word === owl("inverseOf") && isBlank(subject) && graph.objects(subject, word).length === 1) return [];
    if (word === owl("equivalentClass") && isIri(subject) && reader.isDatatype(subject)) return [];
    const read = (predicate === RDF_TYPE ? BY_TYPE : BY_PREDICATE).get(word);
    if (read) return read(subject, object, reader) ?? { type: "unreadable", fact, why: "a malformed property or list" };
    if (known.CONSTRUCTORS.includes(word) && isIri(subject) && !defined.has(subject) && !reader.isDatatype(subject)) {
      defined.add(subject);
      return { type: "equivalentClass", classes: [reader.concept(subject), reader.definition(subject)] };
    }
    const why = UNSUPPORTED.get(word) ?? misspelling(word);
    if (why) return { type: "unreadable", fact, why };
    if (word === owl("sourceIndividual") && !graph.has([RDF_TYPE, subject, owl("NegativePropertyAssertion")])) {
      return { type: "unreadable", fact, why: "owl:NegativePropertyAssertion" };
    }
    if (word === owl("AllDifferent")) return allDifferent(fact, reader);
    if (predicate === RDF_TYPE && isBlank(object))
      return { type: "assertion", fact, expression: reader.concept(object) };
    if (known.ASSERTIONS.has(word)) return { type: "assertion", fact };
    // A class or a property may be an individual too.
    if (!known.isReserved(word) && isLogical(word, graph)) return { type: "assertion", fact };
    if (known.isReserved(word) || known.STRUCTURE.has(word) || described.has(subject)) return [];
    if (FOREIGN.some((namespace) => word.startsWith(namespace))) return [];
    return graph.has([RDF_TYPE, word, owl("AnnotationProperty")]) ? [] : { type: "assertion", fact };
  });
}

function allDifferent(fact: Triple, reader: ConceptReader): Axiom {
  const members = reader.members(fact[1]);
  if (members.length === 0) return { type: "unreadable", fact, why: "a malformed property or list" };
  return { type: "assertion", fact, members };
}

const LOGICAL = ["Class", "ObjectProperty", "DatatypeProperty"].map(owl);
const isLogical = (word: Term, graph: Graph): boolean =>
  !known.STRUCTURE.has(word) &&
  !known.DECLARATIONS.has(word) &&
  LOGICAL.some((kind) => graph.has([RDF_TYPE, word, kind]));

function classAxiom(type: "disjointWith" | "disjointUnionOf", nodes: Term[], reader: ConceptReader): Axiom | undefined {
  const [first, ...rest] = nodes.map((node) => reader.concept(node));
  return first && rest.length > 0 ? { type, classes: [first, ...rest] } : undefined;
}

function roleAxiom(
  type: Extract<Axiom, { roles: unknown }>["type"],
  nodes: Term[],
  reader: ConceptReader,
): Axiom | undefined {
  const roles = nodes.map((node) => reader.role(node)).filter((role): role is Role => role !== undefined);
  const [first, ...rest] = roles;
  return first && rest.length > 0 && roles.length === nodes.length ? { type, roles: [first, ...rest] } : undefined;
}

/** Classes, properties and the like, declared or not. What else is said of them is an annotation. */
function schemaNodes(facts: readonly Triple[]): Set<Term> {
  const nodes = new Set<Term>();
  for (const [predicate, subject, object] of facts) {
    if (BY_PREDICATE.has(predicate)) nodes.add(subject).add(object);
    if (predicate === RDF_TYPE && (known.DECLARATIONS.has(object) || BY_TYPE.has(object))) nodes.add(subject);
  }
  return nodes;
}

/** Those that are read. */
export const WORDS: ReadonlySet<Term> = new Set([
  ...BY_PREDICATE.keys(),
  ...BY_TYPE.keys(),
  ...UNSUPPORTED.keys(),
  ...known.DECLARATIONS,
  ...known.INDIVIDUAL_DECLARATIONS,
  ...known.ANNOTATIONS,
  ...known.STRUCTURE,
  ...known.ASSERTIONS,
]);
const localName = (term: Term): string => textOf(term).replace(/^.*[#/]/, "");
const BY_LOCAL_NAME = new Map([...WORDS].filter(known.isReserved).map((word) => [localName(word), word]));

/** Without this, `rdfs:subclassOf` or an `https` namespace would pass for an annotation. */
function misspelling(word: Term): string | undefined {
  if (WORDS.has(word) || !/^<https?:\/\/(www\.)?w3\.org\/(2002\/07\/owl|2000\/01\/rdf-schema)/i.test(word)) return;
  const near = BY_LOCAL_NAME.get(closest(localName(word), BY_LOCAL_NAME.keys()) ?? "");
  return `the unknown word ${word}${near ? ` (did you mean ${near}?)` : ""}`;
}
