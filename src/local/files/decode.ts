import { isUtf8 } from "node:buffer";
import { decodePart, type Encoding, encodingOf, positionAfter } from "../../formats/text.ts";
import { Problem } from "../../logic/problem.ts";
import { type Chunks, withStart } from "./chunks.ts";

const DECLARATION_BYTES = 200;
const CR = 0x0d;

/** XML may be in a code page, if it says so. */
function codePageOf(start: Buffer): string | undefined {
  const declaration = start.toString("latin1", 0, DECLARATION_BYTES);
  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([\w-]+)/.exec(declaration)?.[1];
  return declared && !/^utf/i.test(declared) ? declared : undefined;
}

const notInCodePage = (name: string, codePage: string): Problem =>
  new Problem("syntax", `${name}:1: cannot be read in the encoding that it declares, ${codePage}. Save it as UTF-8.`);

/** The text of a stream, in parts that divide neither a character nor a CRLF. */
export const textOf = (chunks: Chunks, name: string): AsyncIterable<string> =>
  withStart(chunks, DECLARATION_BYTES, (start, all) => {
    const head = Buffer.concat(start);
    const codePage = codePageOf(head);
    return codePage ? fromCodePage(all, codePage, name) : fromUnicode(all, encodingOf(head, name), name);
  });

/** Turns UTF-16 into UTF-8. Other bytes pass unchecked. */
export const asUtf8 = (chunks: Chunks, name: string): Chunks =>
  withStart(chunks, 4, async function* (start, all) {
    const encoding = encodingOf(Buffer.concat(start), name);
    if (encoding === "utf-8") return yield* all;
    for await (const text of fromUnicode(all, encoding, name)) yield Buffer.from(text);
  });

async function* fromUnicode(chunks: Chunks, encoding: Encoding, name: string): AsyncIterable<string> {
  let position = { line: 1, column: 1 };
  let rest: Buffer = Buffer.alloc(0);
  function decode(bytes: Buffer): string {
    const isSound = encoding === "utf-8" && isUtf8(bytes);
    const text = isSound ? bytes.toString() : decodePart(bytes, encoding, { name, ...position });
    const isStart = position.line === 1 && position.column === 1;
    position = positionAfter(position, text);
    return isStart ? text.replace(/^\uFEFF+/, "") : text;
  }
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = encoding === "utf-8" ? wholeUtf8(bytes) : wholeUtf16(bytes, encoding);
    rest = bytes.subarray(end);
    if (end > 0) yield decode(bytes.subarray(0, end));
  }
  if (rest.length > 0) yield decode(rest);
}

/** How many of the bytes the next ones cannot bear on. */
function wholeUtf8(bytes: Buffer): number {
  if (bytes.at(-1) === CR) return bytes.length - 1;
  for (let back = 1; back <= 3; back++) if ((bytes.at(-back) ?? 0) >= 0xc0) return bytes.length - back;
  return bytes.length;
}

function wholeUtf16(bytes: Buffer, encoding: Encoding): number {
  const end = bytes.length & ~1;
  if (end === 0) return 0;
  const unit = encoding === "utf-16le" ? bytes.readUInt16LE(end - 2) : bytes.readUInt16BE(end - 2);
  return unit === CR || (unit >= 0xd800 && unit < 0xdc00) ? end - 2 : end;
}

async function* fromCodePage(chunks: Chunks, codePage: string, name: string): AsyncIterable<string> {
  try {
    const decoder = new TextDecoder(codePage, { fatal: true });
    for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
  } catch (error) {
    throw error instanceof Problem ? error : notInCodePage(name, codePage);
  }
}

export async function wholeText(
  parts: AsyncIterable<string>,
  name: string,
  limitMib: number,
  advice = "",
): Promise<string> {
  let text = "";
  for await (const part of parts) {
    if (text.length + part.length > limitMib * 2 ** 20) {
      throw new Problem("too-large", `${name} holds more than ${limitMib} MiB, the limit for such a file.${advice}`);
    }
    text += part;
  }
  return text;
}
