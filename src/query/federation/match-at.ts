import type { Filters, Pattern } from "../../logic/algebra.ts";
import type { Bindings, Triple } from "../../logic/atom.ts";
import type { Batches, Stream } from "../../logic/streams.ts";
import { isLiteral, isVariable, type Term, type Variable } from "../../logic/term.ts";
import type { Endpoint, Purpose } from "../../sources/endpoint.ts";
import type { Keys } from "../../sources/engines/engine.ts";
import { type Lookup, withoutBlankNodes } from "../../sources/lookup.ts";
import { narrowing } from "../plan/shapes.ts";
import type { Step } from "../plan/steps.ts";
import type { Demand, Federation } from "./federation.ts";
import type { HeldAnswer } from "./held-answer.ts";
import { project, type Table } from "./tables.ts";

const MANY_PAIRS = 500;

/** Lets the caller put its constraints into the lookups of a match. */
export interface Integration {
  /** A stricter pattern for triples that go to one source with no VALUES. */
  rewrite(triples: readonly Triple[], endpoint: Endpoint): Promise<Pattern | undefined>;
  /** Some matches of these triples come without it. */
  forgo(triples: readonly Triple[]): void;
}

export interface Match extends Demand {
  readonly triples: readonly Triple[];
  /** Without EXISTS, and over the triples' variables. */
  readonly filters?: Filters;
  /** If given, the other variables may be left out, and rows that differ only in them may be merged. */
  readonly needed?: readonly Variable[];
  readonly purpose: Purpose;
  readonly integration?: Integration | undefined;
}

/** One step's share of a match, for one batch. */
export interface Fetch extends Pick<Match, "integration"> {
  readonly step: Step;
  readonly lookup: Lookup;
  /** The distinct values of the `shared` variables in the rows so far. */
  readonly keys: Table;
  readonly shared: readonly Variable[];
  /** Those that the gateway has yet to test. */
  readonly filters: Filters;
}

/** The matches of a step at one source that agree with its keys. */
export async function* matchAt(endpoint: Endpoint, fetch: Fetch, federation: Federation): Stream<Bindings> {
  const { blankNodes, tables } = federation;
  const { step, lookup, keys } = fetch;
  const read = { triple: step.triples[0] as Triple, graph: lookup.graph };
  if (!blankNodes.inSnapshot(endpoint, read)) return yield* matchRemotely(endpoint, fetch, federation);
  const ground = { ...lookup, filters: [...lookup.filters, ...withoutBlankNodes(endpoint, lookup.variables)] };
  yield* matchRemotely(endpoint, { ...fetch, lookup: ground }, federation);
  yield tables.join(keys, blankNodes.match(endpoint, read)).map((row) => project(row, lookup.variables));
}

async function* matchRemotely(endpoint: Endpoint, fetch: Fetch, federation: Federation): Stream<Bindings> {
  const { blankNodes } = federation;
  const { step, shared } = fetch;
  const { graph, variables } = fetch.lookup;
  if (![...step.triples.flat(), graph ?? ""].every((term) => blankNodes.canAsk(endpoint, term))) return;
  const isNode = shared.map(
    (name) => name === graph || step.triples.some((triple) => triple.lastIndexOf(name, 1) >= 0),
  );
  const askable = (term: Term, index: number): boolean =>
    blankNodes.canAsk(endpoint, term) && !(isNode[index] && isLiteral(term));
  const values = fetch.keys.map((row) => shared.map((name) => row[name] as Term));
  const keys = { variables: shared, rows: values.filter((row) => row.every(askable)) };
  if (keys.rows.length === 0) return;

  const { columns, rows } = await fetchTuples(endpoint, fetch, keys, federation);
  const places = variables.map((variable) => columns.indexOf(variable));
  for await (const tuples of rows) {
    blankNodes.admit(endpoint, tuples);
    yield tuples.map((tuple) => {
      const row: Record<Variable, Term> = {};
      for (let at = 0; at < places.length; at++) row[variables[at] as Variable] = tuple[places[at] as number] as Term;
      return row;
    });
  }
}

/** Starts to fetch all `size` matches of a step, for `matchAt` to find them held. */
export function scanAhead(endpoint: Endpoint, fetch: Unkeyed, size: number, federation: Federation): void {
  // A failure matters only to the batch that comes to need the rows, and that one will see it.
  if (federation.fetcher.makeRoom(endpoint, narrowed(endpoint, fetch), size))
    scan(endpoint, fetch, federation).catch(() => {});
}

type Unkeyed = Omit<Fetch, "keys">;

const narrowed = (endpoint: Endpoint, { step, filters, lookup }: Unkeyed): Lookup => ({
  ...lookup,
  filters: [...lookup.filters, ...narrowing(step, filters, endpoint)],
});

const rewrite = async (endpoint: Endpoint, { step, integration }: Unkeyed): Promise<Pattern | undefined> =>
  step.exclusive ? integration?.rewrite(step.triples, endpoint) : undefined;

async function scan(
  endpoint: Endpoint,
  fetch: Unkeyed,
  { fetcher }: Federation,
): Promise<Pick<HeldAnswer, "having"> | undefined> {
  const rewritten = await rewrite(endpoint, fetch);
  if (isEmpty(rewritten)) return { having: () => [] };
  return fetcher.scan(endpoint, { ...narrowed(endpoint, fetch), rewritten, lazy: false });
}

/** From an answer that is held, from a scan, or by sending the keys. */
async function fetchTuples(
  endpoint: Endpoint,
  fetch: Fetch,
  keys: Keys,
  federation: Federation,
): Promise<{ columns: readonly Variable[]; rows: Batches<Term[]> }> {
  const { fetcher } = federation;
  const { step, integration } = fetch;
  const lookup = narrowed(endpoint, fetch);
  const columns = lookup.variables;
  if (keys.variables.length === 0) {
    const rewritten = await rewrite(endpoint, fetch);
    return { columns, rows: isEmpty(rewritten) ? [] : fetcher.matches(endpoint, { ...lookup, rewritten }) };
  }

  const placesIn = (among: readonly Variable[]): number[] => keys.variables.map((name) => among.indexOf(name));
  const sent = bySubject(step, keys) ?? keys;
  const whole = await fetcher.heldFor(endpoint, { ...lookup, variables: step.variables });
  const method = whole ? undefined : await fetcher.choose(endpoint, { ...lookup, keys: sent });
  const scanned = method === "held scan" && (await scan(endpoint, fetch, federation));
  if (scanned) return { columns, rows: [scanned.having(placesIn(columns), keys.rows)] };
  integration?.forgo(step.triples);
  if (whole) return { columns: step.variables, rows: [whole.having(placesIn(step.variables), keys.rows)] };
  const found = fetcher.matches(endpoint, { ...lookup, keys: method === "streamed scan" ? undefined : sent });
  return { columns, rows: having(found, placesIn(columns), keys, federation) };
}

async function* having(
  found: Stream<Term[]>,
  places: readonly number[],
  keys: Keys,
  { tables }: Federation,
): Stream<Term[]> {
  const positions = [...places.keys()];
  const wanted = new Set(keys.rows.map((key) => tables.key(key, positions)));
  const isKnown = (row: Term[]): boolean => places.length < 2 || places.every((at) => tables.has(row[at] as Term));
  for await (const rows of found) yield rows.filter((row) => isKnown(row) && wanted.has(tables.key(row, places)));
}

/** A subject has few values for a property, so many pairs that share subjects are checked by fetching all of theirs. */
function bySubject({ triples }: Step, { variables, rows }: Keys): Keys | undefined {
  const [predicate, subject] = triples[0] as Triple;
  const column = variables.indexOf(subject);
  if (triples.length > 1 || isVariable(predicate) || column < 0 || variables.length < 2 || rows.length < MANY_PAIRS)
    return undefined;
  const subjects = new Set(rows.map((row) => row[column] as Term));
  return subjects.size <= rows.length / 2
    ? { variables: [subject], rows: [...subjects].map((term) => [term]) }
    : undefined;
}

const isEmpty = (pattern: Pattern | undefined): boolean => pattern?.type === "union" && pattern.parts.length === 0;
