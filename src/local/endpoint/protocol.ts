import type { IncomingMessage } from "node:http";
import Negotiator from "negotiator";
import type { NamedNode, Store } from "oxigraph";
import { isTrap } from "../../query/federation/wasm-instance.ts";

const MAX_BODY_BYTES = 16 * 1024 * 1024;

const SOLUTION_TYPES = [
  "application/sparql-results+json",
  "application/sparql-results+xml",
  "text/tab-separated-values",
  "text/csv",
  "application/json",
  "application/xml",
];
const GRAPH_TYPES = ["application/n-triples", "text/turtle", "application/rdf+xml", "application/ld+json"];

/** In a prologue, IRIs, comments and prefix names may all contain what looks like a query form. */
const PROLOGUE_OR_FORM = /<[^>]*>|#.*|PREFIX[^:]*:|(SELECT|ASK|CONSTRUCT|DESCRIBE)/gi;

/** A request that the endpoint will not answer. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Operation {
  readonly query: string;
  readonly parameters: URLSearchParams;
}

/** Reads a query operation in any of its three forms (SPARQL 1.1 Protocol, 2.1). */
export async function readOperation(request: IncomingMessage): Promise<Operation> {
  const parameters = new URL(request.url ?? "/", "http://127.0.0.1").searchParams;
  if (request.method === "POST") {
    const type = request.headers["content-type"]?.split(";")[0]?.trim().toLowerCase();
    if (type === "application/sparql-query") parameters.append("query", await readText(request));
    else if (type === "application/x-www-form-urlencoded") {
      for (const [name, value] of new URLSearchParams(await readText(request))) parameters.append(name, value);
    } else throw new Refusal(415, "Send application/sparql-query or application/x-www-form-urlencoded.");
  } else if (request.method !== "GET" && request.method !== "HEAD") throw new Refusal(405, "Use GET or POST.");

  const [query, ...others] = parameters.getAll("query");
  if (query === undefined || others.length > 0) throw new Refusal(400, "Send exactly one query.");
  return { query, parameters };
}

async function readText(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new Refusal(413, `The body is larger than ${MAX_BODY_BYTES} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

export function chooseType(request: IncomingMessage, query: string): string {
  const types = returnsGraph(query) ? GRAPH_TYPES : SOLUTION_TYPES;
  const type = new Negotiator(request).mediaType(types);
  if (!type) throw new Refusal(406, `Accept one of ${types.join(", ")}.`);
  return type;
}

function returnsGraph(query: string): boolean {
  for (const [, form] of query.matchAll(PROLOGUE_OR_FORM)) if (form) return /^[CD]/i.test(form);
  return false;
}

export function evaluate(store: Pick<Store, "query">, { query, parameters }: Operation, type: string): string {
  try {
    return store.query(query, { results_format: type, ...datasetOf(parameters) }) as string;
  } catch (error) {
    // Oxigraph reports the query's faults as plain errors; a trap or an oversized string is the endpoint's own.
    const ownFault = !(error instanceof Error) || isTrap(error) || "code" in error;
    throw new Refusal(ownFault ? 500 : 400, error instanceof Error ? error.message : String(error));
  }
}

/** Not one of Oxigraph's own, which would live in an instance that may have trapped. */
const namedNode = (value: string): NamedNode => ({ termType: "NamedNode", value }) as NamedNode;

/** Either parameter replaces the whole dataset, also one that the query gives with FROM (2.1.4). */
function datasetOf(parameters: URLSearchParams): Parameters<Store["query"]>[1] {
  const graphs = (name: string) => [...new Set(parameters.getAll(name))].filter(Boolean).map(namedNode);
  const dataset = { default_graph: graphs("default-graph-uri"), named_graphs: graphs("named-graph-uri") };
  return dataset.default_graph.length + dataset.named_graphs.length > 0 ? dataset : {};
}
