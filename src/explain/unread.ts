import { readAxioms, WORDS } from "../formats/owl/read.ts";
import type { Axiom } from "../formats/owl/syntax.ts";
import { ANNOTATIONS, INDIVIDUAL_DECLARATIONS, isReserved, owl, STRUCTURE } from "../formats/owl/vocabulary.ts";
import { describeAxiom, spellAxiom } from "../formats/owl/write.ts";
import type { Triple } from "../logic/atom.ts";
import { Graph } from "../logic/graph.ts";
import { isBlank, RDF_TYPE, type Term } from "../logic/term.ts";
import { type Basic, roleOf } from "../reasoner/hierarchy/basic.ts";
import { Hierarchy } from "../reasoner/hierarchy/hierarchy.ts";
import type { LocalTypes } from "../reasoner/hierarchy/local-types.ts";
import { reachOf } from "../reasoner/hierarchy/undecided.ts";
import { type Ontology, saysNothing } from "./ontology.ts";

const MAX_FACTS = 100_000;

/** Facts with these words are read as facts, or say nothing. */
const PLAIN = new Set([
  ...ANNOTATIONS,
  ...INDIVIDUAL_DECLARATIONS,
  ...["sameAs", "differentFrom", "Nothing", "Ontology", "imports"].map(owl),
]);

const wordOf = (basic: Basic): Term => roleOf(basic)?.property ?? basic;
const isOfAxiom = (word: Term): boolean => isBlank(word) || (isReserved(word) && WORDS.has(word) && !PLAIN.has(word));

/** The classes and properties of the facts that may be parts of axioms. */
export function schemaAmong(basics: readonly Basic[]): Basic[] {
  if (!basics.map(wordOf).some(isOfAxiom)) return [];
  return basics.filter((basic) => isOfAxiom(wordOf(basic)) || STRUCTURE.has(wordOf(basic)));
}

/** The facts that may be parts of axioms, up to one more than are compared. */
export function schemaIn({ store, basics }: LocalTypes): Triple[] {
  const words = new Set(schemaAmong(basics).map((basic) => store.terms.find(wordOf(basic))));
  const facts: Triple[] = [];
  for (let fact = 0; words.size > 0 && fact < store.size && facts.length <= MAX_FACTS; fact++) {
    const predicate = store.predicate(fact);
    if (words.has(predicate === store.type ? store.object(fact) : predicate)) facts.push(store.triple(fact));
  }
  return facts;
}

/** Axioms in the data are not used. Returns why that may hide conflicts, unless the ontology has all that can matter. */
export function unreadAmong(schema: readonly Triple[], basics: readonly Basic[], ontology: Ontology): string[] {
  const advice = "Only those of the ontology are used";
  if (schema.length > MAX_FACTS) return [`The data has too many axioms to compare with the ontology's. ${advice}.`];
  // Some stores hold the definitions of OWL's own words.
  const own = readAxioms(new Graph(schema.filter(([, subject]) => !isReserved(subject))), "data").filter(isUnread);
  if (own.length === 0) return [];
  const { axioms } = ontology.hierarchy;
  const known = new Set(axioms.map(spellAxiom));
  const more = new Set(own.filter((axiom) => !known.has(spellAxiom(axiom))));
  if (more.size === 0) return [];
  const first = reachOf(basics, new Hierarchy([...axioms, ...more])).axioms.find((axiom) => more.has(axiom));
  if (!first) return [];
  return [
    `The data has axioms that the ontology lacks, such as ${describeAxiom(first, ontology.prefixes)}. ${advice}.`,
  ];
}

function isUnread(axiom: Axiom): boolean {
  if (axiom.type !== "assertion") return !saysNothing(axiom);
  return axiom.fact[0] === RDF_TYPE && (axiom.expression ?? axiom.members) !== undefined;
}
