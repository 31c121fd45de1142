import type { IncomingMessage, ServerResponse } from "node:http";
import type { Store } from "oxigraph";
import { listen, type Running } from "../loopback.ts";
import { chooseType, evaluate, type Operation, Refusal, readOperation } from "./protocol.ts";

interface EndpointOptions {
  /** Asked anew for each query. */
  store(): Pick<Store, "query">;
  /** Used if it is free; otherwise any port is. */
  readonly preferredPort?: number | undefined;
  /** Awaited before each query is evaluated. */
  onQuery?(operation: Operation, request: IncomingMessage): Promise<void>;
}

/** Serves a store as a read-only SPARQL endpoint on loopback. */
export async function serveStore(options: EndpointOptions): Promise<Running> {
  const listenOn = (port: number) => listen(port, (request, response) => answer(request, response, options));
  const { url, stop } = await listenOn(options.preferredPort ?? 0).catch(() => listenOn(0));
  return { url: `${url}/sparql`, stop };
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
