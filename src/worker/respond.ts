import type { Context } from "hono";
import { Problem } from "../logic/problem.ts";
import type { Results } from "../sparql/results.ts";
import type { AppEnv } from "./env.ts";
import { log } from "./log.ts";
import type { Choice } from "./negotiation.ts";

/** An answer up to this long is sent whole, so that a failure in writing it is still an error status. */
const BUFFERED_LENGTH = 1_000_000;

const encoder = new TextEncoder();
const bytesOf = (part: string | Uint8Array): Uint8Array => (typeof part === "string" ? encoder.encode(part) : part);

/** Streams results, and ends the request's run with them. */
export async function respond(c: Context<AppEnv>, results: Results, { format, mediaType }: Choice): Promise<Response> {
  const headers = {
    "Content-Type": format.isBinary ? mediaType : `${mediaType}; charset=utf-8`,
    "X-Content-Type-Options": "nosniff",
    Vary: "Accept",
  };
  const chunks = format.write(results)[Symbol.asyncIterator]();
  const inMemory =
    results.type === "boolean" || Symbol.iterator in (results.type === "graph" ? results.triples : results.rows);
  const start: Uint8Array[] = [];
  for (let length = 0; inMemory && length < BUFFERED_LENGTH; ) {
    const { done, value } = await chunks.next();
    if (done) {
      const whole = joined(start);
      return c.body(whole, 200, { ...headers, "Content-Length": String(whole.length) });
    }
    start.push(bytesOf(value));
    length += value.length;
  }
  c.set("streams", true);
  const end = (): void => c.var.run?.end();
  let failure: unknown;
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => void (start.length > 0 && controller.enqueue(joined(start.splice(0)))),
    async pull(controller) {
      if (failure) return controller.error(failure);
      try {
        let next = await chunks.next();
        while (!next.done && next.value.length === 0) next = await chunks.next();
        if (!next.done) return controller.enqueue(bytesOf(next.value));
        end();
        controller.close();
      } catch (error) {
        end();
        log(c, error, { aborted: true });
        failure = error;
        controller.enqueue(encoder.encode(poison(error)));
      }
    },
    cancel: end,
  });
  return c.body(body, 200, headers);
}

function joined(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  if (parts.length === 1) return parts[0] as Uint8Array<ArrayBuffer>;
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const part of parts) {
    whole.set(part, end);
    end += part.length;
  }
  return whole;
}

/**
 * A proxy may turn a broken connection into a clean end, and CSV has no closing bracket to miss. So the body ends in
 * an open quote and an open bracket, which no format's parser accepts, and between them tells a person the cause.
 */
function poison(error: unknown): string {
  const cause = error instanceof Problem ? error.message : "The gateway failed.";
  return `\n"WINNOW ERROR: this answer is incomplete. ${cause.replace(/["<>\s]+/g, " ")} <`;
}
