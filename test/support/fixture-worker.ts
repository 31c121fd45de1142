import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build, type Plugin } from "esbuild";
import { startWorker } from "../../src/local/gateway/runtime.ts";
import type { Running } from "../../src/local/loopback.ts";

/** Each `gateway:NAME` is a copy of the built gateway, with module state of its own as an isolate has. */
const copies: Plugin = {
  name: "copies",
  setup(plugin) {
    plugin.onResolve({ filter: /^gateway:/ }, ({ path }) => ({ path, namespace: "copy" }));
    plugin.onLoad({ filter: /./, namespace: "copy" }, () => ({ contents: readFileSync("dist/bundle/index.js") }));
    plugin.onResolve({ filter: /^[\w:]+$/, namespace: "copy" }, ({ path }) => ({ path, external: true }));
    plugin.onResolve({ filter: /\.wasm$/ }, () => ({ path: "./oxigraph.wasm", external: true }));
  },
};

/** Runs a Worker that needs none of wrangler's polyfills, and so is bundled in a fraction of wrangler's time. */
export async function startFixtureWorker(entry: string, vars: Record<string, string> = {}): Promise<Running> {
  const folder = mkdtempSync(join(tmpdir(), "winnow-worker-"));
  const script = join(folder, "index.js");
  try {
    const options = { bundle: true, format: "esm", logLevel: "error" } as const;
    await build({ ...options, entryPoints: [entry], outfile: script, plugins: [copies] });
    copyFileSync(resolve("node_modules/oxigraph/web_bg.wasm"), join(folder, "oxigraph.wasm"));
    return await startWorker({ port: 0, vars, script });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
