// Builds dist/: the Worker's bundle as Cloudflare would receive it, and the command that runs it.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { type BuildOptions, build, buildSync } from "esbuild";
import { buildConsole } from "./console.ts";
import { noticesOf } from "./notices.ts";
import { OFFLINE } from "./offline.ts";

Object.assign(process.env, OFFLINE, { WRANGLER_LOG_PATH: ".wrangler/logs", WRANGLER_LOG: "warn" });

/** Runs a package's command with this Node, which needs neither a shell nor the PATH. */
function run(packageName: string, command: string, args: string[]): void {
  const manifest = createRequire(import.meta.url).resolve(`${packageName}/package.json`);
  const { bin } = JSON.parse(readFileSync(manifest, "utf8"));
  execFileSync(process.execPath, [join(dirname(manifest), bin[command]), ...args], { stdio: "inherit" });
}

rmSync("dist", { recursive: true, force: true });
buildConsole("dist/console");
run("wrangler", "wrangler", ["deploy", "--dry-run", "--outdir", "dist/bundle"]);

// Node takes longer to load the hundreds of modules behind a command than many a run takes, so they become a few.
const threads = ["src/cli/mine", "src/local/endpoint"];
const { metafile } = buildSync({
  metafile: true,
  entryPoints: [
    { in: "src/cli/main.ts", out: "main" },
    ...threads.map((folder) => ({ in: `${folder}/thread.ts`, out: `${basename(folder)}-thread` })),
  ],
  outdir: "dist/cli",
  bundle: true,
  splitting: true,
  minifyWhitespace: true,
  format: "esm",
  platform: "node",
  mainFields: ["module", "main"],
  // They read programs and WebAssembly from their own folders.
  external: ["miniflare", "oxigraph", "@duckdb/node-api"],
  banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  logLevel: "warning",
});
chmodSync("dist/cli/main.js", 0o755);
writeFileSync("dist/bundle/licences.txt", noticesOf(["dist/bundle/index.js", ...Object.keys(metafile.inputs)]));

const library = {
  entryPoints: ["src/library/index.ts"],
  bundle: true,
  format: "esm",
  logLevel: "warning",
} satisfies BuildOptions;
buildSync({ ...library, outfile: "dist/library/node.js", platform: "node", packages: "external" });
// With its dependencies inside, so that a Worker that mounts it needs no alias of its own.
await build({
  ...library,
  outfile: "dist/library/workerd.js",
  conditions: ["workerd"],
  plugins: [
    {
      name: "alias",
      setup: (plugin) =>
        plugin.onResolve({ filter: /^process\/$/ }, () => ({ path: resolve("src/worker/process.cjs") })),
    },
  ],
  external: ["node:*", "oxigraph/web_bg.wasm"],
});
run("typescript", "tsc", ["-p", "src/library/tsconfig.json", "--noCheck"]);

// `winnow serve` is installed without wrangler, yet must run the bundle under the settings of wrangler.toml.
const { unstable_readConfig: readConfig } = await import("wrangler");
const { compatibility_date: compatibilityDate, compatibility_flags: compatibilityFlags } = readConfig({});
writeFileSync("dist/bundle/runtime.json", JSON.stringify({ compatibilityDate, compatibilityFlags }));
