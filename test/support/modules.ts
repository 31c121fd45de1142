import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

export interface Import {
  /** A file of the project, or a package's name. */
  readonly from: string;
  /** Without them, the whole module is taken. */
  readonly names: readonly string[] | undefined;
  readonly typeOnly: boolean;
}

export interface Module {
  readonly path: string;
  readonly text: string;
  readonly imports: readonly Import[];
  readonly exports: readonly string[];
}

// The formatter starts every import and export at the start of a line, so patterns are enough.
const STATIC = /^(?:import|export) (type )?(?:([^;"=]*?) from )?"([^"]+)"/gm;
const DYNAMIC = /(?:const \{([^}]*)\} = await )?\bimport\("([^"]+)"\)(?:\)\.(\w+))?/g;
const EXPORT = /^export (?:async |abstract )?(?:const|let|function\*?|class|interface|type) (\w+)/gm;

const namesIn = (list: string): string[] =>
  list.split(",").flatMap((entry) => /^\s*(?:type )?(\w+)/.exec(entry)?.[1] ?? []);

export function modulesIn(folder: string): Module[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return files
    .filter((file) => /\.tsx?$/.test(file) && !file.includes("node_modules"))
    .map((file) => read(`${folder}/${file}`));
}

function read(path: string): Module {
  const text = readFileSync(path, "utf8");
  const resolve = (from: string) => (from.startsWith(".") ? posix.join(posix.dirname(path), from) : from);
  const imports = [
    ...[...text.matchAll(STATIC)].map(([, type, clause = "", from]) => ({
      from: resolve(from),
      names: clause.startsWith("*") ? undefined : namesIn(/\{(.*)\}/s.exec(clause)?.[1] ?? ""),
      typeOnly: type !== undefined,
    })),
    ...[...text.matchAll(DYNAMIC)].map(([, list, from, member]) => ({
      from: resolve(from),
      names: list ? namesIn(list) : member ? [member] : undefined,
      typeOnly: false,
    })),
  ];
  return { path, text, imports, exports: [...text.matchAll(EXPORT)].map(([, name]) => name) };
}
