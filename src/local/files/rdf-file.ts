import { pathToFileURL } from "node:url";
import { SaxesParser } from "@rubensworks/saxes";
import type { Store, Term } from "oxigraph";
import { located, positionAt } from "../../logic/problem.ts";
import { freeStore, loadDataset } from "../endpoint/dataset.ts";
import { oxigraph } from "../oxigraph.ts";
import { FORMATS, type Format, formatByExtension } from "./names.ts";
import { readDocument } from "./rdf-text.ts";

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

interface LoadedFile {
  readonly store: Store;
  readonly warnings: string[];
}

/** Loads an RDF file. An error names the file and the line. */
export const loadRdfFile = (path: string): LoadedFile => loadRdfText(readRdfText(path));

function loadRdfText(file: RdfText): LoadedFile {
  const store = new oxigraph.current.Store();
  const fault = load(store, file, false);
  if (!fault) return { store, warnings: [] };
  if (!/Invalid IRI|percent encoding/.test(fault)) throw new Error(fault);

  // Published data often has a few IRIs with a stray "%" or a character that was lost in a conversion.
  const worse = load(store, file, true) ?? findUnwritable(store, file);
  if (worse) {
    freeStore(store);
    throw new Error(worse);
  }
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

/** A little under the longest string that Node can hold. */
const MAX_RDF_BYTES = 500 * 1024 * 1024;

interface RdfText {
  readonly path: string;
  readonly text: string;
  readonly format: Format;
}

const DECLARED_ENCODING = /^(\s*<\?xml[^>]*?encoding\s*=\s*["'])([\w-]+)/;

function readRdfText(path: string): RdfText {
  const text = readDocument(path, MAX_RDF_BYTES);
  const format = formatByExtension(path) ?? formatByContent(text);
  // Git and editors change line ends, which must not change a literal that spans lines.
  if (format === "ttl" || format === "trig") return { path, text: text.replaceAll("\r\n", "\n"), format };
  if (format !== "rdf") return { path, text, format };
  // Oxigraph reads only XML that says it is UTF-8, and leaves line ends as they are.
  const xml = text.replace(DECLARED_ENCODING, "$1UTF-8").replace(/\r\n?/g, "\n");
  checkComplete(xml, path);
  return { path, text: xml, format };
}

/** The content decides where the extension does not: `.owl` files, for one, are RDF/XML or Turtle. */
function formatByContent(text: string): RdfText["format"] {
  if (/^\s*<([?!]|[\w:.-]+\s)/.test(text)) return "rdf";
  return /^\s*(\[\s*)?\{\s*"/.test(text) ? "jsonld" : "trig";
}

/** Oxigraph takes XML that stops between two elements for a whole document. Other faults are left for it to find. */
function checkComplete(xml: string, path: string): void {
  const parser = new SaxesParser();
  parser.on("error", ({ message }) => {
    if (!message.includes("unclosed tag")) return;
    throw new Error(`${path}:${message}. The file may be cut short.`);
  });
  parser.write(xml).close();
}
