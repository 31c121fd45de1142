import fc from "fast-check";
import type { Axiom, Concept, Role } from "../../../src/formats/owl/syntax.ts";
import { NOTHING, THING } from "../../../src/formats/owl/syntax.ts";
import { owl } from "../../../src/formats/owl/vocabulary.ts";
import type { Triple } from "../../../src/logic/atom.ts";
import { iri, RDF_TYPE, type Term, textOf } from "../../../src/logic/term.ts";

export interface KnowledgeBase {
  readonly axioms: readonly Axiom[];
  readonly facts: readonly Triple[];
}

const names = (letters: string): Term[] => [...letters].map((letter) => iri(`http://example.org/${letter}`));
const [CLASSES, SIMPLE, OTHER] = [names("ABCD"), names("rs"), names("t")];

const roleAmong = (properties: readonly Term[]): fc.Arbitrary<Role> =>
  fc.record({ property: fc.constantFrom(...properties), inverse: fc.constantFrom(false, false, true) });
/** Only `t` is ever transitive, and nothing includes it, so the others may be counted. */
const [simpleRole, role] = [roleAmong(SIMPLE), roleAmong([...SIMPLE, ...OTHER])];
const named = fc.constantFrom(...CLASSES).map((name): Concept => ({ type: "class", name }));

function concept(depth: number): fc.Arbitrary<Concept> {
  const counted = fc.record({
    type: fc.constantFrom("min" as const, "max" as const),
    count: fc.constantFrom(0, 1, 1, 2, 2, 3),
    role: simpleRole,
    filler: fc.constant(THING),
  });
  const negated = named.map((part): Concept => ({ type: "not", part }));
  const leaf = fc.oneof(named, named, named, negated, negated, counted);
  if (depth === 0) return leaf;
  const inner = concept(depth - 1);
  const restriction = fc.record({ type: fc.constantFrom("some" as const, "only" as const), role, filler: inner });
  const connective = fc.record({ type: fc.constantFrom("and" as const, "or" as const), parts: fc.tuple(inner, inner) });
  return fc.oneof(
    leaf,
    leaf,
    restriction,
    restriction,
    connective,
    fc.record({ type: fc.constant("not"), part: inner }),
  );
}

const ofClasses = (
  type: "subClassOf" | "equivalentClass" | "disjointWith",
  ...sides: [fc.Arbitrary<Concept>, fc.Arbitrary<Concept>]
): fc.Arbitrary<Axiom> => fc.tuple(...sides).map((classes) => ({ type, classes }));

const axiom: fc.Arbitrary<Axiom> = fc.oneof(
  { weight: 6, arbitrary: ofClasses("subClassOf", named, concept(2)) },
  { weight: 2, arbitrary: ofClasses("subClassOf", concept(2), fc.oneof(concept(1), fc.constant(NOTHING))) },
  { weight: 2, arbitrary: ofClasses("equivalentClass", named, concept(2)) },
  ofClasses("disjointWith", named, named),
  fc.record({ type: fc.constantFrom("domain" as const, "range" as const), role, concept: concept(1) }),
  fc.record({ type: fc.constant("subPropertyOf"), roles: fc.tuple(simpleRole, role) }),
  fc.record({ type: fc.constant("Functional"), role: simpleRole }),
  fc.record({ type: fc.constant("Transitive"), role: roleAmong(OTHER) }),
);

function fact(individuals: string): fc.Arbitrary<Triple> {
  const individual = fc.constantFrom(...names(individuals));
  const link = (properties: Term[]): fc.Arbitrary<Triple> =>
    fc.tuple(fc.constantFrom(...properties), individual, individual);
  return fc.oneof(
    { weight: 5, arbitrary: fc.tuple(fc.constant(RDF_TYPE), individual, fc.constantFrom(...CLASSES)) },
    { weight: 7, arbitrary: link([...SIMPLE, ...OTHER]) },
    link([owl("sameAs"), owl("differentFrom")]).filter(([, subject, object]) => subject !== object),
  );
}

/** A small SHIN knowledge base. Its individuals are named by the letters given. */
export function knowledgeBase(maxFacts: number, individuals = "abcd", maxAxioms = 6): fc.Arbitrary<KnowledgeBase> {
  const selector = (each: Triple): string => each.join();
  return fc.record({
    axioms: fc.array(axiom, { minLength: 1, maxLength: maxAxioms, size: "max" }),
    facts: fc.uniqueArray(fact(individuals), { minLength: 1, maxLength: maxFacts, size: "max", selector }),
  });
}

const element = (name: string, parts: readonly string[], attributes = ""): string =>
  `<owl:${name}${attributes}>${parts.join("")}</owl:${name}>`;
const entity = (kind: string, name: Term): string => `<owl:${kind} IRI="${textOf(name)}"/>`;

function roleXml({ property, inverse }: Role): string {
  const name = entity("ObjectProperty", property);
  return inverse ? element("ObjectInverseOf", [name]) : name;
}

const ELEMENTS: Readonly<Record<string, string>> = {
  and: "ObjectIntersectionOf",
  or: "ObjectUnionOf",
  not: "ObjectComplementOf",
  some: "ObjectSomeValuesFrom",
  only: "ObjectAllValuesFrom",
  min: "ObjectMinCardinality",
  max: "ObjectMaxCardinality",
  subClassOf: "SubClassOf",
  domain: "ObjectPropertyDomain",
  range: "ObjectPropertyRange",
  subPropertyOf: "SubObjectPropertyOf",
  Functional: "FunctionalObjectProperty",
  Transitive: "TransitiveObjectProperty",
};

function xmlOf(it: Concept | Axiom): string {
  if (it === THING || it === NOTHING) return entity("Class", owl(it === THING ? "Thing" : "Nothing"));
  if (it.type === "class") return entity("Class", it.name);
  // OWL reads the operands as a set, and Konclude would drop the repeat.
  if (it.type === "disjointWith")
    return xmlOf({ type: "subClassOf", classes: [{ type: "and", parts: it.classes }, NOTHING] });
  // Konclude unfolds cyclic definitions, and so finds `A ≡ ¬A` consistent. It gets the two halves right.
  if (it.type === "equivalentClass") {
    const [a, b] = it.classes as [Concept, Concept];
    return xmlOf({ type: "subClassOf", classes: [a, b] }) + xmlOf({ type: "subClassOf", classes: [b, a] });
  }
  if ("count" in it) return element(ELEMENTS[it.type] as string, [roleXml(it.role)], ` cardinality="${it.count}"`);
  const roles = "roles" in it ? it.roles : "role" in it ? [it.role] : [];
  const concepts = [
    ...("parts" in it ? it.parts : "classes" in it ? it.classes : []),
    ...("part" in it ? [it.part] : "concept" in it ? [it.concept] : "filler" in it ? [it.filler] : []),
  ];
  return element(ELEMENTS[it.type] as string, [...roles.map(roleXml), ...concepts.map(xmlOf)]);
}

function factXml([predicate, subject, object]: Triple): string {
  const [s, o] = [entity("NamedIndividual", subject), entity("NamedIndividual", object)];
  if (predicate === RDF_TYPE) return element("ClassAssertion", [entity("Class", object), s]);
  if (predicate === owl("sameAs")) return element("SameIndividual", [s, o]);
  if (predicate === owl("differentFrom")) return element("DifferentIndividuals", [s, o]);
  return element("ObjectPropertyAssertion", [entity("ObjectProperty", predicate), s, o]);
}

export const toOwlXml = ({ axioms, facts }: KnowledgeBase): string =>
  [...axioms.map(xmlOf), ...facts.map(factXml)].join("");
