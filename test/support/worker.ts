import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { OFFLINE } from "../../scripts/offline.ts";
import { startWorker } from "../../src/local/gateway/runtime.ts";
import type { Running } from "../../src/local/loopback.ts";

/** Puts in `folder` what `wrangler deploy` would upload, and gives what it says. */
export function dryRun(folder: string, { cwd, entry }: { cwd?: string; entry?: string }): string {
  const args = ["deploy", ...(entry ? [entry] : []), "--dry-run", "--outdir", folder];
  const env = { ...process.env, ...OFFLINE, WRANGLER_LOG_PATH: folder };
  const wrangler = resolve("node_modules/wrangler/bin/wrangler.js");
  return execFileSync(process.execPath, [wrangler, ...args], { cwd, env, encoding: "utf8" });
}

/** Bundles a test's own Worker with the settings of wrangler.toml, and runs it as `winnow serve` runs the gateway. */
export async function startTestWorker(entry: string, vars: Record<string, string> = {}): Promise<Running> {
  const folder = mkdtempSync(join(tmpdir(), "winnow-worker-"));
  try {
    dryRun(folder, { entry });
    return await startWorker({ port: 0, vars, script: join(folder, `${basename(entry, ".ts")}.js`) });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
