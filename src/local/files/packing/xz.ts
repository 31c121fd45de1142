import xz from "xz-decompress";
import type { Chunks } from "../chunks.ts";

const UNSUPPORTED =
  "a header is not valid, or it has a filter, a SHA-256 check or a dictionary of over 64 MiB. If so, pipe it from xzcat";
/** By XZ Embedded's codes. */
const CAUSES: Record<string, string> = { 2: UNSUPPORTED, 4: UNSUPPORTED, 6: UNSUPPORTED, 8: "unexpected end of file" };

/** The library stops at the end of a file's first stream, so each stream gets a decoder of its own. */
export async function* unpackXz(packed: Chunks): Chunks {
  const pieces = piecesOf(packed);
  for await (const piece of pieces) {
    // Zeros may follow a stream.
    const start = piece.findIndex((byte) => byte !== 0);
    if (start < 0) continue;
    const input = new ReadableStream<Uint8Array>(
      {
        start: (stream) => stream.enqueue(piece.subarray(start)),
        async pull(stream) {
          const { done, value } = await pieces.next();
          if (done) stream.close();
          else stream.enqueue(value);
        },
      },
      { highWaterMark: 0 },
    );
    try {
      for await (const bytes of new xz.XzReadableStream(input)) {
        if (bytes.length > 0) yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      }
    } catch (error) {
      const code = /error code (\d+)/.exec((error as Error).message)?.[1];
      throw code ? new Error(CAUSES[code] ?? "a block is not valid") : error;
    }
  }
}

/** Cuts wherever a stream may end, with "YZ", so that a decoder is never given the next one's bytes. */
async function* piecesOf(packed: Chunks): AsyncGenerator<Buffer> {
  for await (const chunk of packed) {
    for (let start = 0, end = 0; start < chunk.length; start = end) {
      const sign = start === 0 && chunk[0] === 0x5a ? "Z" : "YZ";
      const at = chunk.indexOf(sign, start);
      end = at < 0 ? chunk.length : at + sign.length;
      yield chunk.subarray(start, end);
    }
  }
}
