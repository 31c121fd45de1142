import { FORMATS } from "../formats/results/write.ts";
import { triple } from "../logic/atom.ts";
import { blank, iri, RDF_TYPE } from "../logic/term.ts";
import type { Results } from "../sparql/results.ts";

const sd = (name: string): string => iri(`http://www.w3.org/ns/sparql-service-description#${name}`);

/** The names of https://www.w3.org/ns/formats/. */
const FORMAT_NAMES: Record<string, string> = {
  "application/sparql-results+json": "SPARQL_Results_JSON",
  "application/sparql-results+xml": "SPARQL_Results_XML",
  "text/csv": "SPARQL_Results_CSV",
  "text/tab-separated-values": "SPARQL_Results_TSV",
  "text/turtle": "Turtle",
  "application/n-triples": "N-Triples",
  "application/rdf+xml": "RDF_XML",
  "application/ld+json": "JSON-LD",
};

/** SPARQL 1.1 Service Description, for a GET without a query. */
export function describeService(url: string): Results {
  const service = blank("service");
  const formats = FORMATS.flatMap(({ mediaTypes }) => FORMAT_NAMES[mediaTypes[0] ?? ""] ?? []);
  const triples = [
    triple(service, RDF_TYPE, sd("Service")),
    triple(service, sd("endpoint"), iri(url)),
    triple(service, sd("supportedLanguage"), sd("SPARQL11Query")),
    ...formats.map((name) => triple(service, sd("resultFormat"), iri(`http://www.w3.org/ns/formats/${name}`))),
  ];
  return { type: "graph", triples: [triples] };
}
