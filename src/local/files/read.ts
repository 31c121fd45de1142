import { readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { gunzipSync } from "node:zlib";
import { decodeText } from "../../formats/text.ts";
import { Problem } from "../../logic/problem.ts";
import { type Packing, packingOf } from "./packing/kinds.ts";

const MIB = 1024 * 1024;
/** Of a profile or its constraints. The gateway's own limit is lower. */
export const MAX_TEXT_BYTES = 16 * MIB;

/** Reads a file, and unpacks it if it is gzipped. `limit` applies to the unpacked bytes too. */
export function readBytes(path: string, limit: number): Buffer {
  const tooLarge = new Error(`${path} holds more than ${limit / MIB} MiB, the limit for such a file.`);
  let bytes: Buffer;
  try {
    if (statSync(path).size > limit) throw tooLarge;
    bytes = readFileSync(path);
    if (packingOf(bytes) === "gzip") bytes = gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    if (error === tooLarge || code === "ERR_BUFFER_TOO_LARGE") throw tooLarge;
    throw code.startsWith("Z_") ? damaged(path, "gzip", message) : new Error(`Cannot read ${path}: ${causeOf(error)}.`);
  }
  const kind = packingOf(bytes);
  if (kind) throw stillPacked(path, kind);
  return bytes;
}

export const damaged = (name: string, kind: string, cause: string): Problem =>
  new Problem("invalid", `${name} is a damaged ${kind} file: ${cause.replace(/\.$/, "")}.`);

export const stillPacked = (name: string, kind: Packing): Problem =>
  new Problem("unsupported", `${name} is packed with ${kind}, which is not read here. Unpack it first.`);

export const readText = (path: string): string => decodeText(readBytes(path, MAX_TEXT_BYTES), path);

export function haveSameBytes(path: string, other: string): boolean {
  const [a, b] = [path, other].map((each) => statSync(each, { throwIfNoEntry: false }));
  return !!a?.isFile() && !!b?.isFile() && a.size === b.size && readFileSync(path).equals(readFileSync(other));
}

export function causeOf(error: unknown): string {
  // `fetch` says only that it failed, and has the reason inside.
  const { errno = 0, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? (message || (error as Error).message);
}
