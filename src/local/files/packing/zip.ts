import { statSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { type Entry, openPromise, type ZipFile } from "yauzl";
import { Problem } from "../../../logic/problem.ts";
import type { Chunks } from "../chunks.ts";
import { hasPackedName, hasRdfName } from "../names.ts";
import { causeOf, damaged } from "../read.ts";
import { UnpackLimit, unpackedText } from "./unpack.ts";

interface Member {
  /** Its path in the archive. */
  readonly path: string;
  readonly chunks: Chunks;
  /** The bytes of another member. */
  beside(path: string): Chunks | undefined;
}

interface Zip {
  readonly name: string;
  /** A path, or the bytes of a zip that is in no file. */
  readonly source: string | Chunks;
  onProgress(done: number, total: number): void;
}

/** A zip's RDF files in the order of their names, or its only file. */
export async function* membersOf(zip: Zip): AsyncIterable<Member> {
  if (typeof zip.source === "string") return yield* membersAt(zip.source, zip);
  // A zip's directory is at its end.
  const folder = await mkdtemp(join(tmpdir(), "winnow-"));
  try {
    await writeFile(join(folder, "zip"), zip.source).catch((error) => {
      throw error instanceof Problem ? error : new Error(`Cannot copy ${zip.name} to ${folder}: ${causeOf(error)}.`);
    });
    yield* membersAt(join(folder, "zip"), zip);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function* membersAt(path: string, { name, onProgress }: Zip): AsyncIterable<Member> {
  const limit = new UnpackLimit(name);
  limit.packed = statSync(path).size;
  const entries: Entry[] = [];
  let file: ZipFile | undefined;
  let [done, total] = [0, 0];

  async function* bytesOf(entry: Entry): Chunks {
    if (!entry.canDecodeFileData()) {
      const why = entry.isEncrypted() ? "is encrypted" : "is packed by another method than Deflate";
      throw new Problem("unsupported", `${name}/${entry.fileName} ${why}. Unpack it first.`);
    }
    try {
      let checksum = 0;
      for await (const chunk of await (file as ZipFile).openReadStreamPromise(entry)) {
        limit.spend(chunk.length);
        checksum = crc32(chunk, checksum);
        done += chunk.length;
        onProgress(Math.min(done, total), total);
        yield chunk;
      }
      if (checksum !== entry.crc32) throw new Error(`the checksum of ${entry.fileName} is wrong`);
    } catch (error) {
      throw error instanceof Problem ? error : damaged(name, "zip", (error as Error).message);
    }
  }
  const chunksOf = (entry: Entry): Chunks => unpackedText(bytesOf(entry), `${name}/${entry.fileName}`, limit);
  function beside(other: string): Chunks | undefined {
    const entry = entries.find(({ fileName }) => fileName === other);
    return entry && chunksOf(entry);
  }

  try {
    try {
      file = await openPromise(path, { autoClose: false });
      for await (const entry of file.eachEntry()) entries.push(entry);
    } catch (error) {
      throw damaged(name, "zip", (error as Error).message);
    }
    const files = entries.filter(({ fileName }) => !/(^|\/)(\.[^/]|__MACOSX\/)|\/$/.test(fileName));
    const chosen = files.filter(
      ({ fileName }) => files.length === 1 || hasRdfName(fileName) || hasPackedName(fileName),
    );
    if (chosen.length === 0) throw new Problem("invalid", `${name} holds no RDF file, such as a .ttl or an .nt.`);
    total = chosen.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    for (const entry of chosen.sort((a, b) => (a.fileName < b.fileName ? -1 : 1))) {
      yield { path: entry.fileName, chunks: chunksOf(entry), beside };
    }
  } finally {
    file?.close();
  }
}
