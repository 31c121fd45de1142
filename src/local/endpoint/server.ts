import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { Problem } from "../../logic/problem.ts";
import { listen, type Running } from "../loopback.ts";
import { chooseType, type Operation, Refusal, readOperation } from "./protocol.ts";

type Part = string | Uint8Array;

/** Answers a query in the media type that `choose` picks from those on offer. A whole text goes with its length. */
export type Answerer = (
  operation: Operation,
  choose: (types: readonly string[]) => string,
  request: IncomingMessage,
) => Promise<{ type: string; body: string | AsyncIterable<Part> | Iterable<Part> }>;

/** Serves a read-only SPARQL endpoint on loopback, on `preferredPort` if that is free. */
export async function serveEndpoint(answerer: Answerer, preferredPort = 0): Promise<Running> {
  const listenOn = (port: number) => listen(port, (request, response) => respond(request, response, answerer));
  const { url, stop } = await listenOn(preferredPort).catch(() => listenOn(0));
  return { url: `${url}/sparql`, stop };
}

async function respond(request: IncomingMessage, response: ServerResponse, answerer: Answerer): Promise<void> {
  try {
    const { type, body } = await answerer(await readOperation(request), (types) => chooseType(request, types), request);
    response.setHeader("Content-Type", type.endsWith("parquet") ? type : `${type}; charset=utf-8`);
    // A failure on the way destroys the connection, so that half an answer cannot pass for the whole.
    if (typeof body === "string") response.end(body);
    else await pipeline(body, response);
  } catch (error) {
    if (response.destroyed) return;
    const isQuerys = error instanceof Problem && !error.kind.startsWith("source-");
    response.statusCode = error instanceof Refusal ? error.status : isQuerys ? 400 : 500;
    if (response.statusCode === 405) response.setHeader("Allow", "GET, POST");
    request.resume();
    response
      .setHeader("Content-Type", "text/plain; charset=utf-8")
      .end(`${error instanceof Error ? error.message : error}\n`);
  }
}
