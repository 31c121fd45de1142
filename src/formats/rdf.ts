import type { Term as RdfTerm } from "@rdfjs/types";
import { type Triple, triple } from "../logic/atom.ts";
import { Graph } from "../logic/graph.ts";
import { Problem } from "../logic/problem.ts";
import { blank, iri, literal, type Term } from "../logic/term.ts";
import { readOwlSyntax } from "./owl/syntax/read.ts";
import { parseRdfXml } from "./rdf/rdf-xml.ts";
import { parseTurtle } from "./rdf/turtle.ts";

const MAX_LENGTH = 16_000_000;

/** What relative IRIs are resolved against in a text that has no base. No data can be meant by it (RFC 2606). */
const NO_BASE = "http://no-base.invalid/";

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
  readonly graph: Graph;
  readonly prefixes: Record<string, string>;
}

/** A tag has a space or is a declaration; an IRI has no space. */
export const isXml = (text: string): boolean => /^\s*<(\?xml|!--|!DOCTYPE|[\p{L}_][\p{L}\p{N}_:.-]*\s)/u.test(text);

/** Reads shapes or an ontology. Blank nodes are numbered in order, so one text always gives the same terms. */
export function readRdf(text: string, { name, base = NO_BASE, format, without }: RdfOptions): RdfDocument {
  if (text.length > MAX_LENGTH) {
    throw new Problem("too-large", `${name} has more than ${MAX_LENGTH} characters. Leave out what is not needed.`);
  }
  if (/^\s*(\[\s*)?\{\s*"/.test(text)) {
    throw new Problem("unsupported", `${name} is JSON. Convert it to Turtle or RDF/XML.`);
  }
  const parse = (format ? format === "rdfxml" : isXml(text)) ? parseRdfXml : parseTurtle;
  // Git changes line ends, and must not change a literal that spans lines.
  const { quads, prefixes } =
    readOwlSyntax(text, name, base) ?? parse(text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n"), name, base);

  const blanks = new Map<string, Term>();
  function termOf(term: RdfTerm): Term {
    if (term.termType === "NamedNode") return iri(term.value);
    if (term.termType === "Literal" && !term.direction) {
      return literal(term.value, { language: term.language, datatype: term.datatype.value });
    }
    if (term.termType !== "BlankNode") {
      throw new Problem("unsupported", `${name} has a triple term or a text direction. Write it in RDF 1.1.`);
    }
    const node = blanks.get(term.value) ?? blank(`b${blanks.size}`);
    blanks.set(term.value, node);
    return node;
  }
  const facts = quads
    .filter(({ predicate }) => !without?.includes(predicate.value))
    .map((quad) => triple(termOf(quad.subject), termOf(quad.predicate), termOf(quad.object)));
  return { graph: new Graph(facts), prefixes };
}

/** A relative IRI is harmless as the name of a shape or an ontology, but not where it has to match the data. */
export function baselessWarnings(atoms: readonly Triple[], name: string): string[] {
  const term = atoms.flat().find((each) => each.startsWith(`<${NO_BASE}`));
  if (!term) return [];
  const relative = term.replace(NO_BASE, "");
  return [`${name}: ${relative} is relative and there is no base, so it matches nothing. Declare @base or xml:base.`];
}
