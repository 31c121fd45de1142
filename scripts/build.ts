// Builds dist/: the Worker's bundle as Cloudflare would receive it, and the command that runs it.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";

// Wrangler's banner asks the registry for a newer version.
Object.assign(process.env, {
  WRANGLER_HIDE_BANNER: "true",
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_SEND_ERROR_REPORTS: "false",
  WRANGLER_LOG_PATH: ".wrangler/logs",
  WRANGLER_LOG: "warn",
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
});

/** Runs a package's command with this Node, which needs neither a shell nor the PATH. */
function run(packageName: string, command: string, args: string[]): void {
  const manifest = createRequire(import.meta.url).resolve(`${packageName}/package.json`);
  const { bin } = JSON.parse(readFileSync(manifest, "utf8"));
  execFileSync(process.execPath, [join(dirname(manifest), bin[command]), ...args], { stdio: "inherit" });
}

rmSync("dist", { recursive: true, force: true });
run("wrangler", "wrangler", ["deploy", "--dry-run", "--outdir", "dist/bundle"]);
run("typescript", "tsc", ["-p", "src/cli/tsconfig.json", "--noCheck"]);
chmodSync("dist/cli/main.js", 0o755);

// Node takes longer to load the hundreds of modules behind `winnow check` than many a check takes, so they become one.
buildSync({
  entryPoints: ["src/cli/check/command.ts"],
  outdir: "dist/cli/check",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  mainFields: ["module", "main"],
  // main.js must share commander's classes, and Oxigraph reads its WebAssembly from its own folder.
  external: ["commander", "oxigraph"],
  banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  logLevel: "warning",
});

// `winnow serve` is installed without wrangler, yet must run the bundle under the settings of wrangler.toml.
const { unstable_readConfig: readConfig } = await import("wrangler");
const { compatibility_date: compatibilityDate, compatibility_flags: compatibilityFlags } = readConfig({});
writeFileSync("dist/bundle/runtime.json", JSON.stringify({ compatibilityDate, compatibilityFlags }));
