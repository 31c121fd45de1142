import { decodeText } from "../../formats/text.ts";
import { codePageOf, notInCodePage } from "./decode.ts";
import { MAX_TEXT_BYTES, readBytes } from "./read.ts";

/** Reads a text of a profile, which may be XML in an encoding of its own. */
export function readDocument(path: string, limit = MAX_TEXT_BYTES): string {
  const bytes = readBytes(path, limit);
  const codePage = codePageOf(bytes);
  if (!codePage) return decodeText(bytes, path);
  try {
    return new TextDecoder(codePage, { fatal: true }).decode(bytes);
  } catch {
    throw notInCodePage(path, codePage);
  }
}
