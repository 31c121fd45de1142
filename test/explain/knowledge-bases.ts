import fc from "fast-check";
import { type Axiom, type Concept, NOTHING, type Role, THING } from "../../src/formats/owl/syntax.ts";
import { owl } from "../../src/formats/owl/vocabulary.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { iri, RDF_TYPE, XSD } from "../../src/logic/term.ts";
import { Reasoner } from "../../src/reasoner/reasoner.ts";
import { Steps } from "../../src/reasoner/steps.ts";

export interface KnowledgeBase {
  readonly axioms: Axiom[];
  readonly facts: Triple[];
}

const names = (letters: string) => fc.constantFrom(...[...letters].map((letter) => `<urn:x:${letter}>`));
const [individual, className, property] = [names("abc"), names("ABC"), names("pq")];
const role = fc.record({ property, inverse: fc.boolean() });
const named = className.map((name): Concept => ({ type: "class", name }));
const restriction = (type: "some" | "only", filler: fc.Arbitrary<Concept>, on: fc.Arbitrary<Role> = role) =>
  fc.record({ type: fc.constant(type), role: on, filler });
const basic = fc.oneof(named, named, restriction("some", fc.constant(THING)));
const not = (part: fc.Arbitrary<Concept>) => fc.record({ type: fc.constant("not" as const), part });
const connective = (part: fc.Arbitrary<Concept>) =>
  fc.record({ type: fc.constantFrom("and" as const, "or" as const), parts: fc.tuple(part, part) });
const classes = (type: "subClassOf" | "disjointWith" | "equivalentClass", a: fc.Arbitrary<Concept>, b = a) =>
  fc.tuple(a, b).map((pair): Axiom => ({ type, classes: pair }));
const ends = (concept: fc.Arbitrary<Concept>) =>
  fc.record({ type: fc.constantFrom("domain" as const, "range" as const), role, concept });
const trait = (...types: ("Symmetric" | "Transitive" | "Functional" | "InverseFunctional")[]) =>
  fc.record({ type: fc.constantFrom(...types), role });
const disjoint = fc
  .uniqueArray(basic, { minLength: 2, maxLength: 2, selector: (each) => JSON.stringify(each) })
  .map((pair) => ({ type: "disjointWith", classes: pair }) as unknown as Axiom);

const hierarchyAxiom: fc.Arbitrary<Axiom> = fc.oneof(
  { weight: 4, arbitrary: ends(named) },
  { weight: 2, arbitrary: classes("subClassOf", basic, fc.oneof(basic, not(basic), restriction("some", named))) },
  classes("equivalentClass", named),
  fc.record({ type: fc.constantFrom("subPropertyOf", "equivalentProperty", "inverseOf"), roles: fc.tuple(role, role) }),
  trait("Symmetric"),
  disjoint,
);
const boolean = fc.oneof(basic, connective(fc.oneof(basic, not(basic))), fc.constantFrom(THING, NOTHING), not(basic));
const linking = fc.oneof(
  classes("subClassOf", named, restriction("only", fc.oneof(named, not(named)))),
  classes("subClassOf", restriction("some", named), named),
  trait("Functional", "InverseFunctional"),
  fc
    .tuple(individual, className)
    .map(([subject, name]): Axiom => ({ type: "assertion", fact: [RDF_TYPE, subject, name] })),
);

const valueRole = fc.record({ property: names("de"), inverse: fc.constant(false) });
const datatype = fc
  .constantFrom("string", "integer", "positiveInteger")
  .map((name): Concept => ({ type: "datatype", name: iri(XSD + name) }));
const valueAxiom: fc.Arbitrary<Axiom> = fc.oneof(
  fc.record({ type: fc.constant("range"), role: valueRole, concept: datatype }),
  fc.record({ type: fc.constant("domain"), role: valueRole, concept: named }),
  fc.record({ type: fc.constant("Functional"), role: valueRole }),
  fc.record({ type: fc.constant("subPropertyOf"), roles: fc.tuple(valueRole, valueRole) }),
  classes("subClassOf", named, restriction("only", datatype, valueRole)),
);
const value = fc.constantFrom('"x"', '"y"', '"x"@en', ...["0", "1", "2"].map((text) => `"${text}"^^<${XSD}integer>`));

const plainFact = fc.oneof(fc.tuple(fc.constant(RDF_TYPE), individual, className), {
  weight: 2,
  arbitrary: fc.tuple(property, individual, individual),
});
const equality = fc.tuple(fc.constantFrom(owl("sameAs"), owl("differentFrom")), individual, individual);
const often = <T>(arbitrary: fc.Arbitrary<T>) => ({ weight: 4, arbitrary });

const knowledgeBases = (extra: fc.Arbitrary<Axiom>, fact: fc.Arbitrary<Triple>): fc.Arbitrary<KnowledgeBase> =>
  fc.record({
    axioms: fc
      .tuple(disjoint, fc.array(hierarchyAxiom, { maxLength: 3 }), fc.array(extra, { minLength: 1, maxLength: 3 }))
      .map((parts) => structuredClone(parts.flat()).map((axiom) => ({ ...axiom }))),
    facts: fc.uniqueArray(fact, { minLength: 3, maxLength: 7, selector: String }),
  });

/** Three individuals and two properties, so that self-loops and parallel facts are common. */
export const FRAGMENTS = {
  hierarchies: knowledgeBases(
    hierarchyAxiom,
    fc.oneof(often(plainFact), fc.tuple(property, individual, fc.constant('"x"'))),
  ),
  "the paper's fragment": knowledgeBases(
    fc.oneof(often(classes("subClassOf", boolean)), trait("Transitive")),
    plainFact,
  ),
  SHIN: knowledgeBases(linking, fc.oneof(often(plainFact), equality)),
  literals: knowledgeBases(valueAxiom, fc.oneof(plainFact, fc.tuple(names("de"), names("ab"), value))),
};

/** The minimal subsets that fail a test, by trying all. */
function minimalSubsets<T>(items: readonly T[], fails: (subset: T[]) => boolean): T[][] {
  const masks: number[] = [];
  const subset = (mask: number): T[] => items.filter((_, index) => mask & (1 << index));
  for (let mask = 0; mask < 1 << items.length; mask++) {
    if (!masks.some((known) => (known & mask) === known) && fails(subset(mask))) masks.push(mask);
  }
  return masks.map(subset);
}

const refutes = (reasoner: Reasoner, facts: readonly Triple[]): boolean =>
  reasoner.refute(facts, new Steps(1e8)) !== undefined;

export function allConflicts({ axioms, facts }: KnowledgeBase): Triple[][] {
  const reasoner = new Reasoner(axioms);
  return minimalSubsets(facts, (subset) => refutes(reasoner, subset));
}

export const allAxiomSets = (axioms: readonly Axiom[], conflict: readonly Triple[]): Axiom[][] =>
  minimalSubsets(axioms, (subset) => refutes(new Reasoner(subset), conflict));

export const keyOf = (facts: readonly Triple[]): string =>
  [...new Set(facts.map((fact) => fact.join(" ")))].sort().join(" . ");
