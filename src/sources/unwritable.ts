import { call, type Expression } from "../logic/algebra.ts";
import { type Triple, variablesOf } from "../logic/atom.ts";
import { groupBy } from "../logic/lists.ts";
import { isWritableIri } from "../logic/n-triples.ts";
import {
  datatypeOf,
  isIri,
  isTripleTerm,
  literal,
  needsRdf12,
  type Term,
  textOf,
  type Variable,
} from "../logic/term.ts";
import { chain, membership } from "../sparql/operands.ts";
import type { Keys } from "./engines/engine.ts";
import type { Lookup } from "./lookup.ts";

// Data has terms that no SPARQL 1.1 query can spell: malformed IRIs, triple terms, and strings with a direction.
// A filter narrows the matches to those that may hold one, and the terms themselves are compared here.

/** What RFC 3987 forbids and data is seen to hold. Strict engines refuse a whole query for one such IRI. */
const MALFORMED_IRI = /%(?![0-9a-f]{2})|#.*#|[[\]\x7f-\x9f\ue000-\uf8ff\ufdd0-\ufdef\ufff0-\uffff]/i;

export function isWritable(term: Term): boolean {
  const name = isIri(term) ? textOf(term) : datatypeOf(term);
  return name === undefined ? !needsRdf12(term) : isWritableIri(name) && !MALFORMED_IRI.test(name);
}

/** SPARQL 1.1 has no `isTriple`. */
export const isOfNoOtherKind = (variable: Variable): Expression =>
  call("&&", ...["ISIRI", "ISBLANK", "ISLITERAL"].map((test) => call("!", call(test, variable))));

/** A lookup that can be written, and which of its rows are wanted. */
interface Search {
  readonly lookup: Lookup;
  readonly isWanted: (row: readonly Term[]) => boolean;
}

/** For keys that each have a term that cannot be written. Their other terms are still sent. */
export function searchesFor(lookup: Lookup, { variables, rows }: Keys): Search[] {
  const columns = variables.map((variable) => lookup.variables.indexOf(variable));
  return [...groupBy(rows, (row) => row.map(isWritable).join()).values()].map((alike) => {
    const isSent = (alike[0] as Term[]).map(isWritable);
    const sent = <T>(items: readonly T[]): T[] => items.filter((_, at) => isSent[at]);
    const values = [...new Map(alike.map(sent).map((row) => [JSON.stringify(row), row])).values()];
    const keys = isSent.includes(true) ? { variables: sent(variables), rows: values } : undefined;
    const tests = variables.flatMap((variable, at) =>
      isSent[at] ? [] : [mayBeAmong(variable, [...new Set(alike.map((row) => row[at] as Term))])],
    );
    const wanted = new Set(alike.map((row) => JSON.stringify(row)));
    return {
      // A LIMIT would count the rows that are not wanted.
      lookup: { ...lookup, keys, filters: [...lookup.filters, ...tests], limit: undefined },
      isWanted: (row) => wanted.has(JSON.stringify(columns.map((at) => row[at]))),
    };
  });
}

function mayBeAmong(variable: Variable, terms: readonly Term[]): Expression {
  const texts = terms.filter((term) => !isTripleTerm(term)).map((term) => literal(textOf(term)));
  return chain("||", [
    ...(texts.length > 0 ? [membership("IN", call("STR", variable), texts)] : []),
    ...(texts.length < terms.length ? [isOfNoOtherKind(variable)] : []),
  ]);
}

/** A lookup with more columns, and the way back from its rows. */
interface Widened {
  readonly lookup: Lookup;
  readonly rowsOf: (found: readonly Term[][]) => Term[][];
}

/** Turns the terms of RDF 1.2 in a lookup's triples into keys. Undefined if it has none. */
export function withTermsAsKeys(lookup: Lookup): Widened | undefined {
  const { triples, graph = "", variables, keys = { variables: [], rows: [[]] }, rewritten } = lookup;
  if (rewritten || !triples.some((triple) => triple.some(needsRdf12))) return undefined;
  const terms = [...new Set(triples.flat().filter(needsRdf12))];
  const longest = variablesOf([...triples, [graph]]).reduce((a, b) => (b.length > a.length ? b : a), "?");
  const names = terms.map((_, index) => `${longest}_${index}`);
  const named = (term: Term): Term => names[terms.indexOf(term)] ?? term;
  const hasTerms = (row: readonly Term[]): boolean => terms.every((term, at) => row[variables.length + at] === term);
  return {
    lookup: {
      ...lookup,
      limit: undefined,
      triples: triples.map(([predicate, subject, object]): Triple => [named(predicate), named(subject), named(object)]),
      variables: [...variables, ...names],
      keys: { variables: [...keys.variables, ...names], rows: keys.rows.map((row) => [...row, ...terms]) },
    },
    rowsOf: (found) => found.filter(hasTerms).map((row) => row.slice(0, variables.length)),
  };
}

const RDF_12_SYNTAX = /<<\(|--(?:ltr|rtl)\b/;
const STRING_OR_IRI = /"[^"\\]*(?:\\.[^"\\]*)*"|<[^<>"\s]*>/g;

export const spellsRdf12 = (query: string): boolean =>
  RDF_12_SYNTAX.test(query) && RDF_12_SYNTAX.test(query.replace(STRING_OR_IRI, " "));
