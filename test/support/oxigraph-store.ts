import type { NamedNode, Store } from "oxigraph";
import { type Operation, Refusal } from "../../src/local/endpoint/protocol.ts";
import { stopInliningWasmCalls } from "../../src/local/wasm-calls.ts";

stopInliningWasmCalls();

const SOLUTION_TYPES = [
  "application/sparql-results+json",
  "application/sparql-results+xml",
  "text/tab-separated-values",
  "text/csv",
  "application/json",
  "application/xml",
];
const GRAPH_TYPES = ["application/n-triples", "text/turtle", "application/rdf+xml", "application/ld+json"];

/** In a prologue, IRIs, comments and prefix names may all contain what looks like a query form. */
const PROLOGUE_OR_FORM = /<[^>]*>|#.*|PREFIX[^:]*:|(SELECT|ASK|CONSTRUCT|DESCRIBE)/gi;

interface DatasetOptions {
  /** A media type or a file extension. */
  readonly format: string;
  /** Accepts IRIs and language tags that break their RFCs. */
  readonly lenient?: boolean;
  /** Keeps the triples of named graphs out of the default graph. */
  readonly separateGraphs?: boolean;
}

/**
 * Adds RDF text to a store. The default graph gets a copy of every named graph: Oxigraph's own union of graphs
 * would return a triple once for each graph that holds it.
 */
export function loadDataset(store: Store, text: string, options: DatasetOptions): void {
  store.load(text, { format: options.format, lenient: options.lenient ?? false });
  if (!options.separateGraphs) store.update("INSERT { ?s ?p ?o } WHERE { GRAPH ?g { ?s ?p ?o } }");
}

/** A store lives in WebAssembly's memory, which the garbage collector feels no pressure to reclaim. */
export function freeStore(store: Store): void {
  (store as Store & { free(): void }).free();
}

export function typesFor(query: string): string[] {
  const form = [...query.matchAll(PROLOGUE_OR_FORM)].find(([, word]) => word)?.[1];
  return /^[CD]/i.test(form ?? "") ? GRAPH_TYPES : SOLUTION_TYPES;
}

export function evaluate(store: Store, { query, parameters }: Operation, type: string): string {
  const graphs = (name: string) =>
    [...new Set(parameters.getAll(name))]
      .filter(Boolean)
      .map((value) => ({ termType: "NamedNode", value }) as NamedNode);
  // Either parameter replaces the whole dataset, also one that the query gives with FROM.
  const given = { default_graph: graphs("default-graph-uri"), named_graphs: graphs("named-graph-uri") };
  const dataset = given.default_graph.length + given.named_graphs.length > 0 ? given : {};
  try {
    return store.query(query, { results_format: type, ...dataset }) as string;
  } catch (error) {
    const isOwnFault = !(error instanceof Error) || error instanceof WebAssembly.RuntimeError || "code" in error;
    throw new Refusal(isOwnFault ? 500 : 400, error instanceof Error ? error.message : String(error));
  }
}
