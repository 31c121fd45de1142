import { type Position, Problem, problemAt } from "../logic/problem.ts";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be";

const REPLACEMENT = "\uFFFD";
const LONE_SURROGATE = /\p{Surrogate}/u;
const SAVE_AS_UTF8 = "Save the file as UTF-8.";

/** Decodes a file that is UTF-8 or UTF-16, with or without a byte-order mark. Code pages are refused, not guessed. */
export const decodeText = (bytes: Uint8Array, name: string): string =>
  decodePart(bytes, encodingOf(bytes, name), { name, line: 1, column: 1 }).replace(/^\uFEFF+/, "");

/** Where in which file a part of it starts. */
interface Start extends Position {
  readonly name: string;
}

export const decodePart = (bytes: Uint8Array, encoding: Encoding, start: Start): string =>
  encoding === "utf-8" ? decodeUtf8(bytes, start) : decodeUtf16(bytes, encoding, start);

/** The place behind a text that starts at `start`. */
export function positionAfter(start: Position, text: string): Position {
  const lines = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  let [line, last] = [start.line, -1];
  for (let at = lines.indexOf("\n"); at >= 0; at = lines.indexOf("\n", at + 1)) [line, last] = [line + 1, at];
  const tail = lines.slice(last + 1).replace(/[\uDC00-\uDFFF]|^\uFEFF+/g, "");
  return { line, column: (last < 0 ? start.column : 1) + tail.length };
}

export function encodingOf(bytes: Uint8Array, name: string): Encoding {
  const [a, b, c, d] = bytes;
  if ((a === 0 && b === 0) || (a !== undefined && c === 0 && d === 0 && (b === 0 || b === 0xfe))) {
    throw new Problem("syntax", `${name} is UTF-32 or not text at all. ${SAVE_AS_UTF8}`);
  }
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  // Every format that Winnow reads starts with an ASCII character, which UTF-16 pads with a zero byte.
  if (a === 0) return "utf-16be";
  return b === 0 ? "utf-16le" : "utf-8";
}

function decodeUtf8(bytes: Uint8Array, start: Start): string {
  const text = new TextDecoder("utf-8", { fatal: false, ignoreBOM: true }).decode(bytes);
  const encoder = new TextEncoder();
  let offset = 0;
  let previous = 0;
  // A replacement character marks an invalid byte, unless the file really holds one.
  for (let index = text.indexOf(REPLACEMENT); index >= 0; index = text.indexOf(REPLACEMENT, index + 1)) {
    offset += encoder.encode(text.slice(previous, index)).length;
    previous = index;
    if (bytes[offset] === 0xef && bytes[offset + 1] === 0xbf && bytes[offset + 2] === 0xbd) continue;
    const byte = `0x${bytes[offset]?.toString(16).toUpperCase()}`;
    const cause = "The file may be in a code page such as Windows-1252, compressed or cut short.";
    refuse(start, text, index, `byte ${byte} is not valid UTF-8. ${cause}`);
  }
  return text;
}

function decodeUtf16(bytes: Uint8Array, encoding: Encoding, start: Start): string {
  // By hand, because TextDecoder does not say where it failed and lacks UTF-16BE in some builds of Node.
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const units = new Uint16Array(bytes.length >> 1).map((_, i) => view.getUint16(2 * i, encoding === "utf-16le"));
  let text = "";
  for (let at = 0; at < units.length; at += 8192) text += String.fromCharCode(...units.subarray(at, at + 8192));
  const lone = text.search(LONE_SURROGATE);
  if (lone >= 0) refuse(start, text, lone, "half of a surrogate pair is not valid UTF-16.");
  if (bytes.length % 2) refuse(start, text, text.length, "the UTF-16 text ends in the middle of a character.");
  return text;
}

function refuse(start: Start, text: string, index: number, cause: string): never {
  throw problemAt("syntax", start.name, positionAfter(start, text.slice(0, index)), `${cause} ${SAVE_AS_UTF8}`);
}
