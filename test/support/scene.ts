import { afterAll, beforeAll, onTestFinished } from "vitest";
import { type Endpoint, type EndpointOptions, startEndpoint } from "./endpoint.ts";
import { type Gateway, type GatewayOptions, startGateway } from "./gateway.ts";
import { caller, type Reply } from "./http.ts";
import { type StandIn, startStandIn } from "./stand-in.ts";

export const EX = "http://example.org/";

type Extra = Record<string, string>;

/** A public profile, queried with `:` standing for `EX`. */
export interface Client {
  url: string;
  warnings: string[];
  send(query: string, parameters?: Extra, route?: string): Promise<Reply>;
  /** The rows in order, each as its values without `EX`, separated by spaces. Throws unless the status is 200. */
  list(query: string, parameters?: Extra): Promise<string[]>;
  /** The same, sorted. */
  rows(query: string, parameters?: Extra): Promise<string[]>;
  // biome-ignore lint/suspicious/noExplicitAny: tests look into the document freely
  plan(query: string, parameters?: Extra): Promise<any>;
}

export function clientOf(url: string, warnings: string[] = []): Client {
  const send: Client["send"] = (query, parameters, route = "sparql") =>
    caller(url)(
      "POST",
      `/${route}`,
      new URLSearchParams({ query: `PREFIX : <${EX}> ${query}`, ...parameters }).toString(),
      {
        "Content-Type": "application/x-www-form-urlencoded",
      },
    );
  const succeed = async (...request: Parameters<Client["send"]>) => {
    const { status, text } = await send(...request);
    if (status !== 200) throw new Error(`${status} ${text}`);
    return JSON.parse(text);
  };
  const list: Client["list"] = async (query, parameters) => {
    const { head, results, boolean } = await succeed(query, parameters);
    const values = (row: Record<string, { value: string }>) =>
      head.vars.map((name: string) => row[name]?.value.replace(EX, "") ?? "-").join(" ");
    return results ? results.bindings.map(values) : [String(boolean)];
  };
  return {
    url: `${url}/sparql`,
    warnings,
    send,
    list,
    rows: async (query, parameters) => (await list(query, parameters)).sort(),
    plan: (query, parameters) => succeed(query, parameters, "plan"),
  };
}

/** Runs a gateway for the calling test file. `profile` stores a new public profile, with `:` declared for its constraints. */
export function useGateway(options?: GatewayOptions) {
  let gateway: Gateway;
  let count = 0;
  beforeAll(async () => {
    gateway = await startGateway(options);
  });
  afterAll(() => gateway.stop());
  return {
    gateway: () => gateway,
    async profile(
      sources: readonly { url: string }[],
      constraints = "",
      rest: object = {},
      settings: object = {},
    ): Promise<Client> {
      const name = `profile-${++count}`;
      const { warnings } = await gateway.putProfile(name, {
        sources: sources.map(({ url }) => ({ url, ...settings })),
        constraints: `@prefix : <${EX}>\n${constraints}`,
        public: true,
        ...rest,
      });
      for (const source of sources as Partial<Endpoint>[]) source.requests?.splice(0);
      return clientOf(`${gateway.url}/profiles/${name}`, warnings);
    },
  };
}

/** An Oxigraph endpoint for the rest of the current test. */
export async function endpoint(trig: string, options?: EndpointOptions): Promise<Endpoint> {
  const started = await startEndpoint(
    `@prefix : <${EX}> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . ${trig}`,
    options,
  );
  onTestFinished(started.stop);
  return started;
}

/** A stand-in in front of such an endpoint. */
export async function standIn(trig: string): Promise<StandIn> {
  const started = await startStandIn((await endpoint(trig)).url);
  onTestFinished(started.stop);
  return started;
}

export const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index));

/** Turtle, a line for each index. */
export const facts = (count: number, line: (index: number) => string) => times(count, line).join("\n");
