import { createMiddleware } from "hono/factory";
import type { AppEnv } from "./env.ts";

const MAX_DRAIN_MS = 1000;

/**
 * The Worker's half of local/gateway/relay.ts, active under `winnow serve` only. On its own, workerd ends a chunked response
 * properly even when its stream has failed, so a client would take half an answer for the whole. A complete body
 * therefore gets one more byte, and no other body ends in it. The relay takes it off, or breaks the connection.
 */
export const relayed = createMiddleware<AppEnv>(async (c, next) => {
  await next();
  const mark = c.env.RELAY_END_MARK;
  if (!mark) return;
  if (c.error) await drain(c.req.raw);
  if (!c.res.body || c.req.method === "HEAD" || c.res.headers.has("Content-Length")) return;

  c.res = new Response(marked(c.res.body, Number(mark)), c.res);

  c.res.headers.set("Winnow-End-Mark", mark);
});

/** workerd resets a connection whose upload was left unread, and the refusal can get lost with it. */
async function drain({ body }: Request): Promise<void> {
  if (!body || body.locked) return;
  await Promise.race([body.pipeTo(new WritableStream()).catch(() => undefined), scheduler.wait(MAX_DRAIN_MS)]);
}

function marked(body: ReadableStream<Uint8Array>, mark: number): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  let last: number | undefined;
  return new ReadableStream({
    async pull(controller) {
      const next = await reader.read().catch(() => undefined);
      if (next) controller.enqueue(next.done ? Uint8Array.of(mark) : next.value);
      // A binary body may fail just after a byte that is the mark.
      else if (last === mark) controller.enqueue(Uint8Array.of(~mark));
      last = next?.value?.at(-1) ?? last;
      if (!next || next.done) controller.close();
    },
    cancel: (reason) => reader.cancel(reason),
  });
}
