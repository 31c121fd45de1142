import type { Bindings, Triple } from "../../logic/atom.ts";
import { textOf } from "../../logic/term.ts";
import type { Results } from "../../sparql/results.ts";
import { readGraph } from "./read-graph.ts";
import { readJson } from "./read-json.ts";
import { readXml } from "./read-xml.ts";
import { badAnswer, excerpt, type Head, type Reading, type ReadOptions } from "./reading.ts";

/** Lighter than a ReadableStream, which takes workerd longer to make than a small answer takes to read. */
export interface Body {
  /** Undefined at the end. The next call may overwrite the bytes. */
  read(): Promise<Uint8Array | undefined>;
  cancel(): void;
}

/** Room for a detailed geometry in one literal. */
const DEFAULT_MAX_ROW_BYTES = 8 * 1024 * 1024;
/** However the body is chunked, the readers get no more than this at once. */
const PIECE_BYTES = 64 * 1024;
const SNIFF_LENGTH = 256;

const GRAPH_TYPE = /^\s*(text|application)\/(x-)?(turtle|n-?triples|(rdf\+)?n3)\b/i;
/** Some engines answer ASK with a table of this one column. */
const ASK_COLUMN = "?__ASK_RETVAL";

/**
 * Reads a source's answer in constant memory, and resolves as soon as its head is known. This or the batches throw
 * a `source-failed` problem unless the body is one whole results document. Errors of the body itself pass through.
 */
export async function readResults(
  body: Body,
  contentType: string | null,
  options: Pick<ReadOptions, "blank"> & Partial<ReadOptions>,
): Promise<Results> {
  // The batches come from the generator that is already running, so leaving it at any point cancels the body.
  const reading = read(body, contentType ?? "", { maxRowBytes: DEFAULT_MAX_ROW_BYTES, ...options });
  const head = (await reading.next()).value as Head;
  if (head.type === "graph") return { ...head, triples: reading as AsyncIterable<readonly Triple[]> };
  if (head.type === "boolean") {
    await reading.return();
    return head;
  }
  const rows = reading as AsyncIterable<readonly Bindings[]>;
  if (head.variables.join() !== ASK_COLUMN) return { ...head, rows };
  let value = false;
  for await (const batch of rows) value ||= batch.some((row) => /^(1|true)$/.test(textOf(row[ASK_COLUMN] ?? "")));
  return { type: "boolean", value };
}

async function* read(body: Body, contentType: string, options: ReadOptions): Reading {
  try {
    const pieces = decode(body);
    let start = "";
    let length = 0;
    while (!/^\{|>/.test(start) && start.length < SNIFF_LENGTH) {
      const { done, value } = await pieces.next();
      if (done) break;
      start = (start + value).trimStart();
      length += value.length;
      if (!start && length > options.maxRowBytes) throw badAnswer("is only white space");
    }
    yield* readerFor(start, contentType)(prepend(start, pieces), options);
  } finally {
    body.cancel();
  }
}

/** Goes by the text, since endpoints mislabel it. Only an empty graph has to be taken on the content type's word. */
function readerFor(start: string, contentType: string): (text: AsyncIterable<string>, options: ReadOptions) => Reading {
  if (start.startsWith("{")) return readJson;
  if (/^<(!doctype html|html|head|body|h1|p|pre|div|br)[\s>]/i.test(start)) throw badAnswer("is an HTML page");
  if (/^<([?!]|[\w:.-]+\s|sparql>)/.test(start)) return readXml;
  if (GRAPH_TYPE.test(contentType) || /^(<[a-z][\w+.-]*:|<<|_:|#|@?(prefix|base|version)\s)/i.test(start))
    return readGraph;
  if (!start) throw badAnswer("is empty");
  throw badAnswer(`is not SPARQL results in JSON or XML, nor Turtle: it starts with ${excerpt(start)}`);
}

async function* decode(body: Body): AsyncGenerator<string, void> {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: false });
  const textFrom = (bytes?: Uint8Array): string => {
    try {
      return bytes ? decoder.decode(bytes, { stream: true }) : decoder.decode();
    } catch {
      throw badAnswer(bytes ? "is not valid UTF-8" : "is cut short in the middle of a character");
    }
  };
  for (let chunk = await body.read(); chunk; chunk = await body.read()) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield textFrom(chunk.subarray(at, at + PIECE_BYTES));
  }
  textFrom();
}

async function* prepend(first: string, rest: AsyncIterable<string>): AsyncGenerator<string> {
  yield first;
  yield* rest;
}
