import { Problem } from "../../logic/problem.ts";
import { basicCredentials } from "../../sources/settings.ts";
import { userAgent } from "../../sources/user-agent.ts";
import { type Chunks, chunksFrom } from "./chunks.ts";
import { hasPackedName, hasRdfName } from "./names.ts";
import { causeOf } from "./read.ts";

const PROBE_MS = 10_000;
/** For an answer's headers. `fetch` itself gives up on a body that is silent for five minutes. */
const WAIT_MS = 60_000;

interface Download {
  /** After any redirects. */
  readonly url: string;
  readonly type: string;
  /** Where a web page says that its JSON-LD is, as schema.org's does. */
  readonly alternate: string | undefined;
  readonly size: number | undefined;
  readonly chunks: Chunks;
}

/** Without a user, a password or a query, which may hold a key. */
export function shownUrl(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

export async function download(url: string, accept: string, waitMs = WAIT_MS): Promise<Download> {
  const name = shownUrl(url);
  const target = new URL(url);
  const credentials = basicCredentials(target);
  target.username = target.password = "";
  const headers = {
    accept,
    // `fetch` takes a gzipped body that is cut short for a whole one.
    "accept-encoding": "identity",
    "user-agent": userAgent("SPARQL data checker", process.env.WINNOW_CONTACT),
    ...(credentials && { authorization: `Basic ${credentials}` }),
  };
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(new Error(`no answer came in ${waitMs / 1000} s`)), waitMs);
  try {
    const response = await fetch(target, { headers, signal: patience.signal });
    const { ok, status, body } = response;
    if (!ok || !body || status === 206) {
      await body?.cancel();
      throw new Error(`the server answers with status ${status}`);
    }
    const length = response.headers.has("content-encoding") ? 0 : Number(response.headers.get("content-length"));
    const type = response.headers.get("content-type") ?? "";
    const links = type.includes("json") ? [] : (response.headers.get("link") ?? "").split(",");
    const link = links.find((each) => /rel="?alternate/.test(each) && each.includes("application/ld+json"));
    const alternate = link && new URL(/<(.*?)>/.exec(link)?.[1] ?? "", response.url).href;
    return { url: response.url, type, alternate, size: length || undefined, chunks: chunksFrom(() => body, name) };
  } catch (error) {
    throw new Problem("source-failed", `Cannot read ${name}: ${causeOf(error)}.`);
  } finally {
    clearTimeout(timer);
  }
}

/** Only a URL that is named like a file is asked whether it is an endpoint after all. */
export async function isFileUrl(source: string): Promise<boolean> {
  const url = /^https?:/i.test(source) && URL.canParse(source) ? new URL(source) : undefined;
  if (!url || !(hasRdfName(url.pathname) || hasPackedName(url.pathname))) return false;
  url.searchParams.set("query", "ASK {}");
  try {
    const { type, chunks } = await download(url.href, "application/sparql-results+json, */*;q=0.1", PROBE_MS);
    const isResult = /^\s*(\{.*"boolean"\s*:\s*true\s*\}\s*$|(<\?xml[^>]*>\s*)?<sparql\s)/s;
    for await (const start of chunks) return !type.includes("sparql-results") && !isResult.test(start.toString());
  } catch {
    // Reading it will say what is wrong.
  }
  return true;
}
