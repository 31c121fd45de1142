import { pathToFileURL } from "node:url";
import type { Quad, Store, Term } from "oxigraph";
import { located, positionAt } from "../../logic/problem.ts";
import { freeStore, loadDataset } from "../endpoint/dataset.ts";
import { oxigraph } from "../oxigraph.ts";
import { FORMATS, type RdfText, readRdfText } from "./rdf-text.ts";

const OXIGRAPH_POSITION = /^Parser error (?:at|between) line (\d+) (?:between )?columns? (\d+)[^:]*: /;

/** Finds a term that Turtle's grammar, which is laxer than RFC 3987, has no way to write. */
const UNWRITABLE = String.raw`SELECT ?text {
  { SELECT DISTINCT ?x { { ?x ?p ?o } UNION { ?s ?x ?o } UNION { ?s ?p ?x } UNION { GRAPH ?x {} } } }
  BIND(isLiteral(?x) && LANG(?x) != "" AS ?tagged)
  BIND(IF(?tagged, LANG(?x), STR(COALESCE(DATATYPE(?x), ?x))) AS ?text)
  FILTER IF(?tagged,
    !REGEX(?text, "^[a-zA-Z]+(-[a-zA-Z0-9]+)*$"),
    !REGEX(?text, "^[a-zA-Z][a-zA-Z0-9+.-]*:[^\\x00-\\x20<>\"{}|^\\x60\\\\]*$"))
} LIMIT 1`;

export interface LoadedFile {
  readonly store: Store;
  readonly warnings: string[];
}

/** Loads an RDF file. An error names the file and the line. */
export const loadRdfFile = (path: string): LoadedFile => loadRdfText(readRdfText(path));

/** Accepts and refuses what `loadRdfFile` does, but its quads bypass the store, which respells numbers and dates. */
export function parseRdfText(file: RdfText): Iterable<Quad> {
  freeStore(loadRdfText(file).store);
  return oxigraph.current.parse([file.text], {
    format: file.format,
    base_iri: pathToFileURL(file.path).href,
    lenient: true,
  });
}

function loadRdfText(file: RdfText): LoadedFile {
  const store = new oxigraph.current.Store();
  const fault = load(store, file, false);
  if (!fault) return { store, warnings: [] };
  if (!/Invalid IRI|percent encoding/.test(fault)) throw new Error(fault);

  // Published data often has a few IRIs with a stray "%" or a character that was lost in a conversion.
  const worse = load(store, file, true) ?? findUnwritable(store, file);
  if (worse) throw new Error(worse);
  return { store, warnings: [`${fault}. Such IRIs are served as they are, but a query cannot name them.`] };
}

/** Returns what is wrong with the file, if anything is. The store then stays empty. */
function load(store: Store, file: RdfText, lenient: boolean): string | undefined {
  const { path, text, format } = file;
  try {
    loadDataset(store, text, { format, base: pathToFileURL(path).href, lenient });
    return undefined;
  } catch (error) {
    const { name, message } = error as Error;
    if (name === "RuntimeError") return `${path} does not fit in memory. Serve it from a SPARQL endpoint.`;
    const place = OXIGRAPH_POSITION.exec(message)?.slice(1).join(":") ?? failingLine(file, lenient);
    if (message.includes("LoadDocumentCallback")) {
      return `${path}:${place}: a remote @context is not fetched. Copy the context into the file.`;
    }
    return `${path}:${place}: not valid ${FORMATS[format]}: ${message.replace(OXIGRAPH_POSITION, "")}`;
  }
}

function findUnwritable(store: Store, { path, text }: RdfText): string | undefined {
  const found = (store.query(UNWRITABLE) as Map<string, Term>[])[0]?.get("text")?.value;
  if (found === undefined) return undefined;
  const message = `${JSON.stringify(found.slice(0, 200))} is not a valid IRI or language tag.`;
  // In the file, it may be relative or follow a prefix.
  const offset = [found, found.replace(/^.*[/#]/s, "")].map((part) => text.indexOf(part)).find((at) => at >= 0);
  return offset === undefined ? `${path}: ${message}` : located(path, positionAt(text, offset), message);
}

/** Oxigraph gives no position for some errors. Fed a line at a time, it fails at the line that is at fault. */
function failingLine({ path, text, format }: RdfText, lenient: boolean): number {
  let line = 0;
  function* lines(): Generator<string> {
    for (const [content] of text.matchAll(/[^\n]*\n|[^\n]+$/g)) {
      line++;
      yield content;
    }
  }
  try {
    for (const _quad of oxigraph.current.parse(lines(), { format, base_iri: pathToFileURL(path).href, lenient }));
  } catch {
    // The caller has this error already.
  }
  return Math.max(line, 1);
}
