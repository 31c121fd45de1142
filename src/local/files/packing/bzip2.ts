// The package's own stream unpacks all that it holds at once, which may be gigabytes. Its parts do a block at a time.
// @ts-expect-error They have no types.
import untypedBits from "unbzip2-stream/lib/bit_iterator.js";
// @ts-expect-error
import untypedBlocks from "unbzip2-stream/lib/bzip2.js";
import type { Chunks } from "../chunks.ts";

/** More than any packed block takes. */
const BLOCK_BYTES = 1_200_000;

interface Bits {
  readonly bytesRead: number;
}

const bitsOf: (next: () => Buffer) => Bits = untypedBits;
const blocks: {
  header(bits: Bits): number;
  /** Gives the stream's checksum so far, or null at its end. */
  decompress(bits: Bits, put: (byte: number) => void, work: Int32Array, size: number, sum: number): number | null;
} = untypedBlocks;

export async function* unpackBzip2(packed: Chunks): Chunks {
  const queue: Buffer[] = [];
  const work = new Int32Array(900_000);
  let bits: Bits | undefined;
  let checksum: number | null = null;
  let [received, length] = [0, 0];
  let out = Buffer.allocUnsafe(BLOCK_BYTES);
  const cutShort = new Error("unexpected end of file");

  function nextChunk(): Buffer {
    if (queue.length === 0) throw cutShort;
    return queue.shift() as Buffer;
  }
  function put(byte: number): void {
    if (length === out.length) out = Buffer.concat([out], 2 * length);
    out[length++] = byte;
  }
  function* unpackAllBut(reserve: number): Generator<Buffer> {
    bits ??= bitsOf(nextChunk);
    while (received - bits.bytesRead > reserve) {
      length = 0;
      try {
        if (checksum === null) blocks.header(bits);
        checksum = blocks.decompress(bits, put, work, work.length, checksum ?? 0);
      } catch (error) {
        // The library's messages are jokes.
        throw error === cutShort ? error : new Error("a block is not valid");
      }
      if (length > 0) yield Buffer.from(out.subarray(0, length));
    }
  }

  for await (const chunk of packed) {
    if (chunk.length === 0) continue;
    queue.push(chunk);
    received += chunk.length;
    yield* unpackAllBut(BLOCK_BYTES);
  }
  yield* unpackAllBut(0);
  if (checksum !== null) throw cutShort;
}
