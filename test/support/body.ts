import { type Body, readResults } from "../../src/formats/results/read.ts";

type Rest = Parameters<typeof readResults> extends [Body, ...infer Others] ? Others : never;

/** `readResults`, for a stream. */
export function readStream(stream: ReadableStream<Uint8Array>, ...rest: Rest) {
  const reader = stream.getReader();
  const body = { read: async () => (await reader.read()).value, cancel: () => void reader.cancel().catch(() => {}) };
  return readResults(body, ...rest);
}
