import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Miniflare } from "miniflare";
import { expect, it, onTestFinished } from "vitest";

/** With wrangler.toml's own settings, since one of them is what keeps Node's streams working across requests. */
function bundle(folder: string): string {
  const args = ["deploy", "test/formats/reader-worker.ts", "--dry-run", "--outdir", folder];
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
  return join(folder, "reader-worker.js");
}

it("reads every format in workerd, also after a request that failed", async () => {
  const folder = mkdtempSync(join(tmpdir(), "winnow-reader-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const worker = new Miniflare({
    ...JSON.parse(readFileSync("dist/bundle/runtime.json", "utf8")),
    modulesRoot: folder,
    modules: [{ type: "ESModule", path: bundle(folder) }],
    cf: false,
    telemetry: { enabled: false },
  });
  onTestFinished(() => worker.dispose());
  const url = await worker.ready;
  const read = async (body: string) => (await fetch(url, { method: "POST", body })).text();

  for (const whole of [
    '<a:s> <a:p> "é😀" .\n'.repeat(5000),
    `{"head":{"vars":["x"]},"results":{"bindings":[${Array(5000).fill('{"x":{"type":"literal","value":"é😀"}}')}]}}`,
    `<sparql><head/><results>${"<result/>".repeat(5000)}</results></sparql>`,
  ]) {
    for (let round = 0; round < 3; round++) {
      expect(await read(whole.slice(0, -3))).toContain("is cut short");
      expect(await read(whole)).toBe("5000");
    }
  }
});
