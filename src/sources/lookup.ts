import { call, type Filters, type Pattern } from "../logic/algebra.ts";
import type { Triple } from "../logic/atom.ts";
import { isWritableIri } from "../logic/n-triples.ts";
import { datatypeOf, isIri, literal, type Term, textOf, type Variable } from "../logic/term.ts";
import { membership } from "../sparql/operands.ts";
import { inBatches } from "./batches.ts";
import type { Memo } from "./cache.ts";
import type { Endpoint, Purpose } from "./endpoint.ts";
import { Refusal } from "./failures.ts";
import { lookUpInVirtuoso } from "./virtuoso-lookup.ts";

export interface Keys {
  readonly variables: readonly Variable[];
  readonly rows: readonly (readonly Term[])[];
}

/** A request for the distinct matches of some triples at one source. */
export interface Lookup {
  readonly triples: readonly Triple[];
  readonly graph: Term | undefined;
  /** The columns of the result. */
  readonly variables: readonly Variable[];
  readonly filters: Filters;
  /** Stands in for the triples, with constraints integrated. Never with `keys`: engines get that combination wrong. */
  readonly rewritten?: Pattern | undefined;
  /** Only matches that agree with one of these are needed, though others may come too. */
  readonly keys?: Keys | undefined;
  readonly limit?: number | undefined;
  readonly purpose: Purpose;
}

export interface Receiver {
  /** Remembers the batch size that a source takes. */
  readonly memo: Memo;
  /** Called on each row as it arrives. */
  readonly keep: (row: Term[]) => Term[];
}

export async function lookUp(endpoint: Endpoint, lookup: Lookup, receiver: Receiver): Promise<Term[][]> {
  const ask = (part: Lookup): Promise<Term[][]> =>
    (endpoint.isVirtuoso ? lookUpInVirtuoso : inBatches)(endpoint, part, receiver);
  const { keys } = lookup;
  if (!keys) return ask(lookup);
  const parts: Lookup[] = [];
  const sound = keys.rows.filter((row) => row.every(isSound));
  if (sound.length > 0) parts.push({ ...lookup, keys: { ...keys, rows: sound } });
  // Real data has IRIs that no query can spell. They are found by their text.
  for (const [index, variable] of keys.variables.entries()) {
    const odd = new Set(keys.rows.map((row) => row[index] as Term).filter((term) => !isSound(term)));
    const byText = membership(
      "IN",
      call("STR", variable),
      [...odd].map((term) => literal(textOf(term))),
    );
    if (odd.size > 0) parts.push({ ...lookup, keys: undefined, filters: [...lookup.filters, byText] });
  }
  try {
    return (await Promise.all(parts.map(ask))).flat();
  } catch (error) {
    // Even one key was refused, so the source may not know VALUES at all.
    if (error instanceof Refusal && lookup.filters.length === 0) return ask({ ...lookup, keys: undefined });
    throw error;
  }
}

/** What RFC 3987 forbids and data is seen to hold. Strict engines refuse a whole query for one such IRI. */
const MALFORMED_IRI = /%(?![0-9a-f]{2})|#.*#|[[\]\x7f-\x9f\ue000-\uf8ff\ufdd0-\ufdef\ufff0-\uffff]/i;

function isSound(term: Term): boolean {
  const name = isIri(term) ? textOf(term) : datatypeOf(term);
  return name === undefined || (isWritableIri(name) && !MALFORMED_IRI.test(name));
}

/** A filter that passes the matches in which no variable is a blank node. */
export const withoutBlankNodes = (variables: readonly Variable[]): Filters =>
  variables.map((variable) => call("!", call("ISBLANK", variable)));
