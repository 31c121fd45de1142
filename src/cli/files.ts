import { closeSync, existsSync, openSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { getSystemErrorMap } from "node:util";
import { gunzipSync } from "node:zlib";
import { decodeText } from "../formats/text.ts";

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

/** The file is either as it was or whole, whenever the process ends. */
export function replaceFile(path: string, text: string | Iterable<string | Uint8Array>): void {
  const draft = `${path}.${process.pid}.new`;
  try {
    // A pipe or a device, such as /dev/null, must stay what it is.
    const isSpecial = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    const file = openSync(isSpecial ? path : draft, "w");
    try {
      for (const part of typeof text === "string" ? [text] : text) writeFileSync(file, part);
    } finally {
      closeSync(file);
    }
    if (!isSpecial) renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new Error(`Cannot write ${path}: ${causeOf(error)}.`);
  }
}

/** The same for a text of any size. If `parts` throws, that error is passed on. */
export async function replaceFileWith(
  path: string,
  parts: AsyncIterable<string> | Iterable<string>,
  mode?: number,
): Promise<void> {
  const draft = `${path}.${process.pid}.new`;
  try {
    await writeFile(draft, parts, { mode, flush: true });
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw (error as NodeJS.ErrnoException).syscall ? new Error(`Cannot write ${path}: ${causeOf(error)}.`) : error;
  }
}

function causeOf(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
