// Builds the console's static files, with the notices of the libraries that they hold.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { buildSync } from "esbuild";
import { noticesOf } from "./notices.ts";

export function buildConsole(folder: string): void {
  const { metafile } = buildSync({
    entryPoints: ["src/console/main.tsx"],
    outdir: join(folder, "assets"),
    entryNames: "[name]-[hash]",
    chunkNames: "[name]-[hash]",
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2023",
    loader: { ".woff2": "file", ".dlgp": "text" },
    legalComments: "none",
    metafile: true,
    logLevel: "warning",
  });
  cpSync("src/console/public", folder, { recursive: true });

  const [script = "", main] =
    Object.entries(metafile.outputs).find(([, { entryPoint }]) => entryPoint?.endsWith("main.tsx")) ?? [];
  const page = readFileSync(join(folder, "index.html"), "utf8")
    .replace("main.js", posix.basename(script))
    .replace("main.css", posix.basename(main?.cssBundle ?? ""));
  writeFileSync(join(folder, "index.html"), page);
  writeFileSync(join(folder, "licences.txt"), noticesOf(Object.keys(metafile.inputs)));
}
