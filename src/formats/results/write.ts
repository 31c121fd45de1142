import type { Batches } from "../../logic/streams.ts";
import type { Results } from "../../sparql/results.ts";
import { encodable, inexpressible, type Layout, type Layouts } from "./layout.ts";
import { JSON_LD, N_TRIPLES, TURTLE } from "./write-graph.ts";
import { SPARQL_JSON } from "./write-json.ts";
import { RDF_XML } from "./write-rdf-xml.ts";
import { CSV, TSV } from "./write-table.ts";
import { SPARQL_XML } from "./write-xml.ts";

export interface Format {
  /** The value of `?format=`. */
  readonly name: string;
  /** The first is canonical, the rest are aliases. */
  readonly mediaTypes: readonly string[];
  readonly writes: readonly Results["type"][];
  /** Its parts are bytes, and it has no charset. */
  readonly isBinary?: boolean;
  /**
   * For text, one string a batch. The first waits for the first rows, so that an early failure can still get an error status.
   * If the rows throw, so does this, and the document stays unclosed.
   */
  write(results: Results): AsyncIterable<string | Uint8Array>;
}

/** In order of preference. */
export const FORMATS: readonly Format[] = [
  format("json", ["application/sparql-results+json", "application/json"], SPARQL_JSON),
  format("xml", ["application/sparql-results+xml", "application/xml", "text/xml"], SPARQL_XML),
  format("csv", ["text/csv"], CSV),
  format("tsv", ["text/tab-separated-values"], TSV),
  format("turtle", ["text/turtle", "application/x-turtle", "application/turtle"], TURTLE),
  format("ntriples", ["application/n-triples", "text/plain"], N_TRIPLES),
  format("rdfxml", ["application/rdf+xml", "application/xml", "text/xml"], RDF_XML),
  format("jsonld", ["application/ld+json", "application/json"], JSON_LD),
  {
    name: "parquet",
    mediaTypes: ["application/vnd.apache.parquet"],
    writes: ["bindings", "boolean", "graph"],
    isBinary: true,
    async *write(results) {
      // Loaded on first use, so that it adds nothing to start-up.
      yield* (await import("./parquet/write.ts")).writeParquet(results);
    },
  },
];

function format(name: string, mediaTypes: readonly string[], layouts: Layouts): Format {
  const { bindings, boolean, graph } = layouts;
  return {
    name,
    mediaTypes,
    writes: (["bindings", "boolean", "graph"] as const).filter((type) => layouts[type]),
    async *write(results) {
      if (results.type === "bindings" && bindings) yield* stream(name, bindings(results.variables), results.rows);
      else if (results.type === "boolean" && boolean) yield boolean(results.value);
      else if (results.type === "graph" && graph) yield* stream(name, graph, results.triples);
      else throw inexpressible(name, `${results.type} results`, results.type === "graph" ? "turtle" : "json");
    },
  };
}

async function* stream<T>(name: string, layout: Layout<T>, batches: Batches<T>): AsyncGenerator<string> {
  const { opening = "", separator = "", closing = "" } = layout;
  let started = false;
  for await (const items of batches) {
    if (items.length === 0) continue;
    const text = (started ? separator : opening) + layout.batch(items);
    yield name.startsWith("json") ? text : encodable(name, text);
    started = true;
  }
  if (closing || !started) yield (started ? "" : opening) + closing;
}
