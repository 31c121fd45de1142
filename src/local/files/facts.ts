import type { FactSink } from "../../formats/n-quads.ts";
import { isIri, type Term } from "../../logic/term.ts";
import type { Progress } from "../progress.ts";
import { type Chunks, withStart } from "./chunks.ts";
import { type Document, documentsOf } from "./documents.ts";
import type { Input } from "./inputs.ts";
import { START_BYTES, syntaxOf } from "./syntaxes/choice.ts";
import { readNQuads } from "./syntaxes/n-quads.ts";
import { readTurtle } from "./syntaxes/turtle.ts";

export interface ReadOptions {
  /** Goes before the label of each blank node, so that files share none. */
  readonly blankPrefix: string;
  readonly lenient?: boolean | undefined;
  readonly remoteContexts?: boolean | undefined;
  readonly progress?: Progress | undefined;
}

export interface Reading {
  readonly prefixes: Record<string, string>;
  readonly warnings: string[];
  /** The bad lines that `lenient` left out. */
  readonly skipped: number;
  /** False if the facts depend on other files or URLs, as with JSON-LD contexts. */
  readonly standsAlone: boolean;
}

/**
 * Hands over an input's facts as they are read, with literals spelt as they are written. So after an error, some have
 * been handed over.
 */
export async function readFacts(input: Input, options: ReadOptions, add: FactSink): Promise<Reading> {
  const whole = { prefixes: {}, warnings: [] as string[], skipped: 0, standsAlone: true };
  let stray: Term | undefined;
  let hasPercent = false;
  /** Looking at every term costs a sixth of the time, and many a file has no "%" at all. */
  async function* scanned(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      hasPercent ||= chunk.includes("%");
      yield chunk;
    }
  }
  const watched: FactSink = (fact, graph) => {
    if (hasPercent) stray ??= fact.find(hasStrayPercent);
    add(fact, graph);
  };
  let count = 0;
  for await (const document of documentsOf(input, options.progress)) {
    // The members of a zip share no blank nodes either.
    const blankPrefix = options.blankPrefix + (document.beside ? `m${++count}x` : "");
    const parts = withStart(scanned(document.chunks), START_BYTES, async function* (start, chunks) {
      yield await readDocument({ ...document, chunks }, Buffer.concat(start), { ...options, blankPrefix }, watched);
    });
    for await (const { prefixes, warnings = [], skipped = 0, standsAlone = true } of parts) {
      whole.prefixes = { ...prefixes, ...whole.prefixes };
      whole.warnings.push(...warnings);
      whole.skipped += skipped;
      whole.standsAlone &&= standsAlone;
    }
  }
  if (stray)
    whole.warnings.push(`${input.name}: ${stray.slice(0, 200)} has a stray "%". Such IRIs are read as they are.`);
  return whole;
}

/** RFC 3987 forbids it, but published data often has a few. */
const hasStrayPercent = (term: Term): boolean => isIri(term) && term.includes("%") && /%(?![\da-f]{2})/i.test(term);

async function readDocument(
  document: Document,
  start: Buffer,
  options: ReadOptions,
  add: FactSink,
): Promise<Partial<Reading>> {
  const { blankPrefix, lenient } = options;
  const syntax = await syntaxOf(document.name, start, lenient);
  switch (syntax) {
    case "nt":
    case "nq":
      return readNQuads(document, { blankPrefix, lenient, graphs: syntax === "nq" }, add);
    case "ttl":
      return readTurtle(document, { blankPrefix, format: "Turtle" }, add);
    case "trig":
      return readTurtle(document, { blankPrefix, format: "TriG" }, add);
    case "mixed":
      return readTurtle(document, { blankPrefix, format: undefined }, add);
    case "rdf":
      return (await import("./syntaxes/rdf-xml.ts")).readRdfXml(document, blankPrefix, add);
    case "jsonld":
      return (await import("./syntaxes/json-ld.ts")).readJsonLdFile(document, options, add);
    case "owl":
      return (await import("./syntaxes/owl.ts")).readOwl(document, blankPrefix, add);
  }
}
