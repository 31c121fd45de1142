import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { hasRdfName } from "./names.ts";
import { causeOf } from "./read.ts";
import { isFileUrl, shownUrl } from "./web.ts";

export interface Input {
  /** As shown to the user: a path as it was given. */
  readonly name: string;
  /** Only a regular local file has one. */
  readonly path?: string;
  /** Of a file on the web, with any password. */
  readonly url?: string;
  readonly isStandardInput?: boolean;
}

export const STANDARD_INPUT: Input = { name: "standard input", isStandardInput: true };

export const isUrl = (source: string): boolean => /^[a-z]{2,}:\/\//i.test(source);

/** Splits a command line's sources into the URLs of endpoints and RDF files, each once. */
export async function sortSources(sources: readonly string[]): Promise<{ endpoints: string[]; inputs: Input[] }> {
  const endpoints: string[] = [];
  const inputs: Input[] = [];
  const seen = new Set<string>();
  for (const source of new Set(sources)) {
    if (source === "-") inputs.push(STANDARD_INPUT);
    else if (!isUrl(source)) for (const input of inputsAt(source, seen)) inputs.push(input);
    else if (await isFileUrl(source)) inputs.push({ name: shownUrl(source), url: source });
    else endpoints.push(source);
  }
  return { endpoints, inputs };
}

/** A file, whatever its name, or a pipe, such as a shell's `<(…)`. */
export const inputAt = (path: string): Input => (statOf(path).isFile() ? { name: path, path } : { name: path });

function inputsAt(path: string, seen: Set<string>): Input[] {
  const inputs = statOf(path).isDirectory() ? filesIn(path, new Set()).map(inputAt) : [inputAt(path)];
  if (inputs.length === 0) throw new Error(`The folder ${path} holds no RDF file, such as a .ttl or an .nt.`);
  return inputs.filter((input) => !input.path || isNew(input.path, seen));
}

/** Links are followed, though not in circles. */
export function filesIn(folder: string, visited: Set<string>, isWanted = hasRdfName): string[] {
  if (!isNew(folder, visited)) return [];
  const entries = attempt(folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries
    .filter(({ name }) => !name.startsWith("."))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? attempt(path, () => statSync(path, { throwIfNoEntry: false })) : entry;
      if (target?.isDirectory()) return filesIn(path, visited, isWanted);
      return isWanted(entry.name) ? [path] : [];
    });
}

function isNew(path: string, seen: Set<string>): boolean {
  const { size } = seen;
  return seen.add(attempt(path, () => realpathSync(path))).size > size;
}

export const statOf = (path: string): Stats => attempt(path, () => statSync(path));

function attempt<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new Error(`Cannot read ${path}: ${causeOf(error)}.`);
  }
}
