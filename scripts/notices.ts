import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licences of the libraries in these files, which must go wherever a bundle of them goes. */
export const noticesOf = (inputs: readonly string[]): string => packagesIn(inputs).map(notice).join("\n\n");

/** A library that is itself a bundle names what it holds in its source map. */
function packagesIn(inputs: readonly string[]): string[] {
  const inner = (file: string): string[] =>
    existsSync(`${file}.map`) ? JSON.parse(readFileSync(`${file}.map`, "utf8")).sources : [];
  const names = [...inputs, ...inputs.flatMap(inner)].flatMap(
    (file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? [],
  );
  return [...new Set(names)].filter((name) => existsSync(join("node_modules", name))).sort();
}

function notice(name: string): string {
  const folder = join("node_modules", name);
  const { license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  const text =
    texts.join("\n\n") || `By ${author?.name ?? author ?? "its contributors"}, under the ${license} licence.`;
  return `${name}\n${"=".repeat(name.length)}\n\n${text}\n`;
}
