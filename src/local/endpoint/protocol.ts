import type { IncomingMessage } from "node:http";
import Negotiator from "negotiator";

const MAX_BODY_BYTES = 16 * 1024 * 1024;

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
  /** The endpoint's own. */
  readonly url: string;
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
  return { query, parameters, url: `http://127.0.0.1:${request.socket.localPort}/sparql` };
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

export function chooseType(request: IncomingMessage, types: readonly string[]): string {
  const type = new Negotiator(request).mediaType([...types]);
  if (!type) throw new Refusal(406, `Accept one of ${[...new Set(types)].join(", ")}.`);
  return type;
}
