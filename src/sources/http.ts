import type { Body } from "../formats/results/read.ts";
import { Problem } from "../logic/problem.ts";
import type { Budget } from "./budget.ts";
import { Refusal, redact, sourceFailed } from "./failures.ts";
import { nameOf, type Source } from "./source.ts";
import { Watchdog } from "./watchdog.ts";

const MAX_REDIRECTS = 5;
const MAX_RETRIES = 4;
const FIRST_BACKOFF_MS = 250;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const BUSY = new Set([429, 503]);
const REFUSALS = new Set([400, 413, 414, 422, 431, 500, 501]);

/** The way out to the sources. */
export interface Network {
  readonly fetch: (url: string, init: RequestInit) => Promise<Response>;
  readonly allows: (url: URL) => boolean;
  readonly userAgent: string;
}

interface Exchange {
  readonly source: Source;
  readonly network: Network;
  readonly budget: Budget;
  readonly signal: AbortSignal;
  readonly query: string;
  readonly accept: string;
  /** The query names its own dataset, which the graphs in the source's URL would override. */
  readonly ownDataset: boolean;
  /** Sees every response, also those that end in an error. */
  readonly observe: (headers: Headers) => void;
}

/** POSTs a query and returns a response that claims to be whole. Its body fails with a `Problem` if the source stalls. */
export async function post(exchange: Exchange): Promise<{ headers: Headers; body: Body }> {
  const { source, signal } = exchange;
  let { url, form } = target(exchange);
  let [redirects, retries, waited, reconnected] = [0, 0, 0, false];
  for (;;) {
    const watch = new Watchdog(source, signal);
    let response: Response;
    try {
      response = await watch.guard(send(exchange, url, form, watch.signal), "cannot be reached");
    } catch (error) {
      // A kept-alive connection may have been closed just as it was reused.
      if (reconnected || !(error instanceof Problem) || error.kind !== "source-failed") throw error;
      reconnected = true;
      continue;
    }
    const { status, headers } = response;
    exchange.observe(headers);
    const body = watch.body(response);
    if (status === 200 && !headers.has("X-SQL-State")) return { headers, body };
    const location = REDIRECTS.has(status) && headers.get("Location");
    if (!location && !BUSY.has(status)) throw await failure(source, response, body);
    body.cancel();
    if (location) {
      if (++redirects > MAX_REDIRECTS) throw sourceFailed(source, `redirected more than ${MAX_REDIRECTS} times.`);
      url = redirected(exchange, url, location);
    } else {
      const delay = retryAfter(headers) ?? FIRST_BACKOFF_MS * 2 ** retries;
      waited += delay;
      if (++retries > MAX_RETRIES || waited > source.timeout * 1000) {
        throw sourceFailed(source, `is busy (status ${status}). Try again in ${Math.ceil(delay / 1000) || 1} s.`);
      }
      await sleep(delay, signal);
    }
  }
}

/** The protocol's parameters move from the URL to the body, where they survive a redirect. */
function target({ source, query, ownDataset }: Exchange): { url: URL; form: string } {
  const url = new URL(source.url);
  const form = new URLSearchParams({ query });
  for (const name of ["default-graph-uri", "named-graph-uri"]) {
    if (!url.searchParams.has(name)) continue;
    if (!ownDataset) for (const graph of url.searchParams.getAll(name)) form.append(name, graph);
    url.searchParams.delete(name);
  }
  return { url, form: form.toString() };
}

async function send(
  { source, network, budget, accept }: Exchange,
  url: URL,
  body: string,
  signal: AbortSignal,
): Promise<Response> {
  if (!network.allows(url)) {
    throw new Problem("forbidden", `Source ${nameOf(source)} is not on the operator's allow-list.`, {
      source: nameOf(source),
    });
  }
  signal.throwIfAborted();
  budget.spend("subrequests");
  const headers = new Headers(
    url.href === source.url || url.origin === new URL(source.url).origin ? source.headers : {},
  );
  if (!headers.has("User-Agent")) headers.set("User-Agent", network.userAgent);
  headers.set("Accept", accept);
  headers.set("Content-Type", "application/x-www-form-urlencoded");
  return network.fetch(url.href, { method: "POST", headers, body, redirect: "manual", signal });
}

function redirected({ source, network }: Exchange, from: URL, location: string): URL {
  if (!URL.canParse(location, from.href)) throw sourceFailed(source, "redirected to something that is not a URL.");
  const url = new URL(location, from);
  if (network.allows(url)) return url;
  throw sourceFailed(source, `redirected to ${nameOf({ url: url.href })}, which is not on the operator's allow-list.`);
}

function retryAfter(headers: Headers): number | undefined {
  const value = headers.get("Retry-After")?.trim() ?? "";
  const delay = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return delay > 0 ? delay : undefined;
}

async function failure(source: Source, { status, headers }: Response, body: Body): Promise<Problem> {
  const value = await body.read().catch(() => undefined);
  body.cancel();
  if (status === 206 || status === 200) {
    const sign = status === 206 ? "status 206" : `X-SQL-State: ${headers.get("X-SQL-State")}`;
    return sourceFailed(source, `gave only part of its answer (${sign}). Narrow the query.`, "source-timeout");
  }
  if (status === 401 || status === 403)
    return sourceFailed(source, `denied access (status ${status}). Check its headers.`);
  const text = redact(new TextDecoder().decode(value?.subarray(0, 16_384)), source).trim();
  const excerpt = text.startsWith("<") ? "" : text.split("\n", 1).join("").slice(0, 300);
  const cause = `answered with status ${status}${excerpt ? `: ${excerpt}` : "."}`;
  if (status === 408 || status === 504 || /TimeoutException|S1T00|timed out/.test(text)) {
    return sourceFailed(source, cause, "source-timeout");
  }
  return REFUSALS.has(status) ? new Refusal(source, cause) : sourceFailed(source, cause);
}

function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, ms);
    signal.addEventListener("abort", wake);
  });
}
