import { isUtf8 } from "node:buffer";
import { decodeText } from "../../formats/text.ts";
import { linesOf } from "./line-runs.ts";
import { readBytes } from "./read.ts";

/** UTF-16 is read whole, since its lines cannot be told apart by bytes. */
const MAX_UTF16_BYTES = 500 * 1024 * 1024;

/** A text file's lines without their ends, in batches. */
export async function* readLines(path: string): AsyncGenerator<string[]> {
  for await (const bytes of readUtf8(path)) yield split(bytes.toString().replace(/^\uFEFF+/, ""));
}

/** A text file as valid UTF-8, in runs of whole lines. */
export async function* readUtf8(path: string): AsyncGenerator<Buffer> {
  for await (const { bytes, before } of linesOf(path)) {
    if (before === 0 && bytes.subarray(0, 4).some((byte) => byte === 0 || byte >= 0xfe)) {
      yield Buffer.from(decodeText(readBytes(path, MAX_UTF16_BYTES), path));
      return;
    }
    // This throws. Empty lines stand for those before, so that the error has its true place.
    if (!isUtf8(bytes)) decodeText(Buffer.concat([Buffer.alloc(before, "\n"), bytes]), path);
    yield bytes;
  }
}

function split(text: string): string[] {
  const lines = text.split(text.includes("\r") ? /\r\n?|\n/ : "\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
