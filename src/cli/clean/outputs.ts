import { accessSync, constants, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { replaceFile } from "../files.ts";

const PART_LENGTH = 1 << 16;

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
    if (["rdf", "jsonld"].includes(extensionOf(path))) {
      throw new Error(`${flag} names ${path}, but RDF/XML and JSON-LD are not written. Name a .nt or .nq file.`);
    }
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
export function writeParts(path: string, parts: Iterable<string | Uint8Array>): void {
  function* packed(): Generator<Uint8Array> {
    for (const part of parts) yield gzipSync(part);
  }
  replaceFile(path, /\.gz$/i.test(path) ? packed() : parts);
}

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
