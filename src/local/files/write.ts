import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { causeOf } from "./read.ts";

const PART_LENGTH = 1 << 16;

type Part = string | Uint8Array;

/** The file is either as it was or whole, whenever the process ends. If `text` throws, that error is passed on. */
export async function replaceFile(
  path: string,
  text: string | Iterable<Part> | AsyncIterable<Part>,
  mode?: number,
): Promise<void> {
  const draft = `${path}.${process.pid}.new`;
  try {
    // A pipe or a device, such as /dev/null, must stay what it is.
    const isSpecial = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    const file = openSync(isSpecial ? path : draft, "w", mode);
    try {
      for await (const part of typeof text === "string" ? [text] : text) writeFileSync(file, part);
    } finally {
      closeSync(file);
    }
    if (!isSpecial) renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw (error as NodeJS.ErrnoException).syscall ? new Error(`Cannot write ${path}: ${causeOf(error)}.`) : error;
  }
}

/** The same for two names of one file, links included. */
function identityOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : resolve(path);
}

/** Refuses, before any work, an output that would replace an input or another output, or that cannot be written. */
export function checkOutputs(outputs: Readonly<Record<string, string | undefined>>, inputs: readonly string[]): void {
  const taken = new Map(inputs.map((path) => [identityOf(path), `the input ${path}, which is never changed`]));
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    const owner = taken.get(identityOf(path));
    if (owner) throw new Error(`${flag} names ${owner}. Give it a file of its own.`);
    taken.set(identityOf(path), `the same file as ${flag}`);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error(`Cannot write ${path}: it is a folder. Give ${flag} a file.`);
    try {
      if (!stats) accessSync(dirname(path), constants.W_OK);
    } catch {
      throw new Error(`Cannot write ${path}: its folder is missing or may not be written to.`);
    }
  }
}

/** The extension before any `.gz`. */
export const extensionOf = (path: string): string => /\.(\w+?)(\.gz)?$/i.exec(path)?.[1]?.toLowerCase() ?? "";

/** Packs the parts if the name ends in `.gz`. Gzip files may be joined, so each part is packed by itself. */
export async function* packedAs(path: string, parts: Iterable<Part> | AsyncIterable<Part>): AsyncIterable<Part> {
  for await (const part of parts) yield /\.gz$/i.test(path) ? gzipSync(part) : part;
}

export const writeParts = (path: string, parts: Iterable<Part>): Promise<void> =>
  replaceFile(path, packedAs(path, parts));

/** Joins lines into parts that are worth a write each. */
export function* inParts(lines: Iterable<string>): Generator<string> {
  let part = "";
  for (const line of lines) {
    part += line;
    if (part.length < PART_LENGTH) continue;
    yield part;
    part = "";
  }
  yield part;
}
