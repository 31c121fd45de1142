import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Running } from "../../src/cli/loopback.ts";
import { startWorker } from "../../src/cli/runtime.ts";

/** Bundles a test's own Worker with the settings of wrangler.toml, and runs it as `winnow serve` runs the gateway. */
export async function startTestWorker(entry: string): Promise<Running> {
  const folder = mkdtempSync(join(tmpdir(), "winnow-worker-"));
  try {
    const args = ["deploy", entry, "--dry-run", "--outdir", folder];
    execFileSync(process.execPath, ["node_modules/wrangler/bin/wrangler.js", ...args], {
      env: {
        ...process.env,
        WRANGLER_HIDE_BANNER: "true",
        WRANGLER_SEND_METRICS: "false",
        WRANGLER_SEND_ERROR_REPORTS: "false",
        WRANGLER_LOG_PATH: folder,
        CLOUDFLARE_CF_FETCH_ENABLED: "false",
      },
    });
    return await startWorker({ port: 0, vars: {}, script: join(folder, `${basename(entry, ".ts")}.js`) });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
