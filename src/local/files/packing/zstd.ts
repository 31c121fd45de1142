import { ZSTDDecoder } from "zstddec/stream";
import type { Chunks } from "../chunks.ts";

/** At a fault the library tries again for ever. In a sound file, only an empty frame gives nothing and takes nothing. */
const MAX_IDLE_STEPS = 64;

export async function* unpackZstd(packed: Chunks): Chunks {
  const decoder = new ZSTDDecoder();
  await decoder.init();
  // The library cannot wait for a chunk, but takes at most one in a step. So one is kept ready.
  const ready: Buffer[] = [];
  let idle = 0;
  function* taken(): Generator<Buffer> {
    for (let chunk = ready.shift(); chunk; chunk = ready.shift()) {
      idle = 0;
      yield chunk;
    }
  }
  const steps = decoder.decodeStreaming(taken());
  function* run(isLast: boolean): Generator<Buffer> {
    while (isLast || ready.length > 0) {
      const { done, value } = steps.next();
      if (done) return;
      idle = value.length > 0 ? 0 : idle + 1;
      if (idle > MAX_IDLE_STEPS) {
        throw new Error("a block is not valid, or its window is over 128 MiB. If so, pipe it from zstdcat --long=31");
      }
      if (value.length > 0) yield Buffer.from(value.buffer, value.byteOffset, value.length);
    }
  }
  for await (const chunk of packed) {
    if (chunk.length > 0) ready.push(chunk);
    yield* run(false);
  }
  yield* run(true);
}
