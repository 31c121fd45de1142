import { type Select, select } from "../logic/algebra.ts";
import type { Bindings } from "../logic/atom.ts";
import { isBlank, type Term, type Variable } from "../logic/term.ts";
import type { Endpoint, Purpose } from "./endpoint.ts";
import { BlankNodesSplit, Refusal } from "./failures.ts";

/** Whether an answer of this size may have been cut: operators choose round caps, or one off a round number. */
export function mayBeCapped(endpoint: Endpoint, rows: number, flagged: boolean): boolean {
  if (flagged || rows === endpoint.source.pageSize) return true;
  if (rows < 50) return [10, 20, 25].includes(rows);
  return rows % 50 === 0 || (rows & (rows - 1)) === 0 || (rows > 900 && [1, 999].includes(rows % 1000));
}

/** Blank nodes count as alike, since their labels differ from response to response. */
export const rowKey = (row: Bindings, variables: readonly Variable[]): string =>
  JSON.stringify(variables.map((variable) => (isBlank(row[variable] ?? "") ? "_" : row[variable])));

/** Refuses to let blank nodes come from more than one page. */
export class BlankNodeWatch {
  private page: unknown;

  constructor(private readonly endpoint: Endpoint) {}

  see(rows: readonly Bindings[], page: unknown): void {
    if (this.page === page || !rows.some((row) => Object.values(row).some(isBlank))) return;
    if (this.page !== undefined) throw new BlankNodesSplit(this.endpoint.source);
    this.page = page;
  }
}

/**
 * All solutions of `query`, whose own OFFSET and LIMIT are ignored, in pages of at most `size` under a total order.
 * Each page repeats the last row of the one before, which shows that the order held and the data stood still.
 */
export async function* sortedPages(
  endpoint: Endpoint,
  query: Select,
  { size, purpose, blanks }: { size: number; purpose: Purpose; blanks: BlankNodeWatch },
): AsyncIterable<readonly Bindings[]> {
  const { variables } = query;
  const orderBy = [...query.orderBy, ...variables.map((expression) => ({ expression, descending: false }))];
  const sorted: Select = { ...query, orderBy, offset: 0, limit: undefined };
  // Virtuoso will not sort past its cap for an OFFSET, but slices a sorted subquery anywhere.
  const nested = select(variables, sorted);
  let form = endpoint.isVirtuoso ? nested : sorted;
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

/**
 * All solutions of a SELECT DISTINCT. They need no order: n pages that hold no row twice, the last of them short, hold
 * every row. Only if that fails does the source have to sort.
 */
export async function fetchSet(
  endpoint: Endpoint,
  query: Select,
  { purpose, keep }: { purpose: Purpose; keep: (row: Bindings) => Term[] },
): Promise<Term[][]> {
  const wanted = query.limit ?? Number.POSITIVE_INFINITY;
  let rows: Term[][] = [];
  let size = endpoint.source.pageSize;
  const blanks = new BlankNodeWatch(endpoint);
  try {
    for (;;) {
      const offset = rows.length;
      const page = { ...query, offset, limit: size ? Math.min(size, wanted - offset) : query.limit };
      const { results, flagged } = await endpoint.select(page, purpose);
      for await (const batch of results.rows) {
        blanks.see(batch, page);
        for (const row of batch) rows.push(keep(row));
      }
      const count = rows.length - offset;
      // Checking at once stops a source that ignores OFFSET; later pages are checked together.
      const done = count === 0 || rows.length >= wanted || !(count === size || mayBeCapped(endpoint, count, flagged));
      if (offset > 0 && count > 0 && (done || offset <= count) && hasRepeats(rows)) break;
      if (done) return rows;
      size = Math.min(size ?? count, count);
    }
  } catch (error) {
    if (!(error instanceof Refusal) || rows.length === 0) throw error;
  }
  endpoint.link.budget.used.rows -= rows.length;
  rows = [];
  for await (const batch of sortedPages(endpoint, query, {
    size: size ?? 0,
    purpose,
    blanks: new BlankNodeWatch(endpoint),
  })) {
    for (const row of batch) rows.push(keep(row));
    if (rows.length >= wanted) break;
  }
  return rows;
}

function hasRepeats(rows: readonly Term[][]): boolean {
  const compare = (a: Term[], b: Term[]): number => {
    const at = a.findIndex((term, index) => term !== b[index]);
    return at < 0 ? 0 : (a[at] as Term) < (b[at] as Term) ? -1 : 1;
  };
  return rows.toSorted(compare).some((row, index, all) => index > 0 && compare(row, all[index - 1] as Term[]) === 0);
}
