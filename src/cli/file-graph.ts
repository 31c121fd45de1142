import { pathToFileURL } from "node:url";
import type { Quad, Term as RdfTerm } from "@rdfjs/types";
import { readPlainNQuads } from "../formats/n-quads.ts";
import type { Triple } from "../logic/atom.ts";
import { Graph } from "../logic/graph.ts";
import { blank, iri, literal, type Term } from "../logic/term.ts";
import { type RdfText, readRdfText } from "./rdf-text.ts";

export async function readGraphFiles(paths: readonly string[]): Promise<{ name: string; graph: Graph }[]> {
  const files = [];
  for (const [index, name] of paths.entries()) {
    if (process.stderr.isTTY) console.error(`Loading ${name}`);
    files.push({ name, graph: await readGraphFile(name, index + 1) });
  }
  return files;
}

/**
 * Reads an RDF file's graphs as one, with literals spelt as they are written. Its blank nodes are labelled by `number`,
 * so that files with different numbers share none. Each parser is slower to load and to run than the one before it.
 */
export async function readGraphFile(path: string, number: number): Promise<Graph> {
  const file = readRdfText(path);
  const { text, format } = file;
  const blankPrefix = `f${number}_`;
  const plain =
    format !== "rdf" && format !== "jsonld" && readPlainNQuads(text, { graphs: format === "nq", blankPrefix });
  if (plain) return new Graph(plain);

  const turtle = (format === "ttl" || format === "trig") && (await readTurtle(file, converter(path, blankPrefix)));
  if (turtle) return new Graph(turtle);

  const { parseRdfText } = await import("./rdf-file.ts");
  return new Graph(Array.from(parseRdfText(file) as Iterable<Quad>, converter(path, blankPrefix)));
}

/** Undefined if n3 refuses the text. Oxigraph then has the last word, as it does for `winnow serve`. */
async function readTurtle(
  { path, text, format }: RdfText,
  toFact: (quad: Quad) => Triple,
): Promise<Triple[] | undefined> {
  const { Parser } = await import("n3");
  const parser = new Parser({ format: format === "ttl" ? "Turtle" : "TriG", baseIRI: pathToFileURL(path).href });
  const facts: Triple[] = [];
  // With a callback, n3 holds neither all the tokens nor all the quads at once.
  return new Promise((resolve) => {
    parser.parse(text, (error, quad) => {
      if (error || !quad) return resolve(error ? undefined : facts);
      try {
        facts.push(toFact(quad));
      } catch {
        resolve(undefined);
      }
    });
  });
}

/** Blank nodes are numbered as they come, since parsers make labels up at random and reports should be repeatable. */
function converter(path: string, blankPrefix: string): (quad: Quad) => Triple {
  const blanks = new Map<string, Term>();
  function toTerm(term: RdfTerm): Term {
    const { termType } = term;
    if (termType === "NamedNode") return iri(term.value);
    if (termType === "BlankNode") {
      if (!blanks.has(term.value)) blanks.set(term.value, blank(blankPrefix + blanks.size));
      return blanks.get(term.value) as Term;
    }
    if (termType === "Literal" && !term.direction) {
      return literal(term.value, { language: term.language, datatype: term.datatype.value });
    }
    const what = termType === "Literal" ? "a string with a direction" : "a triple term";
    throw new Error(`${path} has ${what}, which RDF 1.1 lacks. Winnow reads RDF 1.1 only.`);
  }
  return ({ subject, predicate, object }) => [toTerm(predicate), toTerm(subject), toTerm(object)];
}
