import { createRequire } from "node:module";
import { LRUCache } from "lru-cache";
import type { Limits } from "../sources/budget.ts";
import type { Entry } from "../sources/cache.ts";
import type { Source } from "../sources/source.ts";
import type { Host } from "../validate/run.ts";

const CACHED_CHARACTERS = 200_000_000;

/** Far above a Worker's: a command has the machine to itself, and its user can stop it. */
const LIMITS: Limits = { subrequests: 1_000_000, rows: 50_000_000, steps: 10_000_000_000 };

/** This process, as the engine sees it. */
export function nodeHost(sources: readonly Pick<Source, "url">[], files: Host["files"] = []): Host {
  const named = sources.map(({ url }) => new URL(url));
  const contact = process.env.WINNOW_CONTACT?.trim();
  const memory = new LRUCache<string, Entry>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (entry, key) => entry.json.length + key.length + 100,
  });
  return {
    network: {
      fetch: (url, init) => fetch(url, init),
      // A source may redirect within its host, and from http to https but not back.
      allows: (url) =>
        named.some(({ host, protocol }) => url.host === host && [protocol, "https:"].includes(url.protocol)),
      userAgent: `Winnow/0.1 (SPARQL data checker${contact ? `; ${contact}` : ""})`,
    },
    caches: { memory },
    limits: LIMITS,
    signal: new AbortController().signal,
    files,
    createStore() {
      // Many runs never need Oxigraph, which takes a tenth of a second to load.
      const { Store } = createRequire(import.meta.url)("oxigraph");
      return new Store();
    },
  };
}
