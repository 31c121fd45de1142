import type { Term as RdfTerm } from "@rdfjs/types";
import { type Triple, triple } from "../logic/atom.ts";
import { Graph } from "../logic/graph.ts";
import { Problem } from "../logic/problem.ts";
import { blank, iri, literal, type Term, textOf } from "../logic/term.ts";
import { withoutMergedImports } from "./owl/imports.ts";
import { readOwlSyntax } from "./owl/syntax/read.ts";
import { parseRdfXml } from "./rdf/rdf-xml.ts";
import { parseTurtle } from "./rdf/turtle.ts";

const MAX_LENGTH = 16_000_000;

/** What relative IRIs are resolved against in a text that has no base. No data can be meant by it (RFC 2606). */
export const NO_BASE = "http://no-base.invalid/";

/** `turtle` takes in N-Triples, N-Quads and TriG, whose graphs are merged. */
type RdfFormat = "turtle" | "rdfxml";

interface RdfOptions {
  /** Names the text in messages. */
  readonly name: string;
  readonly base?: string | undefined;
  readonly format?: RdfFormat | undefined;
  /** The IRIs of properties whose facts are not wanted. */
  readonly without?: readonly string[];
}

interface RdfDocument {
  readonly facts: readonly Triple[];
  readonly prefixes: Record<string, string>;
}

/** A tag has a space or is a declaration; an IRI has no space. */
export const isXml = (text: string): boolean => /^\s*<(\?xml|!--|!DOCTYPE|[\p{L}_][\p{L}\p{N}_:.-]*\s)/u.test(text);

export const isJson = (text: string): boolean => /^\s*(\[\s*)?\{\s*"/.test(text);

/** Reads shapes or an ontology. The imports that are left in its graph are missing. */
export function readRdf(text: string, options: RdfOptions): { graph: Graph; prefixes: Record<string, string> } {
  const { facts, prefixes } = readTriples(text, options);
  const wanted = withoutMergedImports(facts).filter(([predicate]) => !options.without?.includes(textOf(predicate)));
  return { graph: new Graph(wanted), prefixes };
}

/** In the order of the text. Blank nodes are numbered in that order, so one text always gives the same terms. */
export function readTriples(text: string, { name, base = NO_BASE, format }: RdfOptions): RdfDocument {
  if (text.length > MAX_LENGTH) {
    throw new Problem("too-large", `${name} has more than ${MAX_LENGTH} characters. Leave out what is not needed.`);
  }
  if (isJson(text)) {
    throw new Problem("unsupported", `${name} is JSON. Convert it to Turtle or RDF/XML.`);
  }
  const parse = (format ? format === "rdfxml" : isXml(text)) ? parseRdfXml : parseTurtle;
  // Git changes line ends, and must not change a literal that spans lines.
  const { quads, prefixes } =
    readOwlSyntax(text, name, base) ?? parse(text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n"), name, base);

  const blanks = new Map<string, Term>();
  function termOf(term: RdfTerm): Term {
    if (term.termType === "NamedNode") return iri(term.value);
    if (term.termType === "Literal") {
      return literal(term.value, {
        language: term.language,
        direction: term.direction ?? null,
        datatype: term.datatype.value,
      });
    }
    if (term.termType !== "BlankNode") {
      throw new Problem(
        "unsupported",
        `${name} has a triple term, which shapes and ontologies cannot hold. Leave it out.`,
      );
    }
    const node = blanks.get(term.value) ?? blank(`b${blanks.size}`);
    blanks.set(term.value, node);
    return node;
  }
  const facts = quads.map((quad) => triple(termOf(quad.subject), termOf(quad.predicate), termOf(quad.object)));
  return { facts, prefixes };
}

/** A relative IRI is harmless as the name of a shape or an ontology, but not where it has to match the data. */
export function baselessWarnings(atoms: readonly Triple[], name: string): string[] {
  const term = atoms.flat().find((each) => each.startsWith(`<${NO_BASE}`));
  if (!term) return [];
  const relative = term.replace(NO_BASE, "");
  return [`${name}: ${relative} is relative and there is no base, so it matches nothing. Declare @base or xml:base.`];
}
