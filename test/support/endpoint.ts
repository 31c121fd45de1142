import type { IncomingHttpHeaders } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { type Quad, Writer } from "n3";
import { Store } from "oxigraph";
import { serveEndpoint } from "../../src/local/endpoint/server.ts";
import { evaluate, freeStore, loadDataset, typesFor } from "./oxigraph-store.ts";

/** RDF text, or RDF/JS quads. */
export type Data = string | readonly Quad[];

export interface EndpointOptions {
  /** A media type or a file extension. The default, TriG, also reads Turtle and N-Triples. */
  readonly format?: string;
  /** Milliseconds that each query waits. */
  readonly latency?: number;
  /** A plain dataset: the default graph does not include the named graphs. */
  readonly separateGraphs?: boolean;
  readonly port?: number;
  /** Accepts malformed IRIs. */
  readonly lenient?: boolean;
}

export interface LoggedRequest {
  readonly query: string;
  readonly method: string | undefined;
  readonly parameters: URLSearchParams;
  readonly headers: IncomingHttpHeaders;
}

export interface Endpoint {
  readonly url: string;
  /** Every query received, oldest first. `requests.length = 0` clears it. */
  readonly requests: LoggedRequest[];
  load(data: Data, format?: string): void;
  replace(data: Data, format?: string): void;
  stop(): Promise<void>;
}

/** Starts Oxigraph as an endpoint. */
export async function startEndpoint(data: Data = "", options: EndpointOptions = {}): Promise<Endpoint> {
  const { latency, separateGraphs, lenient } = options;
  const requests: LoggedRequest[] = [];
  let store = new Store();

  function load(more: Data, format = options.format ?? "trig"): void {
    if (typeof more === "string") loadDataset(store, more, { format, separateGraphs, lenient });
    else
      loadDataset(store, new Writer({ format: "N-Quads" }).quadsToString([...more]), { format: "nq", separateGraphs });
  }

  function replace(other: Data, format?: string): void {
    freeStore(store);
    store = new Store();
    load(other, format);
  }

  load(data);
  const server = await serveEndpoint(async (operation, choose, { method, headers, socket }) => {
    const { query, parameters } = operation;
    requests.push({ query, method, parameters, headers });
    if (latency) await sleep(latency);
    const type = choose(typesFor(query));
    return { type, body: socket.destroyed ? "" : evaluate(store, operation, type) };
  }, options.port);
  return { url: server.url, requests, load, replace, stop: server.stop };
}
