import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { unreadable } from "./read.ts";

const CHUNK_BYTES = 256 * 1024;
const MAX_LINE_MIB = 64;
const [LF, CR] = [0x0a, 0x0d];

/** Whole lines of a file, and how many came before them. */
interface Lines {
  readonly bytes: Buffer;
  readonly before: number;
}

/** Streams a UTF-8 file of any size, gzipped or not. */
export async function* linesOf(path: string): AsyncIterable<Lines> {
  let open: Buffer[] = [];
  let [before, openBytes] = [0, 0];
  for await (const chunk of chunksOf(path)) {
    // A CR at the very end may be half of a CRLF.
    const end = chunk.lastIndexOf(LF) + 1 || chunk.subarray(0, -1).lastIndexOf(CR) + 1;
    if (end > 0) {
      const bytes = Buffer.concat([...open, chunk.subarray(0, end)]);
      yield { bytes, before };
      before += count(bytes, LF) || count(bytes, CR);
      [open, openBytes] = [[], 0];
    }
    open.push(chunk.subarray(end));
    openBytes += chunk.length - end;
    if (openBytes > MAX_LINE_MIB * 2 ** 20)
      throw new Error(`${path}:${before + 1}: a line is over ${MAX_LINE_MIB} MiB.`);
  }
  if (openBytes > 0) yield { bytes: Buffer.concat(open), before };
}

async function* chunksOf(path: string): AsyncIterable<Buffer> {
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    const chunks: AsyncIterableIterator<Buffer> = file[Symbol.asyncIterator]();
    const { value: first } = await chunks.next();
    if (!first) return;
    const all = async function* (): AsyncIterable<Buffer> {
      yield first;
      yield* chunks;
    };
    if (first[0] !== 0x1f || first[1] !== 0x8b) return yield* all();
    // The last stream of a pipeline fails with the error of any of them.
    yield* pipeline(Readable.from(all()), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    file.destroy();
  }
}

function count(bytes: Buffer, byte: number): number {
  let found = 0;
  for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) found++;
  return found;
}
