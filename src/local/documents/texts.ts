import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Input } from "../files/inputs.ts";
import { readDocument } from "../files/rdf-text.ts";

const MAX_FILES = 1000;
/** A quick refusal, well above what one text may hold. */
const MAX_CHARACTERS = 64_000_000;

const PACKED = String.raw`(\.(gz|bz2|xz|zstd?|zip))?$`;
const DLGP_FILE = new RegExp(String.raw`\.dlg?p${PACKED}`, "i");
export const RDF_FILE = new RegExp(
  String.raw`(\.(ttl|n3|nt|nq|nquads|trig|rdfs?|owl|owx|ofn|jsonld|shacl))${PACKED}`,
  "i",
);

export type DocumentKey = "constraints" | "views" | "ontology";

const IN_FOLDERS = { constraints: [RDF_FILE, DLGP_FILE], views: [DLGP_FILE], ontology: [RDF_FILE] };

export interface Text {
  readonly input: Input;
  readonly name: string;
  readonly text: string;
}

export async function readTextOf(input: Input): Promise<Text> {
  return { input, name: input.name, text: readDocument(input.name) };
}

/** The texts that an option names, each once. */
export async function readTexts(sources: readonly string[], key: DocumentKey): Promise<Text[]> {
  const texts: Text[] = [];
  const seen = new Set<string>();
  for (const path of sources.flatMap((source) => filesOf(source, key))) {
    const text = await readTextOf({ name: path, path });
    if (seen.size < seen.add(realpathSync(path)).size) texts.push(text);
    checkTotal(texts);
  }
  return texts;
}

function filesOf(source: string, key: DocumentKey): string[] {
  if (!statSync(source, { throwIfNoEntry: false })?.isDirectory()) return [source];
  const files = readdirSync(source, { recursive: true, encoding: "utf8" })
    .filter((name) => IN_FOLDERS[key].some((pattern) => pattern.test(name)))
    .sort();
  if (files.length === 0) throw new Error(`${source} holds no file for --${key}.`);
  return files.map((name) => join(source, name));
}

export function checkTotal(texts: readonly Text[]): void {
  if (texts.length <= MAX_FILES && texts.reduce((sum, { text }) => sum + text.length, 0) <= MAX_CHARACTERS) return;
  const limits = `${MAX_FILES} files or ${MAX_CHARACTERS} characters`;
  throw new Error(`With ${texts.at(-1)?.name}, there are more than ${limits} to join. Leave out what is not needed.`);
}
