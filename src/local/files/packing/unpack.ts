import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { numeral } from "../../../formats/words.ts";
import { Problem } from "../../../logic/problem.ts";
import { CHUNK_BYTES, type Chunks, counting, withStart } from "../chunks.ts";
import { hasPackedName } from "../names.ts";
import { damaged, stillPacked } from "../read.ts";
import { type Packing, packingOf, SIGN_BYTES } from "./kinds.ts";

const FREE_MIB = 256;
const USUAL_RATIO = 1000;

type Unpacker = (packed: Chunks) => Chunks;

const UNPACKERS: Partial<Record<Packing, () => Promise<Unpacker>>> = {
  // The last stream of a pipeline fails with the error of any of them.
  gzip: async () => (packed) => pipeline(Readable.from(packed), createGunzip({ chunkSize: CHUNK_BYTES }), () => {}),
  bzip2: async () => (await import("./bzip2.ts")).unpackBzip2,
  xz: async () => (await import("./xz.ts")).unpackXz,
  zstd: async () => (await import("./zstd.ts")).unpackZstd,
};

/** Refuses an archive that unpacks to far more than any data does. */
export class UnpackLimit {
  packed = 0;
  private unpacked = 0;
  private readonly ratio = Number(process.env.WINNOW_MAX_UNPACK_RATIO || USUAL_RATIO);

  constructor(private readonly name: string) {
    if (!(this.ratio >= 1)) throw new Problem("invalid", "WINNOW_MAX_UNPACK_RATIO must be a number, 1 or more.");
  }

  readonly spend = (bytes: number): void => {
    this.unpacked += bytes;
    if (this.unpacked <= Math.max(FREE_MIB * 2 ** 20, this.ratio * this.packed)) return;
    const what = `unpacks to over ${FREE_MIB} MiB and over ${numeral(this.ratio)} times its size`;
    throw new Problem("too-large", `${this.name} ${what}. If you trust it, raise WINNOW_MAX_UNPACK_RATIO.`);
  };
}

/** The bytes inside gzip, bzip2, xz or zstd, or else the bytes themselves. `shared` is the limit of a zip around them. */
export function unpacked(chunks: Chunks, name: string, shared?: UnpackLimit): Chunks {
  return withStart(chunks, SIGN_BYTES, async function* (start, all) {
    if (start.length === 0 && hasPackedName(name)) throw damaged(name, "packed", "it is empty");
    const kind = packingOf(Buffer.concat(start));
    const load = kind && UNPACKERS[kind];
    if (!load) return yield* all;
    const [unpack, limit] = [await load(), shared ?? new UnpackLimit(name)];
    try {
      yield* counting(unpack(shared ? all : counting(all, (bytes) => (limit.packed += bytes))), limit.spend);
    } catch (error) {
      throw error instanceof Problem ? error : damaged(name, kind, (error as Error).message);
    }
  });
}

/** Refuses bytes that are still an archive. */
export const unpackedText = (chunks: Chunks, name: string, shared?: UnpackLimit): Chunks =>
  withStart(unpacked(chunks, name, shared), SIGN_BYTES, (start, all) => {
    const kind = packingOf(Buffer.concat(start));
    if (kind) throw stillPacked(name, kind);
    return all;
  });
