import { readPlainNQuads } from "../../../formats/n-quads.ts";
import { encodingOf } from "../../../formats/text.ts";
import { Problem } from "../../../logic/problem.ts";
import { type Format, formatByExtension } from "../names.ts";

/** How much of a text its syntax is told by. */
export const START_BYTES = 65_536;

/** `mixed` is TriG, in which lines of N-Quads may stand. */
type Syntax = Format | "owl" | "mixed";

/** The content decides where the extension does not: `.owl` files, for one, are RDF/XML, Turtle or OWL's own. */
export async function syntaxOf(name: string, bytes: Buffer, lenient = false): Promise<Syntax> {
  const start = roughText(bytes.subarray(0, START_BYTES), name);
  const named = formatByExtension(name);
  if (/^<(!doctype html[\s>]|html[\s>])/i.test(start)) {
    throw new Problem("syntax", `${name} is a web page, not RDF. Look for the link to the raw file.`);
  }
  if ((!named || named === "rdf") && /Ontology|Prefix\s*[(:]|^Class:/m.test(start)) {
    const { isOwlSyntax } = await import("../../../formats/owl/syntax/read.ts");
    if (isOwlSyntax(start)) return "owl";
  }
  if (lenient && (!named || named === "ttl") && isDump(start)) return named ? "nt" : "nq";
  if (named) return named;
  if (/^<([?!]|[\p{L}\p{N}_:.-]+\s)/u.test(start)) return "rdf";
  return /^(\[\s*)?\{\s*"/.test(start) ? "jsonld" : "mixed";
}

function roughText(bytes: Buffer, name: string): string {
  const encoding = encodingOf(bytes, name);
  if (encoding === "utf-8") return bytes.toString().trimStart();
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (encoding === "utf-16be" ? units.swap16() : units).toString("utf16le").trimStart();
}

/** Whether most lines are whole facts and none is Turtle's alone. Only then is a line safe to skip by itself. */
function isDump(start: string): boolean {
  const lines = start.split(/[\n\r]+/).flatMap((line) => (/^\s*(#|$)/.test(line) ? [] : line.trim()));
  if (lines.some((line) => /^@?(prefix|base)\b|[;,[{]$/i.test(line))) return false;
  const plain = lines.filter((line) => readPlainNQuads(line, { graphs: true, blankPrefix: "" }, () => {}) > 0);
  return 2 * plain.length >= lines.length;
}
