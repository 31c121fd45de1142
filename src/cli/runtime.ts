import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Miniflare, type WorkerOptions } from "miniflare";
import { listen, type Running } from "./loopback.ts";
import { END_MARK, relayTo } from "./relay.ts";

/** Two folders up is the package's root from both src/cli and dist/cli. */
const BUNDLE = fileURLToPath(new URL("../../dist/bundle", import.meta.url));

export interface RuntimeOptions {
  /** 0 takes any free port. */
  readonly port: number;
  /** The Worker's variables and secrets. */
  readonly vars: Readonly<Record<string, string>>;
  /** The folder that keeps KV. Without it, KV ends with the process. */
  readonly state?: string | undefined;
}

/** Runs the built Worker in workerd, on loopback. */
export async function startWorker({ port, vars, state }: RuntimeOptions): Promise<Running> {
  const miniflare = new Miniflare({
    ...builtWorker(),
    host: "127.0.0.1",
    // Miniflare's own entry point would add a hop, compression and debugging routes.
    unsafeDirectSockets: [{ host: "127.0.0.1", port: 0 }],
    bindings: { ...vars, RELAY_END_MARK: String(END_MARK) },
    kvNamespaces: ["STORE"],
    kvPersist: state === undefined ? false : join(state, "kv"),
    cf: false,
    telemetry: { enabled: false },
  });
  try {
    const relay = await listen(port, relayTo(await miniflare.unsafeGetDirectURL()));
    return { url: relay.url, stop: () => relay.stop().then(() => miniflare.dispose()) };
  } catch (error) {
    await miniflare.dispose().catch(() => undefined);
    throw error;
  }
}

function builtWorker(): WorkerOptions {
  const { compatibilityDate, compatibilityFlags } = JSON.parse(readFileSync(join(BUNDLE, "runtime.json"), "utf8"));
  const wasm = readdirSync(BUNDLE).filter((name) => name.endsWith(".wasm"));
  return {
    compatibilityDate,
    compatibilityFlags,
    modulesRoot: BUNDLE,
    modules: [
      { type: "ESModule", path: join(BUNDLE, "index.js") },
      ...wasm.map((name) => ({ type: "CompiledWasm" as const, path: join(BUNDLE, name) })),
    ],
  };
}
