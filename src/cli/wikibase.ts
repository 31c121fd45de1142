import type { Row } from "../formats/wikidata/statements.ts";
import { COLUMNS } from "../formats/wikidata/write.ts";
import { nodeHost } from "../local/host.ts";
import { toArray } from "../logic/streams.ts";
import { type Term, textOf, variable } from "../logic/term.ts";
import { Budget } from "../sources/budget.ts";
import { Endpoint } from "../sources/endpoint.ts";
import type { Source } from "../sources/source.ts";
import { tuplesOf } from "../sources/tuples.ts";
import { parseQuery } from "../sparql/parse.ts";

const PROPERTIES_PER_QUERY = 50;

/** The qualifiers that are quantities: the ends of a range. */
const BOUNDS = ["P2312", "P2313"];

const measureOf = (base: string, id: string): string => `
  OPTIONAL { ?statement <${base}prop/qualifier/value/${id}>/wikibase:quantityUnit ?unit_${id} }
  OPTIONAL { ?statement <${base}prop/qualifier/value-normalized/${id}>/wikibase:quantityAmount ?standard_amount_${id} }`;

/** Any other row gets an empty text, since not every engine leaves a variable unbound on an error. */
function ofThisBound(base: string, column: string): string {
  const choice = (otherwise: string, id: string): string =>
    `IF(BOUND(?${column}_${id}) && STR(?predicate) = "${base}prop/qualifier/${id}", STR(?${column}_${id}), ${otherwise})`;
  return `BIND(${BOUNDS.reduce(choice, '""')} AS ?${column})`;
}

/** An unknown value gets an IRI, because blank nodes cannot be told apart across pages. */
const constraintsQuery = (base: string, properties: readonly string[]): string => `
  PREFIX wikibase: <http://wikiba.se/ontology#>
  SELECT DISTINCT ${COLUMNS.map(variable).join(" ")} {
    ${properties.length > 0 ? `VALUES ?property { ${properties.map((id) => `<${base}entity/${id}>`).join(" ")} }` : ""}
    ?property <${base}prop/P2302> ?statement .
    ?statement <${base}prop/statement/P2302> ?constraint_type .
    FILTER(STRSTARTS(STR(?property), "${base}entity/P") && STRSTARTS(STR(?constraint_type), "${base}entity/"))
    OPTIONAL { ?statement wikibase:rank ?rank }
    OPTIONAL { ?property wikibase:propertyType ?property_type }
    OPTIONAL {
      ?statement ?predicate ?value .
      FILTER(STRSTARTS(STR(?predicate), "${base}prop/qualifier/P") || STRSTARTS(STR(?value), "${base}prop/novalue/"))
    }
    ${BOUNDS.map((id) => measureOf(base, id)).join("\n")}
    ${["unit", "standard_amount"].map((column) => ofThisBound(base, column)).join("\n")}
    BIND(IF(?predicate = <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>, ?value, ?predicate) AS ?pq_qualifiers)
    BIND(IF(isBlank(?value), <http://unknown.invalid/.well-known/genid/0>, ?value) AS ?object_val)
  }`;

/** The constraint statements of `properties`, or of all properties if none is given, in a repeatable order. */
export async function fetchConstraintRows(source: Source, base: string, properties: readonly string[]): Promise<Row[]> {
  const { network, limits, signal } = nodeHost([source]);
  const endpoint = new Endpoint(source, { network, signal, budget: new Budget(limits), trace: [] });
  const pages: Term[][][] = [];
  for (let start = 0; start === 0 || start < properties.length; start += PROPERTIES_PER_QUERY) {
    const text = constraintsQuery(base, properties.slice(start, start + PROPERTIES_PER_QUERY));
    const { select } = parseQuery(text, { base, prefixes: {} }).query;
    pages.push(await toArray(tuplesOf(endpoint, select, { purpose: "query" })));
  }
  return pages.flat().sort().map(toRow);
}

const toRow = (terms: readonly Term[]): Row =>
  Object.fromEntries(terms.flatMap((term, i) => (term ? [[COLUMNS[i], { value: textOf(term) }]] : [])));
