import {
  bgp,
  call,
  type Expression,
  type Filters,
  filter,
  join,
  type Pattern,
  type Select,
  select,
} from "../logic/algebra.ts";
import type { Bindings, Triple } from "../logic/atom.ts";
import { chunks, groupBy } from "../logic/lists.ts";
import { type Batches, concatenated, mapBatches, open, reopened, type Stream } from "../logic/streams.ts";
import { datatypeOf, isLiteral, type Term, type Variable } from "../logic/term.ts";
import { byValue } from "./by-value.ts";
import type { Memo } from "./cache.ts";
import type { Endpoint, Purpose } from "./endpoint.ts";
import type { ByValue, Keys } from "./engines/engine.ts";
import { Refusal, sourceFailed } from "./failures.ts";
import { IN_ANY_CASE, isTagged } from "./tag-case.ts";
import { tuplesOf } from "./tuples.ts";
import { isOfNoOtherKind, isWritable, searchesFor, withTermsAsKeys } from "./unwritable.ts";

/** A request for the distinct matches of some triples at one source. */
export interface Lookup {
  readonly triples: readonly Triple[];
  readonly graph: Term | undefined;
  /** The columns of the result. Unless they are all of the triples' variables, a row may come twice. */
  readonly variables: readonly Variable[];
  readonly filters: Filters;
  /** Stands in for the triples, with constraints integrated. Never with `keys`: engines get that combination wrong. */
  readonly rewritten?: Pattern | undefined;
  /** Only matches that agree with one of these are needed, though others may come too. */
  readonly keys?: Keys | undefined;
  /** For each request. With it, a row may come twice. */
  readonly limit?: number | undefined;
  readonly purpose: Purpose;
  /** The reader may well stop before the end. */
  readonly lazy?: boolean | undefined;
}

/** A lookup in the form that an engine needs, and the way back from its rows. */
export interface Translation {
  readonly keys: Keys | undefined;
  withKeys(keys: Keys | undefined): Lookup;
  rowsOf(found: readonly Term[][], keys: Keys | undefined): readonly Term[][];
}

const MAX_GROWTH = 8;

export function keysPerRequest(endpoint: Endpoint, memo: Memo, keys: number): number {
  const fitting = Math.ceil((4 * keys) / Math.max(endpoint.link.budget.left("subrequests"), 1));
  const usual = endpoint.engine.keysPerRequest;
  return memo.get<number>(`batch ${endpoint.identity}`) ?? Math.min(Math.max(usual, fitting), MAX_GROWTH * usual);
}

/** `memo` remembers how many keys a source takes at once. */
export async function* lookUp(endpoint: Endpoint, lookup: Lookup, memo: Memo): Stream<Term[]> {
  const keyed = withTermsAsKeys(lookup);
  if (keyed) return yield* mapBatches(lookUp(endpoint, keyed.lookup, memo), keyed.rowsOf);
  const { keys } = lookup;
  if (!keys) return yield* inRequests(endpoint, lookup, memo);
  const sound = keys.rows.filter((row) => row.every(isWritable));
  // One literal that needs a filter must not cost the other keys their index.
  const kindOf = ([term = "", more]: readonly Term[]): number =>
    endpoint.engine.byValue && !more && isLiteral(term) ? (datatypeOf(term) ? 2 : 1) : 0;
  const kinds = [...groupBy(sound, kindOf).values()];
  const parts: Batches<Term[]>[] = kinds.map((rows) =>
    inRequests(endpoint, { ...lookup, keys: { ...keys, rows } }, memo),
  );
  const others = sound.length < keys.rows.length ? keys.rows.filter((row) => !row.every(isWritable)) : [];
  const searches = searchesFor(lookup, { ...keys, rows: others });
  for (const { lookup: search, isWanted } of searches)
    parts.push(mapBatches(inRequests(endpoint, search, memo), (rows) => rows.filter(isWanted)));
  let hasBegun = false;
  try {
    for await (const rows of concatenated(parts, (part) => part, parts.length)) {
      hasBegun ||= rows.length > 0;
      yield rows;
    }
  } catch (error) {
    // Even one key was refused, so the source may not know VALUES at all.
    if (hasBegun || !(error instanceof Refusal) || lookup.filters.length > 0) throw error;
    yield* inRequests(endpoint, { ...lookup, keys: undefined }, memo);
  }
}

/** How to ask for the literals of a lookup, if the source would not find them as they are. */
export function matchingOf({ engine, keepsTagCase }: Endpoint, { triples, keys }: Lookup): ByValue | undefined {
  if (engine.byValue || !keepsTagCase) return engine.byValue;
  return [...triples, ...(keys?.rows ?? [])].some((terms) => terms.some(isTagged)) ? IN_ANY_CASE : undefined;
}

/** Sends the keys in concurrent VALUES batches, and halves the batch whenever the source refuses one. */
function inRequests(endpoint: Endpoint, lookup: Lookup, memo: Memo): Stream<Term[]> {
  const matching = matchingOf(endpoint, lookup);
  const plain: Translation = { keys: lookup.keys, withKeys: (keys) => ({ ...lookup, keys }), rowsOf: (found) => found };
  const { keys, withKeys, rowsOf } = matching ? byValue(lookup, matching) : plain;
  const request = async function* (part: Keys | undefined): Stream<Term[]> {
    yield* mapBatches(matchesOf(endpoint, withKeys(part)), (found) => rowsOf(found, part));
  };
  if (!keys) return endpoint.queued(request(undefined));

  let size = keysPerRequest(endpoint, memo, keys.rows.length);
  const { concurrency } = endpoint.source;
  async function* send(rows: Keys["rows"]): Stream<Term[]> {
    if (rows.length > size) return yield* concatenated(chunks(rows, size), send, concurrency);
    // The size may shrink while a batch waits for its turn.
    const whenDue = async function* (): Stream<Term[]> {
      if (rows.length > size) throw new Refusal(endpoint.source, "takes fewer keys at once.");
      yield* request({ variables: (keys as Keys).variables, rows });
    };
    const opened = await open(endpoint.queued(whenDue()), () => true).catch((error: unknown) => {
      if (!(error instanceof Refusal) || rows.length === 1) throw error;
    });
    if (opened) {
      if (hasShrunk) memo.set(`batch ${endpoint.identity}`, size);
      return yield* reopened(opened);
    }
    [size, hasShrunk] = [Math.min(size, Math.ceil(rows.length / 2)), true];
    yield* send(rows);
  }
  let hasShrunk = false;
  return send(keys.rows);
}

async function* matchesOf(endpoint: Endpoint, lookup: Lookup): Stream<Term[]> {
  const { variables, purpose, lazy } = lookup;
  const limit = variables.length > 0 ? lookup.limit : 1;
  const query: Select = select(variables, lookupPattern(lookup), { distinct: true, limit });
  for await (const rows of tuplesOf(endpoint, query, { purpose, lazy })) {
    const lacking = rows.find((row) => row.includes(""));
    if (lacking) {
      const cause = `left ${variables[lacking.indexOf("")]} unbound in the match of a triple pattern.`;
      throw sourceFailed(endpoint.source, cause);
    }
    yield rows;
  }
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
  const rows = keys.rows.map((row): Bindings => {
    const values: Record<Variable, Term> = {};
    for (const [index, name] of keys.variables.entries()) values[name] = row[index] as Term;
    return values;
  });
  return filter(join([{ type: "values", variables: keys.variables, rows }, located]), filters);
}

/** A filter cannot look inside a triple term, so it passes them all. */
export const mayHoldBlankNode = ({ engine }: Endpoint, variable: Variable): Expression =>
  engine.lacksTripleTerms
    ? call("ISBLANK", variable)
    : call("||", call("ISBLANK", variable), isOfNoOtherKind(variable));

/** A filter that passes the matches in which no variable may hold a blank node. */
export const withoutBlankNodes = (endpoint: Endpoint, variables: readonly Variable[]): Filters =>
  variables.map((variable) => call("!", mayHoldBlankNode(endpoint, variable)));
