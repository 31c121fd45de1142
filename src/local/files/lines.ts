import { isUtf8 } from "node:buffer";
import { decodePart } from "../../formats/text.ts";
import { fileChunks } from "./chunks.ts";
import { linesOf } from "./line-runs.ts";
import { unpackedText } from "./packing/unpack.ts";

/** A text file's lines without their ends, in batches. */
export async function* readLines(path: string): AsyncGenerator<string[]> {
  for await (const bytes of readUtf8(path)) yield split(bytes.toString().replace(/^\uFEFF+/, ""));
}

/** A text file as valid UTF-8, in runs of whole lines. */
export async function* readUtf8(path: string): AsyncGenerator<Buffer> {
  for await (const { bytes, before } of linesOf(unpackedText(fileChunks(path), path), path)) {
    // This throws, with the place.
    if (!isUtf8(bytes)) decodePart(bytes, "utf-8", { name: path, line: before + 1, column: 1 });
    yield bytes;
  }
}

function split(text: string): string[] {
  const lines = text.split(text.includes("\r") ? /\r\n?|\n/ : "\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
