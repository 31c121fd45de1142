import type { IncomingMessage, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { listen, type Running } from "../../src/local/loopback.ts";

export interface Exchange {
  query: string;
  request: IncomingMessage;
  response: ServerResponse;
  /** What the real engine behind the stand-in answers. It throws if that refuses the query. */
  truth(
    query?: string,
  ): Promise<{ head: { vars: string[] }; results: { bindings: Record<string, Record<string, string>>[] } }>;
  json(body: object, headers?: Record<string, string>, status?: number): void;
  fail(status: number, message?: string, headers?: Record<string, string>): void;
  /** Behaves, this once. */
  pass(): Promise<void>;
}

export type Behaviour = (exchange: Exchange) => unknown;

export interface StandIn extends Running {
  queries: string[];
  /** Until this is called, it passes everything on. It also clears `queries`. */
  behave(behaviour: Behaviour): void;
}

/** An endpoint that misbehaves as told, in front of a real one. */
export async function startStandIn(engine: string): Promise<StandIn> {
  const queries: string[] = [];
  let behaviour: Behaviour = ({ pass }) => pass();
  const server = await listen(0, async (request, response) => {
    const query = new URLSearchParams(await text(request)).get("query") ?? "";
    queries.push(query);
    const ask = (asked = query) =>
      fetch(engine, {
        method: "POST",
        body: new URLSearchParams({ query: asked }),
        headers: { Accept: request.headers.accept ?? "*/*" },
      });
    const fail: Exchange["fail"] = (status, message = "", headers = {}) =>
      void response.writeHead(status, headers).end(message);
    const exchange: Exchange = {
      query,
      request,
      response,
      fail,
      truth: async (asked) => (await ask(asked)).json(),
      json: (body, headers, status = 200) =>
        fail(status, JSON.stringify(body), { "Content-Type": "application/sparql-results+json", ...headers }),
      async pass() {
        const answer = await ask();
        fail(answer.status, await answer.text(), { "Content-Type": answer.headers.get("Content-Type") ?? "" });
      },
    };
    try {
      await behaviour(exchange);
    } catch (error) {
      fail(400, String(error));
    }
  });
  return {
    url: `${server.url}/sparql`,
    stop: server.stop,
    queries,
    behave(next) {
      behaviour = next;
      queries.length = 0;
    },
  };
}

/** Stops at `cap` rows with status 200, and says so only if `flag` is set. */
export const capped =
  (cap: number, flag = false): Behaviour =>
  async ({ truth, json }) => {
    const answer = await truth();
    const cut = answer.results?.bindings.length >= cap;
    if (cut) answer.results.bindings.length = cap;
    json(answer, cut && flag ? { "X-SPARQL-MaxRows": String(cap) } : {});
  };

/** As its source code has it: no sameTerm, errors as indented JSON, and every integer written as xsd:int. */
export const asQLever: Behaviour = async ({ query, request, truth, json, fail, pass }) => {
  const exception = 'Not supported: Built-in function "sameterm" not yet implemented';
  if (/sameTerm/i.test(query))
    return fail(400, JSON.stringify({ exception, status: "ERROR" }, null, 4), { "Content-Type": "application/json" });
  if (!request.headers.accept?.includes("json")) return pass();
  const answer = JSON.stringify(await truth(query.replaceAll("XMLSchema#int>", "XMLSchema#integer>")));
  json(JSON.parse(answer.replaceAll('XMLSchema#integer"', 'XMLSchema#int"')));
};
