import { pathToFileURL } from "node:url";
import type { Quad, Term as RdfTerm } from "@rdfjs/types";
import { type FactSink, readPlainNQuads } from "../../formats/n-quads.ts";
import { decodeText } from "../../formats/text.ts";
import type { Triple } from "../../logic/atom.ts";
import { Graph } from "../../logic/graph.ts";
import { blank, iri, isBlank, literal, type Term } from "../../logic/term.ts";
import { linesOf } from "./line-runs.ts";
import { formatByExtension, type RdfText, readRdfText } from "./rdf-text.ts";

export async function readGraphFiles(paths: readonly string[]): Promise<{ name: string; graph: Graph }[]> {
  const files = [];
  for (const [index, name] of paths.entries()) {
    if (process.stderr.isTTY) console.error(`Loading ${name}`);
    files.push({ name, graph: await readGraphFile(name, index + 1) });
  }
  return files;
}

/** Reads an RDF file's graphs as one. */
export async function readGraphFile(path: string, number: number): Promise<Graph> {
  const facts: Triple[] = [];
  await readWhole(path, `f${number}_`, (fact) => facts.push(fact));
  return new Graph(facts);
}

/**
 * Hands over an RDF file's facts, some maybe twice, with literals spelt as they are written. The labels of its
 * blank nodes start with `blankPrefix`, so that files share none. N-Triples and N-Quads may be of any size.
 */
export async function readFacts(path: string, blankPrefix: string, add: FactSink): Promise<void> {
  const named = formatByExtension(path);
  if ((named === "nt" || named === "nq") && (await streamLines({ path, format: named }, blankPrefix, add))) return;
  await readWhole(path, blankPrefix, add);
}

/** Each parser is slower to load and to run than the one before it. */
async function readWhole(path: string, blankPrefix: string, add: FactSink): Promise<void> {
  const file = readRdfText(path);
  const { text, format } = file;
  if (format === "nt" || format === "nq") return readLines(file, blankPrefix, add);
  if (format === "ttl" || format === "trig") {
    const plain = (sink: FactSink): boolean => readPlainNQuads(text, { graphs: false, blankPrefix }, sink);
    if (await tentatively(add, plain)) return;
    if (await tentatively(add, (sink) => readTurtle(file, converter(path, numbering(blankPrefix), sink)))) return;
  }
  await readWithOxigraph(file, converter(path, numbering(blankPrefix), add));
}

/** False for UTF-16, whose lines cannot be told apart by bytes. */
async function streamLines(file: Omit<RdfText, "text">, blankPrefix: string, add: FactSink): Promise<boolean> {
  for await (const { bytes, before } of linesOf(file.path)) {
    if (before === 0 && bytes.subarray(0, 4).some((byte) => byte === 0 || byte >= 0xfe)) return false;
    const read = (lines: Buffer): Promise<void> =>
      readLines({ ...file, text: decodeText(lines, file.path) }, blankPrefix, add);
    try {
      await read(bytes);
    } catch (error) {
      // Empty lines stand for those before, so that the error comes again with its true place.
      await read(Buffer.concat([Buffer.alloc(before, "\n"), bytes]));
      throw error;
    }
  }
  return true;
}

async function readLines(file: RdfText, blankPrefix: string, add: FactSink): Promise<void> {
  if (readPlainNQuads(file.text, { graphs: file.format === "nq", blankPrefix }, add)) return;
  const asWritten = (label: string): Term => blank(blankPrefix + label);
  await readWithOxigraph(file, converter(file.path, asWritten, add));
}

/** Holds back the facts with blank nodes until `read` has succeeded, since the next parser would label them anew. */
async function tentatively(add: FactSink, read: (sink: FactSink) => boolean | Promise<boolean>): Promise<boolean> {
  const held: Parameters<FactSink>[] = [];
  const whole = await read((fact, graph) => {
    if (isBlank(fact[1]) || isBlank(fact[2]) || isBlank(graph ?? "")) held.push([fact, graph]);
    else add(fact, graph);
  });
  if (whole) for (const [fact, graph] of held) add(fact, graph);
  return whole;
}

/** False if n3 refuses the text. Oxigraph then has the last word, as it does for `winnow serve`. */
async function readTurtle({ path, text, format }: RdfText, add: (quad: Quad) => void): Promise<boolean> {
  const { Parser } = await import("n3");
  const parser = new Parser({ format: format === "ttl" ? "Turtle" : "TriG", baseIRI: pathToFileURL(path).href });
  // With a callback, n3 holds neither all the tokens nor all the quads at once.
  return new Promise((resolve) => {
    parser.parse(text, (error, quad) => {
      if (error || !quad) return resolve(!error);
      try {
        add(quad);
      } catch {
        resolve(false);
      }
    });
  });
}

async function readWithOxigraph(file: RdfText, add: (quad: Quad) => void): Promise<void> {
  const { parseRdfText } = await import("./rdf-file.ts");
  for (const quad of parseRdfText(file) as Iterable<Quad>) add(quad);
}

/** Numbers blank nodes as they come, since parsers make labels up at random and reports should be repeatable. */
function numbering(prefix: string): (label: string) => Term {
  const blanks = new Map<string, Term>();
  return (label) => {
    if (!blanks.has(label)) blanks.set(label, blank(prefix + blanks.size));
    return blanks.get(label) as Term;
  };
}

function converter(path: string, toBlank: (label: string) => Term, add: FactSink): (quad: Quad) => void {
  function toTerm(term: RdfTerm): Term {
    const { termType } = term;
    if (termType === "NamedNode") return iri(term.value);
    if (termType === "BlankNode") return toBlank(term.value);
    if (termType === "Literal" && !term.direction) {
      return literal(term.value, { language: term.language, datatype: term.datatype.value });
    }
    const what = termType === "Literal" ? "a string with a direction" : "a triple term";
    throw new Error(`${path} has ${what}, which RDF 1.1 lacks. Winnow reads RDF 1.1 only.`);
  }
  return ({ subject, predicate, object, graph }) =>
    add(
      [toTerm(predicate), toTerm(subject), toTerm(object)],
      graph.termType === "DefaultGraph" ? undefined : toTerm(graph),
    );
}
