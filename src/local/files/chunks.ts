import { createReadStream } from "node:fs";
import { Problem } from "../../logic/problem.ts";
import { causeOf } from "./read.ts";

export const CHUNK_BYTES = 256 * 1024;

/** A stream of bytes. It fails with a `Problem`, and lets go of its source when its reader stops. */
export type Chunks = AsyncIterable<Buffer>;

export const fileChunks = (path: string): Chunks =>
  chunksFrom(() => createReadStream(path, { highWaterMark: CHUNK_BYTES }), path);

export async function* chunksFrom(open: () => AsyncIterable<Uint8Array>, name: string): Chunks {
  try {
    for await (const bytes of open()) yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  } catch (error) {
    throw new Problem("invalid", `Cannot read ${name}: ${causeOf(error)}.`);
  }
}

/** Lets `read` see a stream's start, of `length` or more if there is so much, before it reads the whole stream. */
export async function* withStart<T extends Buffer | string, Out>(
  parts: AsyncIterable<T>,
  length: number,
  read: (start: T[], all: AsyncIterable<T>) => AsyncIterable<Out>,
): AsyncIterable<Out> {
  const rest = parts[Symbol.asyncIterator]();
  const start: T[] = [];
  async function* all(): AsyncIterable<T> {
    yield* start;
    for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
  }
  try {
    for (let seen = 0; seen < length; ) {
      const { done, value } = await rest.next();
      if (done) break;
      start.push(value);
      seen += value.length;
    }
    yield* read(start, all());
  } finally {
    await rest.return?.();
  }
}

export async function* counting(chunks: Chunks, onBytes: (count: number) => void): Chunks {
  for await (const chunk of chunks) {
    onBytes(chunk.length);
    yield chunk;
  }
}
