import type { BlankNode, Quad, Term as RdfTerm } from "@rdfjs/types";
import { isWritableIri } from "../../logic/n-triples.ts";
import { blank, iri, literal, MAX_TERM_DEPTH, type Term, tripleTerm } from "../../logic/term.ts";
import type { FactSink } from "../n-quads.ts";

export const isLanguageTag = (tag: string): boolean => /^[a-z]+(-[a-z0-9]+)*$/i.test(tag);

/** A written label is kept, unless it could be taken for a number that `keptLabels` gives, or ends as only XML allows. */
export const keptLabel = (label: string): string => (/^\d+_*$|\._*$/.test(label) ? `${label}_` : label);

/** Labels a stream's blank nodes in constant memory. Those without a label of their own are numbered as they come. */
export function keptLabels(prefix: string): (node: BlankNode) => Term {
  const numbered = new WeakMap<BlankNode, Term>();
  let count = 0;
  return (node) => {
    if (node.value) return blank(prefix + keptLabel(node.value));
    if (!numbered.has(node)) numbered.set(node, blank(prefix + count++));
    return numbered.get(node) as Term;
  };
}

/** Numbers all blank nodes as they come, where labels may be any text. */
export function numberedLabels(prefix: string): (node: { value: string }) => Term {
  const numbered = new Map<string, Term>();
  return ({ value }) => {
    if (!numbered.has(value)) numbered.set(value, blank(prefix + numbered.size));
    return numbered.get(value) as Term;
  };
}

interface Options {
  toBlank(node: BlankNode): Term;
  refuse(cause: string): never;
  /** Whether the syntax lets any text be an IRI or a language tag. */
  readonly isLax: boolean;
}

/** Turns a parser's quads into facts. */
export function quadSink({ toBlank, refuse, isLax }: Options, add: FactSink): (quad: Quad) => void {
  const checked = (value: string): string =>
    !isLax || isWritableIri(value) ? value : refuse(`${JSON.stringify(value.slice(0, 200))} is not a valid IRI.`);

  function toTerm(term: RdfTerm, depth = 1): Term {
    if (term.termType === "BlankNode") return toBlank(term);
    if (term.termType === "Literal") {
      const { value, language, direction = null } = term;
      if (!language) return literal(value, { datatype: checked(term.datatype.value) });
      if (isLax && !isLanguageTag(language)) refuse(`${JSON.stringify(language)} is not a valid language tag.`);
      return literal(value, { language, direction });
    }
    if (term.termType !== "Quad") return iri(checked(term.value));
    if (depth > MAX_TERM_DEPTH) refuse(`triple terms are nested more than ${MAX_TERM_DEPTH} deep.`);
    return tripleTerm(toTerm(term.subject, depth + 1), toTerm(term.predicate), toTerm(term.object, depth + 1));
  }
  return ({ subject, predicate, object, graph }) =>
    add(
      [toTerm(predicate), toTerm(subject), toTerm(object)],
      graph.termType === "DefaultGraph" ? undefined : toTerm(graph),
    );
}
