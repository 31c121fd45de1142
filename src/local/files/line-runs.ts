import { MAX_PIECE_MIB } from "../../formats/rdf/parsed.ts";
import type { Chunks } from "./chunks.ts";
import { asUtf8 } from "./decode.ts";

const [LF, CR] = [0x0a, 0x0d];
/** V8 maps new memory for each longer string, which takes a fifth of the time to load a file. */
const PIECE_BYTES = 32 * 1024;

/** Whole lines of a file, and how many came before them. */
interface Lines {
  readonly bytes: Buffer;
  readonly before: number;
}

/** Streams a text of any size as UTF-8, which may not be valid. */
export async function* linesOf(chunks: Chunks, name: string): AsyncIterable<Lines> {
  let open: Buffer[] = [];
  let [before, openBytes] = [0, 0];
  for await (const chunk of inPieces(asUtf8(chunks, name))) {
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
    if (openBytes > MAX_PIECE_MIB * 2 ** 20)
      throw new Error(`${name}:${before + 1}: a line is over ${MAX_PIECE_MIB} MiB.`);
  }
  if (openBytes > 0) yield { bytes: Buffer.concat(open), before };
}

async function* inPieces(chunks: Chunks): Chunks {
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield chunk.subarray(at, at + PIECE_BYTES);
}

function count(bytes: Buffer, byte: number): number {
  let found = 0;
  for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) found++;
  return found;
}
