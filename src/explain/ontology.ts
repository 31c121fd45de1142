import { WELL_KNOWN_PREFIXES } from "../formats/namespaces.ts";
import { readAxioms } from "../formats/owl/read.ts";
import type { Axiom } from "../formats/owl/syntax.ts";
import type { UnusedAxiom } from "../formats/owl/unused.ts";
import { owl, RDFS } from "../formats/owl/vocabulary.ts";
import { describeAxiom } from "../formats/owl/write.ts";
import { readRdf } from "../formats/rdf.ts";
import { compile, type Unused } from "../reasoner/compile.ts";
import { Hierarchy } from "../reasoner/hierarchy/hierarchy.ts";
import { isBuiltIn } from "../reasoner/translate.ts";

export type Prefixes = Readonly<Record<string, string>>;

/** An ontology, made ready once for any data. */
export interface Ontology {
  readonly hierarchy: Hierarchy;
  readonly unused: readonly Unused[];
  readonly prefixes: Prefixes;
}

export const listUnused = ({ unused, prefixes }: Ontology): UnusedAxiom[] =>
  unused.map(({ axiom, used, reason }) => ({ axiom: describeAxiom(axiom, prefixes), used, reason }));

export function readOntology(text: string, name: string, more: Prefixes = {}): Ontology {
  const { graph, prefixes } = readRdf(text, { name, without: [`${RDFS}label`, `${RDFS}comment`] });
  return prepareOntology(readAxioms(graph, name), { ...prefixes, ...more });
}

export function prepareOntology(all: readonly Axiom[], declared: Prefixes = {}): Ontology {
  const axioms = all.filter((axiom) => !saysNothing(axiom));
  // `dbo:Person` says more than the `:Person` of an ontology's own file.
  const known = new Map([...WELL_KNOWN_PREFIXES].map(([prefix, namespace]) => [namespace, prefix]));
  const own = Object.entries(declared).filter(([prefix, namespace]) => prefix !== "" || !known.has(namespace));
  const prefixes = { ...Object.fromEntries(WELL_KNOWN_PREFIXES), ...Object.fromEntries(own) };
  const { unused } = compile(axioms.filter((axiom) => !isAlwaysUsed(axiom)));
  return { hierarchy: new Hierarchy(axioms), unused, prefixes };
}

/** Most axioms relate names, and need not be compiled to see that they lie within SHIN. */
function isAlwaysUsed(axiom: Axiom): boolean {
  if ("classes" in axiom) return axiom.classes.every(({ type }) => type === "class" || type === "thing");
  return "concept" in axiom && axiom.concept.type === "class" && !isBuiltIn(axiom.role);
}

/** Editors write such an axiom for every property at the top of a hierarchy. */
export const saysNothing = (axiom: Axiom): boolean =>
  axiom.type === "subPropertyOf" &&
  [owl("topObjectProperty"), owl("topDataProperty")].includes(axiom.roles[1]?.property ?? "");
