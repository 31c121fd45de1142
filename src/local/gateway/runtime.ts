import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import type { WorkerOptions } from "miniflare";
import { installed } from "../installed.ts";
import { listen, type Running } from "../loopback.ts";
import { END_MARK, relayTo } from "./relay.ts";

const BUNDLE = installed("dist/bundle");

/** A worker of its own, since assets on the gateway would put two routers in front of every query. */
const CONSOLE: WorkerOptions = {
  name: "console",
  modules: true,
  script: "export default {};",
  assets: { directory: installed("dist/console"), routerConfig: { has_user_worker: false } },
};

/** A terminal is no place for a line a request, and workerd alone has ten times an isolate's memory. */
const LOCAL_DEFAULTS = { WINNOW_LOG: "errors", WINNOW_MAX_SHARED_ROWS: "5000000" };

interface RuntimeOptions {
  /** 0 takes any free port. */
  readonly port: number;
  /** The Worker's variables and secrets. */
  readonly vars: Readonly<Record<string, string>>;
  /** The folder that keeps KV. Without it, KV ends with the process. */
  readonly state?: string | undefined;
  /** Requests a minute, for each caller. */
  readonly rateLimit?: number | undefined;
  /** Another bundle to run in place of the gateway's. */
  readonly script?: string;
  /** Opens the V8 inspector, for profiling. */
  readonly inspectorPort?: number | undefined;
  /** Gets the Worker on a port of its own, before any client can reach it. */
  prepare?(url: string): Promise<void>;
  /** Called when workerd has ended, for whatever reason. */
  onExit?(): void;
}

/** Runs the built Worker in workerd, on loopback. */
export async function startWorker(options: RuntimeOptions): Promise<Running> {
  const { port, vars, state, rateLimit, prepare, onExit } = options;
  // Loading it takes half a second, which the commands that run no Worker are spared.
  const { Miniflare } = await import("miniflare");
  const gateway: WorkerOptions = {
    ...builtWorker(options.script ?? join(BUNDLE, "index.js")),
    // Miniflare's own entry point would add a hop, compression and debugging routes.
    unsafeDirectSockets: [{ host: "127.0.0.1", port: 0 }],
    bindings: { ...LOCAL_DEFAULTS, ...vars, RELAY_END_MARK: String(END_MARK) },
    kvNamespaces: ["STORE"],
    ratelimits: rateLimit ? { RATE_LIMIT: { simple: { limit: rateLimit, period: 60 } } } : {},
    serviceBindings: { ASSETS: "console" },
  };
  const miniflare = new Miniflare({
    workers: [gateway, CONSOLE],
    host: "127.0.0.1",
    kvPersist: state === undefined ? false : join(state, "kv"),
    cf: false,
    inspectorPort: options.inspectorPort,
    telemetry: { enabled: false },
    handleRuntimeStdio(stdout: Readable, stderr: Readable) {
      for (const log of [stdout, stderr]) log.on("data", (chunk) => process.stderr.write(chunk));
      stdout.on("end", () => onExit?.());
    },
  });
  try {
    const relay = relayTo(await miniflare.unsafeGetDirectURL());
    if (prepare) {
      const early = await listen(0, relay);
      await prepare(early.url).finally(early.stop);
    }
    const server = await listen(port, relay);
    return { url: server.url, stop: () => server.stop().then(() => miniflare.dispose()) };
  } catch (error) {
    await miniflare.dispose().catch(() => undefined);
    throw error;
  }
}

function builtWorker(script: string): WorkerOptions {
  const { compatibilityDate, compatibilityFlags } = JSON.parse(readFileSync(join(BUNDLE, "runtime.json"), "utf8"));
  const folder = dirname(script);
  const wasm = readdirSync(folder).filter((name) => name.endsWith(".wasm"));
  return {
    compatibilityDate,
    compatibilityFlags,
    modulesRoot: folder,
    modules: [
      { type: "ESModule", path: script },
      ...wasm.map((name) => ({ type: "CompiledWasm" as const, path: join(folder, name) })),
    ],
  };
}
