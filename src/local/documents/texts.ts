import { realpathSync } from "node:fs";
import type { RdfPart } from "../../formats/rdf/merge.ts";
import { isJson } from "../../formats/rdf.ts";
import type { Triple } from "../../logic/atom.ts";
import { textOf, wholeText } from "../files/decode.ts";
import { type Document, documentsOf } from "../files/documents.ts";
import { filesIn, type Input, inputAt, isUrl, STANDARD_INPUT, statOf } from "../files/inputs.ts";
import { hasDlgpName, hasRdfName } from "../files/names.ts";
import { MAX_TEXT_BYTES } from "../files/read.ts";
import { shownUrl } from "../files/web.ts";

const MAX_FILES = 1000;
/** A quick refusal, well above what one text may hold. */
const MAX_CHARACTERS = 64_000_000;

export type DocumentKey = "constraints" | "views" | "ontology";

const IN_FOLDERS = {
  constraints: (name: string) => hasRdfName(name) || hasDlgpName(name),
  views: hasDlgpName,
  ontology: hasRdfName,
};

type JsonLd = RdfPart & { readonly warnings: readonly string[] };

export interface Text {
  readonly name: string;
  readonly text: string;
  /** Its address. */
  readonly base: string;
  /** Of the local file that it is, or that it is packed in. */
  readonly path: string | undefined;
  /** The same for every path to it. */
  readonly identity: string;
  asJsonLd(): Promise<JsonLd>;
}

/** The texts that an option names, each once. */
export async function readTexts(sources: readonly string[], key: DocumentKey, remoteContexts = false): Promise<Text[]> {
  const texts: Text[] = [];
  for (const input of [...new Set(sources)].flatMap((source) => inputsOf(source, key))) {
    for await (const text of textsOf(input, remoteContexts)) {
      if (!texts.some(({ identity }) => identity === text.identity)) texts.push(text);
      checkTotal(texts);
    }
  }
  return texts;
}

/** A file that the user did not name, and which therefore never leads to the network. */
export async function readTextAt(path: string): Promise<Text> {
  let only: Text | undefined;
  for await (const text of textsOf(inputAt(path), false)) {
    if (only) throw new Error(`${path} holds several files. Give it as well, or unpack it.`);
    only = text;
  }
  return only as Text;
}

/** Whether a profile can hold the text as it is, though the gateway reads no JSON-LD and knows no text's address. */
export const canStandAlone = ({ text, base }: Text): boolean => !isJson(text) && base.startsWith("file:");

export function checkTotal(texts: readonly Text[]): void {
  if (texts.length <= MAX_FILES && texts.reduce((sum, { text }) => sum + text.length, 0) <= MAX_CHARACTERS) return;
  const limits = `${MAX_FILES} files or ${MAX_CHARACTERS} characters`;
  throw new Error(`With ${texts.at(-1)?.name}, there are more than ${limits} to join. Leave out what is not needed.`);
}

function inputsOf(source: string, key: DocumentKey): Input[] {
  if (source === "-") return [STANDARD_INPUT];
  if (isUrl(source) && !URL.canParse(source)) throw new Error(`--${key} is given a URL that is not valid.`);
  if (isUrl(source)) return [{ name: shownUrl(source), url: source }];
  if (!statOf(source).isDirectory()) return [inputAt(source)];
  const files = filesIn(source, new Set(), IN_FOLDERS[key]);
  if (files.length > 0) return files.map(inputAt);
  throw new Error(`The folder ${source} holds no file for --${key}, such as a ${key === "views" ? ".dlgp" : ".ttl"}.`);
}

async function* textsOf(input: Input, remoteContexts: boolean): AsyncIterable<Text> {
  const { path, url } = input;
  for await (const document of documentsOf(input)) {
    const { name, base, chunks } = document;
    const text = await wholeText(textOf(chunks, name), name, MAX_TEXT_BYTES / 2 ** 20);
    let read: Promise<JsonLd> | undefined;
    const asJsonLd = (): Promise<JsonLd> => (read ??= readJsonLd(document, text, remoteContexts));
    // Its context may be in the same zip, which is about to be closed.
    if (document.beside && isJson(text)) await asJsonLd().catch(() => undefined);
    const identity = (path ? realpathSync(path) : (url ?? input.name)) + name.slice(input.name.length);
    yield { name, text, base, path, identity, asJsonLd };
  }
}

async function readJsonLd(document: Document, text: string, remoteContexts: boolean): Promise<JsonLd> {
  const { readJsonLdFile } = await import("../files/syntaxes/json-ld.ts");
  const facts: Triple[] = [];
  const chunks = (async function* () {
    yield Buffer.from(text);
  })();
  const options = { blankPrefix: "b", remoteContexts };
  const { prefixes, warnings } = await readJsonLdFile({ ...document, chunks }, options, (fact) => facts.push(fact));
  const { name } = document;
  if (facts.length === 0)
    throw new Error(`${name} is JSON, but gives no triple. JSON-LD needs a @context for its keys.`);
  return { name, facts, prefixes, warnings };
}
