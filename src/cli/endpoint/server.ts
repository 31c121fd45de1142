import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Store } from "oxigraph";
import type { Running } from "../runtime.ts";
import { chooseType, evaluate, type Operation, Refusal, readOperation } from "./protocol.ts";

const MAX_HEADER_BYTES = 256 * 1024;

export interface EndpointOptions {
  /** Asked anew for each query. */
  store(): Store;
  /** Used if it is free; otherwise any port is. */
  readonly preferredPort?: number | undefined;
  /** Awaited before each query is evaluated. */
  onQuery?(operation: Operation, request: IncomingMessage): Promise<void>;
}

/** Serves a store as a read-only SPARQL endpoint on loopback. */
export async function serveStore(options: EndpointOptions): Promise<Running> {
  // Idle connections stay open: closing one races with the gateway's next request on it.
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES, keepAliveTimeout: 0 }, (request, response) =>
    answer(request, response, options),
  );
  const listen = (port: number) => once(server.listen(port, "127.0.0.1"), "listening");
  await listen(options.preferredPort ?? 0).catch(() => listen(0));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/sparql`,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

async function answer(request: IncomingMessage, response: ServerResponse, options: EndpointOptions): Promise<void> {
  const send = (status: number, type: string, body: string): void => {
    response.statusCode = status;
    response.setHeader("Content-Type", `${type}; charset=utf-8`).end(body);
  };
  try {
    const operation = await readOperation(request);
    await options.onQuery?.(operation, request);
    if (response.destroyed) return;
    const type = chooseType(request, operation.query);
    send(200, type, evaluate(options.store(), operation, type));
  } catch (error) {
    const status = error instanceof Refusal ? error.status : 500;
    if (status === 405) response.setHeader("Allow", "GET, POST");
    request.resume();
    send(status, "text/plain", `${error instanceof Error ? error.message : error}\n`);
  }
}
