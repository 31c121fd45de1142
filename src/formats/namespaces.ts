import { RDF, XSD } from "../logic/term.ts";
import { OWL, RDFS } from "./owl/vocabulary.ts";
import { closest } from "./suggest.ts";

/** The usual prefixes of common vocabularies. None is declared for the user. */
export const WELL_KNOWN_PREFIXES: ReadonlyMap<string, string> = new Map([
  ["rdf", RDF],
  ["rdfs", RDFS],
  ["xsd", XSD],
  ["owl", OWL],
  ["skos", "http://www.w3.org/2004/02/skos/core#"],
  ["sh", "http://www.w3.org/ns/shacl#"],
  ["prov", "http://www.w3.org/ns/prov#"],
  ["org", "http://www.w3.org/ns/org#"],
  ["dcat", "http://www.w3.org/ns/dcat#"],
  ["geo", "http://www.w3.org/2003/01/geo/wgs84_pos#"],
  ["foaf", "http://xmlns.com/foaf/0.1/"],
  ["dc", "http://purl.org/dc/elements/1.1/"],
  ["dcterms", "http://purl.org/dc/terms/"],
  ["dct", "http://purl.org/dc/terms/"],
  ["dbo", "http://dbpedia.org/ontology/"],
  ["dbp", "http://dbpedia.org/property/"],
  ["dbr", "http://dbpedia.org/resource/"],
  ["wd", "http://www.wikidata.org/entity/"],
  ["wdt", "http://www.wikidata.org/prop/direct/"],
  ["wikibase", "http://wikiba.se/ontology#"],
  ["bd", "http://www.bigdata.com/rdf#"],
]);

/** Leaves out what a copy from a browser's address bar changes. */
const outline = (namespace: string): string =>
  namespace
    .toLowerCase()
    .replace(/^https?:\/\/(www\.)?|[#/]$/g, "")
    .replace(/^wikidata\.org\/wiki$/, "wikidata.org/entity")
    .replace(/^wikidata\.org\/wiki\/property:$/, "wikidata.org/prop/direct")
    .replace(/^dbpedia\.org\/page$/, "dbpedia.org/resource");

const BY_OUTLINE = new Map([...WELL_KNOWN_PREFIXES.values()].map((namespace) => [outline(namespace), namespace]));

/** Says what is probably wrong with a namespace, if names made from it are unlikely to match any data. */
export function doubtNamespace(namespace: string, prefix = ""): string | undefined {
  const usual = WELL_KNOWN_PREFIXES.get(prefix);
  const meant = BY_OUTLINE.get(outline(namespace)) ?? (usual && closest(namespace, [usual]));
  if (meant && meant !== namespace) {
    return `<${namespace}> is not the usual IRI of this vocabulary, so its names may match nothing. Did you mean <${meant}>?`;
  }
  if (/[#/:_=-]$/.test(namespace)) return undefined;
  return `<${namespace}> does not end in "#" or "/", so its names may match nothing. Add the final character.`;
}

/** The message for a prefix that a text in DLGP or Turtle does not declare. */
export function unknownPrefix(prefix: string, declared: Iterable<string>): string {
  const usual = WELL_KNOWN_PREFIXES.get(prefix);
  const near = closest(prefix, declared);
  const advice = `Declare it with @prefix${usual ? ` ${prefix}: <${usual}>` : ""}`;
  return `unknown prefix "${prefix.slice(0, 80)}". ${advice}${near === undefined ? "." : `, or did you mean "${near}"?`}`;
}
