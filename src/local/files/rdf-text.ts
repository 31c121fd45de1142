import { SaxesParser } from "@rubensworks/saxes";
import { decodeText } from "../../formats/text.ts";
import { MAX_TEXT_BYTES, readBytes } from "./read.ts";

/** A little under the longest string that Node can hold. */
const MAX_RDF_BYTES = 500 * 1024 * 1024;

/** By Oxigraph's name for each, which is also its usual extension. */
export const FORMATS = {
  ttl: "Turtle",
  nt: "N-Triples",
  nq: "N-Quads",
  trig: "TriG",
  rdf: "RDF/XML",
  jsonld: "JSON-LD",
} as const;

export interface RdfText {
  readonly path: string;
  readonly text: string;
  readonly format: keyof typeof FORMATS;
}

const DECLARED_ENCODING = /^(\s*<\?xml[^>]*?encoding\s*=\s*["'])([\w-]+)/;

export function readRdfText(path: string): RdfText {
  const text = decode(readBytes(path, MAX_RDF_BYTES), path);
  const format = formatByExtension(path) ?? formatByContent(text);
  // Git and editors change line ends, which must not change a literal that spans lines.
  if (format === "ttl" || format === "trig") return { path, text: text.replaceAll("\r\n", "\n"), format };
  if (format !== "rdf") return { path, text, format };
  // Oxigraph reads only XML that says it is UTF-8, and leaves line ends as they are.
  const xml = text.replace(DECLARED_ENCODING, "$1UTF-8").replace(/\r\n?/g, "\n");
  checkComplete(xml, path);
  return { path, text: xml, format };
}

/** Reads a text of a profile, which may be XML in an encoding of its own. */
export const readDocument = (path: string): string => decode(readBytes(path, MAX_TEXT_BYTES), path);

function decode(bytes: Buffer, path: string): string {
  const declared = DECLARED_ENCODING.exec(bytes.toString("latin1", 0, 200))?.[2];
  if (!declared || /^utf/i.test(declared)) return decodeText(bytes, path);
  try {
    return new TextDecoder(declared, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${path}:1: cannot be read in the encoding that it declares, ${declared}. Save it as UTF-8.`);
  }
}

export function formatByExtension(path: string): RdfText["format"] | undefined {
  const extension = /\.(\w+)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ?? "";
  if (extension === "nquads") return "nq";
  return Object.hasOwn(FORMATS, extension) ? (extension as RdfText["format"]) : undefined;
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
