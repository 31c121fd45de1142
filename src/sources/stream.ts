import type { Query, Select } from "../logic/algebra.ts";
import type { Bindings, Triple } from "../logic/atom.ts";
import { type Batches, type Results, sizeOf } from "../sparql/results.ts";
import { descendants, expressionsOf, inScope, isVolatile, partsOf } from "../sparql/traverse.ts";
import type { Endpoint } from "./endpoint.ts";
import { Refusal, sourceFailed } from "./failures.ts";
import { BlankNodeWatch, mayBeCapped, rowKey, sortedPages } from "./paging.ts";

/** The start of an answer is kept, so that if it turns out to be cut, the rest can be told from it. */
const KEPT_BYTES = 12_000_000;

/** The whole answer to a SELECT, as it arrives. `text` is what is sent first; `query` is what it means. */
export async function streamSolutions(
  endpoint: Endpoint,
  text: string,
  query: Select,
): Promise<Results & { type: "bindings" }> {
  const { pageSize } = endpoint.source;
  const limit = query.limit ?? Number.POSITIVE_INFINITY;
  if (pageSize && limit > pageSize) {
    return { type: "bindings", variables: query.variables, rows: theRest(endpoint, query, [], pageSize) };
  }
  const { results, flagged } = await endpoint.send(text, "bindings", "query");
  const { variables } = results;
  if (variables.length > 0 && query.variables.length > 0 && !query.variables.some((name) => variables.includes(name))) {
    throw sourceFailed(endpoint.source, "answered with none of the query's variables.");
  }
  return { type: "bindings", variables: query.variables, rows: completed(endpoint, query, results.rows, flagged) };
}

async function* completed(
  endpoint: Endpoint,
  query: Select,
  first: Batches<Bindings>,
  flagged: boolean,
): AsyncIterable<readonly Bindings[]> {
  let kept: (readonly Bindings[])[] | undefined = [];
  let [count, bytes] = [0, 0];
  for await (const batch of first) {
    count += batch.length;
    if (kept) bytes += sizeOf(batch);
    if (bytes > KEPT_BYTES) kept = undefined;
    kept?.push(batch);
    yield batch;
  }
  if (count === query.limit || !mayBeCapped(endpoint, count, flagged) || !(await hasMore(endpoint, query, count)))
    return;
  if (!isRepeatable(query))
    throw new Refusal(endpoint.source, "cuts its answers short, and this one would differ from page to page.");
  if (kept) return yield* theRest(endpoint, query, kept.flat(), count);
  throw sourceFailed(endpoint.source, `cut its answer at ${count} rows. Set its pageSize to ${count} in the profile.`);
}

const UNREPEATABLE = new Set(["NOW", "SAMPLE", "GROUP_CONCAT"]);

const isRepeatable = (query: Select): boolean =>
  !descendants(query)
    .flatMap(expressionsOf)
    .flatMap(partsOf)
    .some((part) => isVolatile(part) || (typeof part === "object" && "name" in part && UNREPEATABLE.has(part.name)));

/** Order does not change how many rows there are, and some sources refuse to sort that far. */
export async function hasMore(endpoint: Endpoint, query: Select, count: number): Promise<boolean> {
  const next = { ...query, orderBy: [], offset: query.offset + count, limit: 1 };
  let more = false;
  for await (const batch of (await endpoint.select(next, "query")).results.rows) more ||= batch.length > 0;
  return more;
}

/** Pages through the whole answer, leaving out the rows already `sent`, which came in no known order. */
async function* theRest(
  endpoint: Endpoint,
  query: Select,
  sent: readonly Bindings[],
  size: number,
): AsyncIterable<readonly Bindings[]> {
  const blanks = new BlankNodeWatch(endpoint);
  blanks.see(sent, sent);
  const owed = new Map<string, number>();
  for (const key of sent.map((row) => rowKey(row, query.variables))) owed.set(key, (owed.get(key) ?? 0) + 1);
  const wasSent = (row: Bindings): boolean => {
    const key = owed.size > 0 ? rowKey(row, query.variables) : "";
    const times = owed.get(key) ?? 0;
    if (times > 1) owed.set(key, times - 1);
    else owed.delete(key);
    return times > 0;
  };
  let [skip, wanted] = [query.offset, (query.limit ?? Number.POSITIVE_INFINITY) - sent.length];
  for await (const page of sortedPages(endpoint, query, { size, purpose: "query", blanks })) {
    const rows = page.filter((row) => !wasSent(row) && skip-- <= 0).slice(0, wanted);
    wanted -= rows.length;
    yield rows;
    if (wanted <= 0) return;
  }
  if (owed.size > 0) throw new Refusal(endpoint.source, "cuts its answers short, and changed them between pages.");
}

const MAX_TRIPLES = 50_000;
/** A cap on the solutions behind a graph does not show in the graph, so they must be fewer than any cap. */
const MAX_SOLUTIONS = 49;

/** The answer to a CONSTRUCT or DESCRIBE, unless it is large or may be cut: a graph cannot be paged. */
export async function fetchGraph(
  endpoint: Endpoint,
  text: string,
  { select, form }: Query,
): Promise<Triple[] | undefined> {
  const mayBeMany = inScope(select.where).length > 0 && (select.limit ?? Number.POSITIVE_INFINITY) > MAX_SOLUTIONS;
  if (mayBeMany && (await hasMore(endpoint, select, MAX_SOLUTIONS))) return undefined;
  const triplesPerSolution = form.type === "construct" ? form.template.length : 1;
  const { results, flagged } = await endpoint.send(text, "graph", "query");
  const triples: Triple[] = [];
  for await (const batch of results.triples) {
    for (const triple of batch) triples.push(triple);
    if (triples.length > MAX_TRIPLES) return undefined;
  }
  // Virtuoso stops only after the solution that takes it past its cap.
  const sizes = Array.from({ length: triplesPerSolution + 1 }, (_, over) => triples.length - over);
  return sizes.some((size) => mayBeCapped(endpoint, size, flagged)) ? undefined : triples;
}
