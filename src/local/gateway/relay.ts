import {
  Agent,
  type ClientRequest,
  request as forward,
  type IncomingMessage,
  type RequestListener,
  type ServerResponse,
} from "node:http";

/** The byte that the Worker puts after a complete body; see worker/relayed.ts. */
export const END_MARK = 0xff;

/** Less than the five seconds after which workerd closes an idle connection. */
const IDLE_MS = 2000;
const MAX_RESENT_BYTES = 4 * 1024 * 1024;

/**
 * Stands between clients and workerd, to do what Cloudflare's edge does and workerd alone does not: name the client,
 * break the connection when a response's stream fails, and tell the Worker when a client has gone.
 */
export function relayTo(worker: URL): RequestListener {
  const agent = new Agent({ keepAlive: true, timeout: IDLE_MS });
  return (request, response) => {
    const { connection, expect, ...sent } = request.headers;
    const headers = { ...sent, "cf-connecting-ip": request.socket.remoteAddress ?? "" };
    let answer: IncomingMessage | undefined;
    const uploaded: Buffer[] = [];
    let size = 0;

    function send(reuse: boolean): ClientRequest {
      const attempt = forward(worker, { agent: reuse && agent, method: request.method, path: request.url, headers });
      attempt.on("response", (incoming) => {
        answer = incoming;
        respond(incoming, response);
      });
      attempt.on("error", () => {
        if (answer || response.destroyed) return;
        // After a long computation, workerd takes a connection for idle and closes it with the next request unread.
        if (attempt.reusedSocket && size <= MAX_RESENT_BYTES) outgoing = send(false);
        else response.destroy();
      });
      for (const chunk of uploaded) attempt.write(chunk);
      return request.pipe(attempt);
    }

    let outgoing = send(true);
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_RESENT_BYTES) uploaded.push(chunk);
    });
    response.on("close", () => {
      // The rest of a refused upload is discarded, so that the client gets to read the refusal.
      request.unpipe(outgoing).resume();
      // workerd takes no notice of a connection that is merely closed.
      if (!answer?.complete || !outgoing.writableEnded) outgoing.socket?.resetAndDestroy();
    });
  };
}

function respond(answer: IncomingMessage, response: ServerResponse): void {
  const { connection, "transfer-encoding": framing, "winnow-end-mark": marked, ...headers } = answer.headers;
  response.writeHead(answer.statusCode ?? 502, headers);
  let atMark = false;
  answer.on("data", (chunk: Buffer) => {
    // In a binary body, the same byte may end a chunk that is not the last.
    if (atMark) response.write(Buffer.of(END_MARK));
    atMark = marked !== undefined && chunk.at(-1) === END_MARK;
    if (!response.write(atMark ? chunk.subarray(0, -1) : chunk)) answer.pause();
  });
  response.on("drain", () => answer.resume());
  answer.on("end", () => (atMark || !marked ? response.end() : breakOff(response)));
  answer.on("error", () => breakOff(response));
}

/** A missing last chunk shows that the body is incomplete. HTTP/1.0 has no chunks, so there only a reset does. */
function breakOff({ socket, chunkedEncoding }: ServerResponse): void {
  if (chunkedEncoding) socket?.destroySoon();
  else socket?.resetAndDestroy();
}
