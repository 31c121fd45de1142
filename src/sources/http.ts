import type { Body } from "../formats/results/read.ts";
import { Problem } from "../logic/problem.ts";
import type { Budget } from "./budget.ts";
import { readSetback } from "./error-response.ts";
import { sourceBusy, sourceFailed } from "./failures.ts";
import { nameOf, type Source } from "./source.ts";
import { currentWait, rememberWait, type SharedWaits, type Wait } from "./waits.ts";
import { Watchdog } from "./watchdog.ts";

const MAX_REDIRECTS = 5;
const MAX_RETRIES = 4;
/** workerd keeps every connection, even to an HTTP/1.0 server, so several in a row may have been closed. */
const MAX_RECONNECTIONS = 4;
const FIRST_BACKOFF_MS = 250;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** A failure that takes this long, or half the source's timeout, came after work on the query. */
const SLOW_MS = 5000;

/** The way out to the sources. */
export interface Network {
  readonly fetch: (url: string, init: RequestInit) => Promise<Response>;
  readonly allows: (url: URL) => boolean;
  readonly userAgent: string;
  /** Without it, a source's wish to be left alone is known to this process only. */
  readonly waits?: SharedWaits;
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
  const { source, network, signal, query } = exchange;
  let { url, form } = target(exchange);
  let [redirects, retries, waited, reconnections] = [0, 0, 0, 0];

  async function sitOut(wait: Wait): Promise<void> {
    const delay = wait.until - Date.now();
    waited += delay;
    if (retries > MAX_RETRIES || waited > source.timeout * 1000) throw sourceBusy(source, wait.cause, delay);
    await sleep(delay, signal);
  }

  for (;;) {
    const wait = signal.aborted ? undefined : await currentWait(source, network.waits);
    if (wait) {
      await sitOut(wait);
      continue;
    }
    const watch = new Watchdog(source, signal);
    const sent = Date.now();
    const isSlow = (): boolean => Date.now() - sent >= Math.min(SLOW_MS, source.timeout * 500);
    let response: Response;
    try {
      response = await watch.guard(send(exchange, url, form, watch.signal), "cannot be reached");
    } catch (error) {
      // A kept-alive connection may have been closed just as it was reused.
      if (
        ++reconnections > MAX_RECONNECTIONS ||
        isSlow() ||
        !(error instanceof Problem) ||
        error.kind !== "source-failed"
      )
        throw error;
      continue;
    }
    const { status, headers } = response;
    exchange.observe(headers);
    const body = watch.body(response);
    if (status === 200 && !headers.has("X-SQL-State")) return { headers, body };
    const location = REDIRECTS.has(status) && headers.get("Location");
    if (location) {
      body.cancel();
      if (++redirects > MAX_REDIRECTS) throw sourceFailed(source, `redirected more than ${MAX_REDIRECTS} times.`);
      url = redirected(exchange, url, location);
      continue;
    }
    const { cause, problem, until } = await readSetback(response, body, { source, query, wasSlow: isSlow() });
    if (until) rememberWait(source, { until, cause }, network.waits);
    if (problem) throw problem;
    const next = { until: until ?? Date.now() + FIRST_BACKOFF_MS * 2 ** retries, cause };
    // A bare 503 may be about this query alone, whereas 429 is about the client.
    if (!until && status === 429) rememberWait(source, next, network.waits);
    retries++;
    await sitOut((await currentWait(source)) ?? next);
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
