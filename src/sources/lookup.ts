import { isWritableIri } from "../formats/n-triples.ts";
import { bgp, call, type Filters, filter, join, type Pattern, type Select, select } from "../logic/algebra.ts";
import { type Bindings, type Triple, variablesOf } from "../logic/atom.ts";
import { datatypeOf, isIri, isLiteral, literal, type Term, textOf, type Variable } from "../logic/term.ts";
import type { Memo } from "./cache.ts";
import type { Endpoint, Purpose } from "./endpoint.ts";
import { Refusal, sourceFailed } from "./failures.ts";
import { fetchSet } from "./paging.ts";
import { among, isBuiltIn, isRounded, literalVariables, unrounded, withAllDigits } from "./virtuoso.ts";

/** Not round, nor are its halves, so that a batch with one row a key does not look like a row cap. */
const BATCH_SIZE = 2222;
const MAX_BATCH_SIZE = 8 * BATCH_SIZE;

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

export function lookupPattern({
  triples,
  graph,
  filters,
  rewritten,
  keys,
}: Omit<Lookup, "purpose" | "variables">): Pattern {
  const facts = rewritten ?? bgp(triples);
  const located: Pattern = graph ? { type: "graph", name: graph, input: facts } : facts;
  if (!keys) return filter(located, filters);
  const rows = keys.rows.map((row) =>
    Object.fromEntries(keys.variables.map((name, index) => [name, row[index] as Term])),
  );
  return filter(join([{ type: "values", variables: keys.variables, rows }, located]), filters);
}

export function batchSize(endpoint: Endpoint, memo: Memo, keys: number): number {
  const fitting = Math.ceil((4 * keys) / Math.max(endpoint.link.budget.left("subrequests"), 1));
  const usual = endpoint.isVirtuoso ? BATCH_SIZE / 2 : BATCH_SIZE;
  return memo.get<number>(`batch ${endpoint.identity}`) ?? Math.min(Math.max(usual, fitting), MAX_BATCH_SIZE);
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
    const byText = call("IN", call("STR", variable), ...[...odd].map((term) => literal(textOf(term))));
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

/** Sends the keys in concurrent VALUES batches, and halves the batch whenever the source refuses one. */
async function inBatches(
  endpoint: Endpoint,
  lookup: Lookup,
  receiver: Receiver,
  restrict = (part: Keys): Lookup => ({ ...lookup, keys: part }),
): Promise<Term[][]> {
  const { keys } = lookup;
  if (!keys) return endpoint.queue(() => fetchMatches(endpoint, lookup, receiver));
  const first = batchSize(endpoint, receiver.memo, keys.rows.length);
  let size = first;
  let hopeless: unknown;
  const send = async (rows: Keys["rows"]): Promise<Term[][]> => {
    if (hopeless) throw hopeless;
    if (rows.length > size) {
      const batches = Array.from({ length: Math.ceil(rows.length / size) }, (_, index) =>
        rows.slice(index * size, (index + 1) * size),
      );
      return (await Promise.all(batches.map(send))).flat();
    }
    try {
      const batch = (): Lookup => restrict({ ...keys, rows });
      const found = await endpoint.queue(() =>
        rows.length > size || hopeless ? undefined : fetchMatches(endpoint, batch(), receiver),
      );
      if (found) return found;
    } catch (error) {
      if (!(error instanceof Refusal) || rows.length === 1) hopeless = error;
      size = Math.min(size, Math.ceil(rows.length / 2));
    }
    return send(rows);
  };
  const found = await send(keys.rows);
  if (size < first) receiver.memo.set(`batch ${endpoint.identity}`, size);
  return found;
}

function fetchMatches(endpoint: Endpoint, lookup: Lookup, { keep }: Receiver): Promise<Term[][]> {
  const { variables, purpose } = lookup;
  const query = select(variables, lookupPattern(lookup), {
    distinct: true,
    limit: variables.length > 0 ? lookup.limit : 1,
  });
  return fetchTuples(endpoint, query, purpose, (row) =>
    keep(row.map((term, index) => term ?? unbound(endpoint, variables[index]))),
  );
}

/** All solutions of a SELECT DISTINCT, with their terms as the source holds them. */
export async function fetchTuples(
  endpoint: Endpoint,
  query: Select,
  purpose: Purpose,
  keep: (row: (Term | undefined)[]) => Term[],
): Promise<Term[][]> {
  const { variables } = query;
  const rows = await fetchSet(endpoint, query, { purpose, keep: (row) => keep(variables.map((name) => row[name])) });
  const rounded = variables.filter(
    (_, index) => endpoint.isVirtuoso && rows.some((row) => isRounded(row[index] as Term)),
  );
  if (rounded.length === 0) return rows;
  const exact = (row: Bindings): Term[] => keep(variables.map((name) => unrounded(row, name)));
  return fetchSet(endpoint, withAllDigits(query, rounded), { purpose, keep: exact });
}

function unbound({ source }: Endpoint, variable: Variable | undefined): never {
  throw sourceFailed(source, `left ${variable} unbound in the match of a triple pattern.`);
}

/** Asks with variables in place of literals, and compares the terms here. */
async function lookUpInVirtuoso(endpoint: Endpoint, lookup: Lookup, receiver: Receiver): Promise<Term[][]> {
  const required = new Map<Variable, Term>();
  const triples = lookup.triples.map((triple): Triple => {
    const [predicate, subject, object] = triple;
    if (!isLiteral(object) || isBuiltIn(triple)) return triple;
    const variable = `?${"_".repeat(longestName(lookup))}${required.size}`;
    required.set(variable, object);
    return [predicate, subject, variable];
  });
  // DISTINCT on fewer columns would merge 1 with 1.0.
  const variables = variablesOf([lookup.variables, ...triples, lookup.graph ? [lookup.graph] : []]);
  const asked = { ...lookup, triples, variables, limit: required.size > 0 ? undefined : lookup.limit };

  const { keys = { variables: [], rows: [[]] } } = lookup;
  const columns = [
    ...keys.variables.map((variable, index) => ({ variable, terms: keys.rows.map((row) => row[index] as Term) })),
    ...[...required].map(([variable, term]) => ({ variable, terms: [term] })),
  ];
  const risky = literalVariables(triples);
  const safe = columns.filter(({ variable, terms }) => !risky.includes(variable) || !terms.some(isLiteral));
  const usable = safe.length > 0 ? safe : columns.filter(({ terms }) => !terms.some(isRounded)).slice(0, 1);
  const tuples = (usable[0]?.terms ?? []).map((_, index) => usable.map(({ terms }) => terms[index] as Term));
  const rows = [...new Map(tuples.map((tuple) => [tuple.join(" "), tuple])).values()];
  const restriction = usable.length > 0 ? { variables: usable.map(({ variable }) => variable), rows } : undefined;
  const restrict = (part: Keys): Lookup => {
    if (safe.length > 0) return { ...asked, keys: part };
    const { keys, filters } = among(part.variables[0] as Variable, part.rows.flat());
    return { ...asked, keys, filters: [...asked.filters, ...filters] };
  };

  const found = await inBatches(endpoint, { ...asked, keys: restriction }, receiver, restrict);
  const tests = [...required].map(([variable, term]) => [variables.indexOf(variable), term] as const);
  return found
    .filter((row) => tests.every(([index, term]) => row[index] === term))
    .map((row) => row.slice(0, lookup.variables.length));
}

const longestName = ({ triples, graph }: Lookup): number =>
  Math.max(...variablesOf([...triples, [graph ?? ""]]).map((name) => name.length), 1);

/** A filter that passes the matches in which no variable is a blank node. */
export const withoutBlankNodes = (variables: readonly Variable[]): Filters =>
  variables.map((variable) => call("!", call("ISBLANK", variable)));
