import { type Select, select } from "../logic/algebra.ts";
import type { Bindings } from "../logic/atom.ts";
import type { Stream } from "../logic/streams.ts";
import { isBlank, mapLeaves, type Variable } from "../logic/term.ts";
import type { Endpoint, Purpose } from "./endpoint.ts";
import { BlankNodesSplit, Refusal } from "./failures.ts";
import { hasBlankNode, SentRows } from "./sent-rows.ts";

/** Whether an answer of this size may have been cut: operators choose round caps, or one off a round number. */
export function mayBeCapped(endpoint: Endpoint, rows: number, flagged: boolean): boolean {
  if (flagged || rows === endpoint.source.pageSize) return true;
  if (rows < 50) return [10, 20, 25].includes(rows);
  return rows % 50 === 0 || (rows & (rows - 1)) === 0 || (rows > 900 && [1, 999].includes(rows % 1000));
}

/** Order does not change how many rows there are, and some sources refuse to sort that far. */
export async function hasMore(endpoint: Endpoint, query: Select, count: number, purpose: Purpose): Promise<boolean> {
  const next = { ...query, orderBy: [], offset: query.offset + count, limit: 1 };
  let more = false;
  for await (const batch of (await endpoint.select(next, purpose)).results.rows) more ||= batch.length > 0;
  return more;
}

/** Refuses to let blank nodes come from more than one page. */
export class BlankNodeWatch {
  private page: unknown;

  constructor(private readonly endpoint: Endpoint) {}

  see(rows: readonly Bindings[], page: unknown): void {
    if (this.page === page || !rows.some(hasBlankNode)) return;
    if (this.page !== undefined) throw new BlankNodesSplit(this.endpoint.source);
    this.page = page;
  }
}

export interface Paging {
  /** The most rows that the source returns at once. */
  readonly size: number;
  readonly purpose: Purpose;
  readonly blanks: BlankNodeWatch;
}

/**
 * All solutions of `query`, whose own OFFSET and LIMIT are ignored, by OFFSET. They need no order: pages that hold no
 * row twice, the last of them short, hold every row. Only if one does come twice must the source sort.
 */
export async function* offsetPages(endpoint: Endpoint, query: Select, paging: Paging): Stream<Bindings> {
  const sent = new SentRows(query.variables, endpoint.link.budget);
  try {
    if (query.orderBy.length === 0 && (yield* unsortedPages(endpoint, query, paging, sent))) return;
    yield* sent.without(sortedPages(endpoint, query, paging), endpoint.source);
  } finally {
    sent.release();
  }
}

/** Returns whether they were all. */
async function* unsortedPages(
  endpoint: Endpoint,
  query: Select,
  { size, purpose, blanks }: Paging,
  sent: SentRows,
): AsyncGenerator<readonly Bindings[], boolean> {
  try {
    for (;;) {
      const page = { ...query, offset: sent.count, limit: size };
      const { results, flagged } = await endpoint.select(page, purpose);
      for await (const rows of results.rows) {
        if (!sent.noteIfNew(rows)) return false;
        blanks.see(rows, page);
        yield rows;
      }
      const count = sent.count - page.offset;
      if (count === 0 || (count < size && !mayBeCapped(endpoint, count, flagged))) return true;
    }
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/** Blank nodes count as alike, since their labels differ from response to response. */
const rowKey = (row: Bindings, variables: readonly Variable[]): string =>
  JSON.stringify(variables.map((variable) => mapLeaves(row[variable] ?? "", (leaf) => (isBlank(leaf) ? "_" : leaf))));

/** Each page repeats the last row of the one before, which shows that the order held and the data stood still. */
async function* sortedPages(endpoint: Endpoint, query: Select, { size, purpose, blanks }: Paging): Stream<Bindings> {
  const { variables } = query;
  const orderBy = [...query.orderBy, ...variables.map((expression) => ({ expression, descending: false }))];
  const sorted: Select = { ...query, orderBy, offset: 0, limit: undefined };
  const nested = select(variables, sorted);
  let form = endpoint.engine.sortsInSubquery ? nested : sorted;
  let [fetched, last]: [number, string | undefined] = [0, undefined];
  const unstable = (): Refusal => new Refusal(endpoint.source, "cuts its answers short, and its pages do not line up.");
  if (size < 2) throw unstable();
  for (;;) {
    const page: Select = { ...form, offset: Math.max(fetched - 1, 0), limit: size };
    const reply = await endpoint.select(page, purpose).catch((error: unknown) => {
      if (!(error instanceof Refusal) || form === nested) throw error;
    });
    if (!reply) {
      form = nested;
      continue;
    }
    let count = 0;
    let overlap: string | undefined = last;
    for await (const batch of reply.results.rows) {
      const [first, end] = [batch[0], batch.at(-1)];
      if (!first || !end) continue;
      if (overlap !== undefined && rowKey(first, variables) !== overlap) throw unstable();
      const rows: readonly Bindings[] = overlap === undefined ? batch : batch.slice(1);
      [count, fetched, overlap, last] = [
        count + batch.length,
        fetched + rows.length,
        undefined,
        rowKey(end, variables),
      ];
      blanks.see(rows, page);
      yield rows;
    }
    if (overlap !== undefined) throw unstable();
    if (count < 2 || (count < size && !mayBeCapped(endpoint, count, reply.flagged))) return;
  }
}
