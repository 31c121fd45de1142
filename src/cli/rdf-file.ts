import { pathToFileURL } from "node:url";
import { parse, Store } from "oxigraph";
import { decodeText } from "../formats/text.ts";
import { loadDataset } from "./endpoint/dataset.ts";
import { readBytes } from "./files.ts";

/** A little under the longest string that Node can hold. */
const MAX_RDF_BYTES = 500 * 1024 * 1024;

/** By Oxigraph's name for each, which is also its usual extension. */
const FORMATS = {
  ttl: "Turtle",
  nt: "N-Triples",
  nq: "N-Quads",
  trig: "TriG",
  rdf: "RDF/XML",
  jsonld: "JSON-LD",
} as const;
type Format = keyof typeof FORMATS;

const DECLARED_ENCODING = /^(\s*<\?xml[^>]*?encoding\s*=\s*["'])([\w-]+)/;
const OXIGRAPH_POSITION = /^Parser error (?:at|between) line (\d+) (?:between )?columns? (\d+)[^:]*: /;

/** Loads an RDF file. An error names the file and the line. */
export function loadRdfFile(path: string): Store {
  let text = decode(readBytes(path, MAX_RDF_BYTES), path);
  const format = formatOf(path, text);
  // Oxigraph reads only XML that says it is UTF-8, and leaves line ends as they are.
  if (format === "rdf") text = text.replace(DECLARED_ENCODING, "$1UTF-8").replace(/\r\n?/g, "\n");
  const store = new Store();
  const base = pathToFileURL(path).href;
  try {
    loadDataset(store, text, { format, base });
  } catch (error) {
    const { name, message } = error as Error;
    if (name === "RuntimeError") throw new Error(`${path} does not fit in memory. Serve it from a SPARQL endpoint.`);
    const place = OXIGRAPH_POSITION.exec(message)?.slice(1).join(":") ?? failingLine(text, format, base);
    throw new Error(`${path}:${place}: not valid ${FORMATS[format]}: ${message.replace(OXIGRAPH_POSITION, "")}`);
  }
  return store;
}

function decode(bytes: Buffer, path: string): string {
  const declared = DECLARED_ENCODING.exec(bytes.toString("latin1", 0, 200))?.[2];
  if (!declared || /^utf/i.test(declared)) return decodeText(bytes, path);
  try {
    return new TextDecoder(declared, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${path}:1: cannot be read in the encoding that it declares, ${declared}. Save it as UTF-8.`);
  }
}

/** The content decides where the extension does not: `.owl` files, for one, are RDF/XML or Turtle. */
function formatOf(path: string, text: string): Format {
  const extension = /\.(\w+)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ?? "";
  if (Object.hasOwn(FORMATS, extension)) return extension as Format;
  if (/^n-?quads$/.test(extension)) return "nq";
  if (/^\s*<([?!]|[\w:.-]+\s)/.test(text)) return "rdf";
  return /^\s*(\[\s*)?\{\s*"/.test(text) ? "jsonld" : "trig";
}

/** Oxigraph gives no position for some errors. Fed a line at a time, it fails at the line that is at fault. */
function failingLine(text: string, format: Format, base: string): number {
  let line = 0;
  function* lines(): Generator<string> {
    for (const [content] of text.matchAll(/[^\n]*\n|[^\n]+$/g)) {
      line++;
      yield content;
    }
  }
  try {
    for (const _quad of parse(lines(), { format, base_iri: base }));
  } catch {
    // The caller has this error already.
  }
  return Math.max(line, 1);
}
