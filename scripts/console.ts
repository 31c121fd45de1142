// Builds the console's static files, with the notices of the libraries that they hold.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { buildSync } from "esbuild";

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
  writeFileSync(join(folder, "licences.txt"), packagesIn(Object.keys(metafile.inputs)).map(notice).join("\n\n"));
}

/** A library that is itself a bundle names what it holds in its source map. */
function packagesIn(inputs: readonly string[]): string[] {
  const inner = (file: string): string[] =>
    existsSync(`${file}.map`) ? JSON.parse(readFileSync(`${file}.map`, "utf8")).sources : [];
  const names = [...inputs, ...inputs.flatMap(inner)].flatMap(
    (file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? [],
  );
  return [...new Set(names)].sort();
}

function notice(name: string): string {
  const folder = join("node_modules", name);
  const { license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  const text = texts.join("\n\n") || `By ${author?.name ?? author}, under the ${license} licence.`;
  return `${name}\n${"=".repeat(name.length)}\n\n${text}\n`;
}
