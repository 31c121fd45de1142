import { setTimeout as sleep } from "node:timers/promises";
import { type Command, Option } from "commander";
import { warn } from "./output.ts";

export const DEFAULT_PORT = 8787;
const TIMEOUT_SECONDS = 120;

export interface Connection {
  readonly gateway: string;
  readonly token?: string | undefined;
}

export interface ClientOptions extends Connection {
  readonly json?: boolean;
}

/** Adds a subcommand that talks to a running gateway. */
export const clientCommand = (parent: Command, usage: string): Command => addClientOptions(parent.command(usage));

export function addClientOptions(command: Command): Command {
  const gateway = new Option("--gateway <url>", "the gateway's address");
  return command
    .addOption(gateway.env("WINNOW_URL").default(`http://127.0.0.1:${DEFAULT_PORT}`))
    .option("--token <token>", "your token (env: WINNOW_TOKEN, or else WINNOW_ADMIN_TOKEN)")
    .option("--json", "print one JSON document");
}

/** Calls a management route. A Blob is sent as it is. A problem document becomes an error with its `detail` as the message. */
export async function call<T>(connection: Connection, method: string, path: string, body?: unknown): Promise<T> {
  const { gateway, token = process.env.WINNOW_TOKEN || process.env.WINNOW_ADMIN_TOKEN } = connection;
  if (!token) throw new Error("No token is given. Set WINNOW_TOKEN or WINNOW_ADMIN_TOKEN, or use --token.");
  if (!/^[ -~]+$/.test(token.trim())) throw new Error("The token must be one line of ASCII.");
  if (!/^https?:\/\/[^@]+$/i.test(gateway)) throw new Error("--gateway takes a URL such as http://127.0.0.1:8787.");

  const response = await fetch(gateway.replace(/\/$/, "") + path, {
    method,
    headers: { Authorization: `Bearer ${token.trim()}`, "Content-Type": "application/json" },
    body: body instanceof Blob ? body : JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
  }).catch((error: Error) => {
    const { code, message } = (error.cause ?? error) as NodeJS.ErrnoException;
    throw new Error(`Cannot reach ${gateway} (${message || code}). Start it with "winnow serve", or use --gateway.`);
  });
  if (response.status === 429 && response.headers.has("X-Request-Id")) {
    warn([`The gateway's rate limit is reached. Waiting a minute.`]);
    await sleep(60_000);
    return call(connection, method, path, body);
  }
  if (response.status === 204) return undefined as T;
  const json = (await response.json().catch(() => undefined)) as { detail?: string } | undefined;
  if (response.ok && json) return json as T;
  throw new Error(json?.detail ?? `${gateway} answered ${response.status}, but not as a Winnow gateway does.`);
}
