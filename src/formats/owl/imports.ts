import type { Triple } from "../../logic/atom.ts";
import { isIri, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { owl } from "./vocabulary.ts";

export const IMPORTS = owl("imports");
const [ONTOLOGY, VERSION] = [owl("Ontology"), owl("versionIRI")];
const LINKS = ["imports", "priorVersion", "backwardCompatibleWith", "incompatibleWith"].map(owl);

/** An ontology is imported with or without the last character of its namespace. */
export const ontologyKey = (name: Term): string => textOf(name).replace(/[#/]$/, "");

export const isHeader = ([predicate, , object]: Triple): boolean => predicate === RDF_TYPE && object === ONTOLOGY;

/** The keys of the ontologies that these facts, in the order of their text, hold: by ontology IRI and version IRI. */
export function ontologiesIn(facts: readonly Triple[]): Set<string> {
  const described = new Set(facts.filter((fact) => !isHeader(fact)).map(([, subject]) => subject));
  const names = facts.flatMap((fact, index) => {
    const [predicate, subject, object] = fact;
    if (predicate === VERSION) return [object];
    // OWL 1 had a text give the type of each ontology that it mentions, which says nothing of its content.
    const mentions = (near?: Triple): boolean => near?.[2] === subject && LINKS.includes(near[0]);
    const isMention = !described.has(subject) && (mentions(facts[index - 1]) || mentions(facts[index + 1]));
    return isHeader(fact) && !isMention ? [subject] : [];
  });
  return new Set(names.filter(isIri).map(ontologyKey));
}

/** Leaves out each `owl:imports` of an ontology that is in the same text. */
export function withoutMergedImports(facts: readonly Triple[]): readonly Triple[] {
  if (!facts.some(([predicate]) => predicate === IMPORTS)) return facts;
  const held = ontologiesIn(facts);
  return facts.filter(([predicate, , object]) => predicate !== IMPORTS || !held.has(ontologyKey(object)));
}
