import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
  /** Empty unless the body is JSON. */
  readonly json: Record<string, unknown>;
}

export type Caller = (method: string, path: string, body?: unknown, headers?: Record<string, string>) => Promise<Reply>;

/** Sends requests as the holder of `token`. Strings and bytes go as they are, other bodies as JSON. */
export function caller(url: string, token?: string): Caller {
  return async (method, path, body, headers) => {
    const response = await fetch(url + path, {
      method,
      headers: { ...(token && { Authorization: `Bearer ${token}` }), ...headers },
      body: typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const json = text && response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : {};
    return { status: response.status, headers: response.headers, text, json };
  };
}

export const queryPath = (route: string, query: string): string => `${route}?${new URLSearchParams({ query })}`;

/** The rows of a query's answer as lines of CSV, without the header. Throws unless the status is 200. */
export async function csvRows(endpoint: string, query: string, token?: string): Promise<string[]> {
  const { status, text } = await caller(endpoint, token)("GET", queryPath("", query), undefined, {
    Accept: "text/csv",
  });
  if (status !== 200) throw new Error(`${status} ${text}`);
  return text.split("\r\n").slice(1, -1);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}
