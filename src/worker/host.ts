import type { Context } from "hono";
import { LRUCache } from "lru-cache";
import { initSync, Store } from "oxigraph/web.js";
import wasm from "oxigraph/web_bg.wasm";
import { isAllowed, parseAllowList } from "../sources/allow-list.ts";
import { type Limits, PRESETS } from "../sources/budget.ts";
import type { Caches, Entry } from "../sources/cache.ts";
import type { Host } from "../validate/run.ts";
import type { AppEnv, Env } from "./env.ts";

const CACHED_CHARACTERS = 8_000_000;

const memory = new LRUCache<string, Entry>({
  maxSize: CACHED_CHARACTERS,
  sizeCalculation: (entry, key) => entry.json.length + key.length + 100,
});

/** Cloudflare, as the engine sees it. */
export function hostOf(c: Context<AppEnv>): Host {
  const allowed = parseAllowList(c.env.ALLOWED_SOURCES);
  const contact = c.env.WINNOW_CONTACT?.trim();
  return {
    network: {
      fetch: (url, init) => fetch(url, init),
      allows: (url) => isAllowed(allowed, url),
      userAgent: `Winnow/0.1 (validating SPARQL gateway; ${contact || new URL(c.req.url).origin})`,
    },
    caches: { memory, shared: sharedCache(c) },
    limits: limitsOf(c.env),
    signal: c.req.raw.signal,
    createStore() {
      // Most requests never need Oxigraph, so it starts on first use. Starting it again does nothing.
      initSync({ module: wasm });
      return new Store() as Store & { free(): void };
    },
  };
}

function limitsOf(env: Env): Limits {
  const { WINNOW_PLAN: plan = "paid" } = env;
  if (plan !== "free" && plan !== "paid") throw new Error(`WINNOW_PLAN is "${plan}"; it must be "free" or "paid".`);
  const limit = (name: `WINNOW_MAX_${"SUBREQUESTS" | "ROWS" | "STEPS"}`, preset: number): number => {
    const value = Number(env[name] ?? preset);
    if (!(value >= 1)) throw new Error(`${name} is "${env[name]}"; it must be a positive number.`);
    return value;
  };
  const { subrequests, rows, steps } = PRESETS[plan];
  return {
    subrequests: limit("WINNOW_MAX_SUBREQUESTS", subrequests),
    rows: limit("WINNOW_MAX_ROWS", rows),
    steps: limit("WINNOW_MAX_STEPS", steps),
  };
}

/** A named cache, because what is in the default one can be served to anyone who asks for its URL. */
function sharedCache(c: Context<AppEnv>): Caches["shared"] {
  const open = (): Promise<Cache> => caches.open("winnow");
  const urlOf = (key: string): string => new URL(`/cache/v1/${key}`, c.req.url).href;
  // A cache that fails is a cache that misses.
  const miss = (): undefined => undefined;
  return {
    async get(key) {
      const response = await open()
        .then((cache) => cache.match(urlOf(key)))
        .catch(miss);
      const json = await response?.text().catch(miss);
      return json ? { storedAt: Number(response?.headers.get("Stored-At")), json } : undefined;
    },
    put(key, { storedAt, json }, seconds) {
      const response = new Response(json, {
        headers: { "Cache-Control": `max-age=${seconds}`, "Stored-At": String(storedAt) },
      });
      c.executionCtx.waitUntil(
        open()
          .then((cache) => cache.put(urlOf(key), response))
          .catch(miss),
      );
    },
  };
}
