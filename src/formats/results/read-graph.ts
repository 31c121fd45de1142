import type { Quad, Term as RdfTerm } from "@rdfjs/types";
import { type Triple, triple } from "../../logic/atom.ts";
import { MAX_TERM_DEPTH } from "../../logic/term.ts";
import {
  badAnswer,
  nestedTooDeep,
  type RawTerm,
  type Reading,
  type ReadOptions,
  rowTooLong,
  termReader,
} from "./reading.ts";

/** What the streams between the body and the parser's output may hold while nobody reads. */
const BUFFERED_LENGTH = 512 * 1024;

const TYPES: Record<string, string> = { NamedNode: "uri", BlankNode: "bnode" };

/** Reads Turtle, and so N-Triples. Neither has a closing mark: a cut between two statements cannot be seen here. */
export async function* readGraph(text: AsyncIterable<string>, options: ReadOptions): Reading {
  yield { type: "graph" };
  // Loaded on first use: it brings a SPARQL parser along, which would lengthen every start-up.
  const { SparqlEndpointFetcher } = await import("fetch-sparql-endpoint");
  const pieces = text[Symbol.asyncIterator]();
  const encoder = new TextEncoder();
  let pending = 0;
  let failure: { cause: unknown } | undefined;
  let listen = (): void => undefined;
  // The parser emits its errors as events, and one that nobody listens to would be thrown out of band.
  const listening = new Promise<void>((resolve) => {
    listen = resolve;
  });

  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      await listening;
      try {
        if (pending > options.maxRowBytes + BUFFERED_LENGTH) throw rowTooLong(options);
        let next = await pieces.next();
        while (next.value === "") next = await pieces.next();
        if (next.done) return controller.close();
        pending += next.value.length;
        controller.enqueue(encoder.encode(next.value));
      } catch (cause) {
        failure = { cause };
        controller.error(new Error("The body failed."));
      }
    },
  });
  const fetch = async (): Promise<Response> => new Response(body, { headers: { "content-type": "text/turtle" } });
  // The request has been made already; the fetcher only gets to read its answer. It parses no query then, and
  // building its default query parser would take 40 ms each time.
  const quads = await new SparqlEndpointFetcher({ fetch, sparqlQueryParser: {} as never }).fetchTriples("", "");
  quads.on("error", () => undefined);
  listen();

  const readTerm = termReader(options);
  const toTriple = ({ subject, predicate, object }: Quad): Triple =>
    triple(readTerm(rawOf(subject)), readTerm(rawOf(predicate)), readTerm(rawOf(object)));
  try {
    for await (const first of quads) {
      const batch: Triple[] = [];
      for (let quad: Quad | null = first; quad; quad = quads.read()) batch.push(toTriple(quad));
      pending = 0;
      yield batch;
    }
  } catch (error) {
    if (failure) throw failure.cause;
    if (!(error instanceof Error && "context" in error)) throw error;
    throw badAnswer(`is cut short, or is not valid Turtle (${error.message.slice(0, 80)})`);
  }
}

function rawOf(term: RdfTerm, depth = 0): RawTerm {
  if (term.termType === "Quad") {
    if (depth >= MAX_TERM_DEPTH) throw nestedTooDeep();
    const [s, p, o] = [term.subject, term.predicate, term.object].map((part) => rawOf(part, depth + 1));
    return { type: "triple", value: { s, p, o } };
  }
  // The parser resolves such an IRI against a base that it does not have.
  if (term.termType === "NamedNode" && term.value.startsWith("undefined/"))
    throw badAnswer('has an IRI that starts with "/", and no base');
  if (term.termType !== "Literal") return { type: TYPES[term.termType], value: term.value };
  const { value, language, direction, datatype } = term;
  return { type: "literal", value, datatype: datatype.value, "xml:lang": language, "its:dir": direction };
}
