import { readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { gunzipSync } from "node:zlib";
import { decodeText } from "../../formats/text.ts";

const MIB = 1024 * 1024;
/** Of a profile or its constraints. The gateway's own limit is lower. */
export const MAX_TEXT_BYTES = 16 * MIB;

/** Reads a file, and unpacks it if it is gzipped. `limit` applies to the unpacked bytes too. */
export function readBytes(path: string, limit: number): Buffer {
  const tooLarge = new Error(`${path} holds more than ${limit / MIB} MiB, the limit for such a file.`);
  try {
    if (statSync(path).size > limit) throw tooLarge;
    const bytes = readFileSync(path);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes, { maxOutputLength: limit }) : bytes;
  } catch (error) {
    if (error === tooLarge || (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") throw tooLarge;
    throw unreadable(path, error);
  }
}

export function unreadable(path: string, error: unknown): Error {
  const { code = "", message } = error as NodeJS.ErrnoException;
  if (code.startsWith("Z_")) return new Error(`${path} is a damaged gzip file: ${message}.`);
  return new Error(`Cannot read ${path}: ${causeOf(error)}.`);
}

export const readText = (path: string): string => decodeText(readBytes(path, MAX_TEXT_BYTES), path);

export function haveSameBytes(path: string, other: string): boolean {
  const [a, b] = [path, other].map((each) => statSync(each, { throwIfNoEntry: false }));
  return !!a?.isFile() && !!b?.isFile() && a.size === b.size && readFileSync(path).equals(readFileSync(other));
}

export function causeOf(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
