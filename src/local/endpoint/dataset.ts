import type { Store } from "oxigraph";

import { stopInliningWasmCalls } from "../wasm-calls.ts";

stopInliningWasmCalls();

interface DatasetOptions {
  /** A media type or a file extension. */
  readonly format: string;
  readonly base?: string | undefined;
  /** Accepts IRIs and language tags that break their RFCs. */
  readonly lenient?: boolean | undefined;
  /** Keeps the triples of named graphs out of the default graph. */
  readonly separateGraphs?: boolean | undefined;
}

/**
 * Adds RDF text to a store. The default graph gets a copy of every named graph: Oxigraph's own union of graphs
 * would return a triple once for each graph that holds it.
 */
export function loadDataset(store: Store, text: string, options: DatasetOptions): void {
  store.load(text, { format: options.format, base_iri: options.base, lenient: options.lenient ?? false });
  if (!options.separateGraphs) store.update("INSERT { ?s ?p ?o } WHERE { GRAPH ?g { ?s ?p ?o } }");
}

/** A store lives in WebAssembly's memory, which the garbage collector feels no pressure to reclaim. */
export function freeStore(store: Store): void {
  (store as Store & { free(): void }).free();
}
