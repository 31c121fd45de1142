import type { Form } from "../logic/algebra.ts";
import type { Bindings, Triple } from "../logic/atom.ts";
import { chunks, lookUp } from "../logic/lists.ts";
import type { Batches } from "../logic/streams.ts";
import type { Variable } from "../logic/term.ts";

/** The answer to a query. Iterating over it throws a `Problem` if it turns out to be incomplete. */
export type Results =
  | { readonly type: "bindings"; readonly variables: readonly Variable[]; readonly rows: Batches<Bindings> }
  | { readonly type: "boolean"; readonly value: boolean }
  | { readonly type: "graph"; readonly triples: Batches<Triple> };

const BATCH_SIZE = 2000;
const HELD_BYTES = 8_000_000;
const BYTES_PER_TERM = 48;
const HELD_MS = 2000;

export const inBatches = <T>(items: readonly T[]): Batches<T> => chunks(items, BATCH_SIZE);

/**
 * Reads ahead until the answer ends, is long, or is slow. So most failures come while another plan can still be tried,
 * or an error status sent, and only the rest have to break a response off.
 */
export async function heldBack<T extends Bindings | Triple>(batches: Batches<T>): Promise<Batches<T>> {
  const source = (async function* () {
    yield* batches;
  })();
  const held: (readonly T[])[] = [];
  let [next, bytes] = [source.next(), 0];
  let stopTimer = (): void => {};
  const slow = new Promise<undefined>((resolve) => {
    const timer = setTimeout(() => resolve(undefined), HELD_MS);
    stopTimer = () => clearTimeout(timer);
  });
  try {
    while (bytes < HELD_BYTES) {
      const step = await (held.length > 0 ? Promise.race([next, slow]) : next);
      if (step?.done) return held;
      if (!step) break;
      bytes += sizeOf(step.value as readonly Bindings[]);
      if (step.value.length > 0) held.push(step.value);
      next = source.next();
    }
  } finally {
    stopTimer();
  }
  // The failure is seen again below, but perhaps only after the runtime has called it unhandled.
  next.catch(() => {});
  return (async function* () {
    yield* held.splice(0);
    const step = await next;
    if (step.done) return;
    yield step.value;
    yield* source;
  })();
}

/** About the bytes of memory that a row takes. */
export function sizeOfRow(row: Bindings): number {
  let bytes = 0;
  for (const variable in row) bytes += BYTES_PER_TERM + (row[variable] as string).length;
  return bytes;
}

/** One batch is weighed at several places on its way to the client. */
const sizes = new WeakMap<readonly Bindings[], number>();

export const sizeOf = (rows: readonly Bindings[]): number =>
  lookUp(sizes, rows, () => rows.reduce((sum, row) => sum + sizeOfRow(row), 0));

export const RESULT_TYPES: Record<Form["type"], Results["type"]> = {
  select: "bindings",
  ask: "boolean",
  construct: "graph",
  describe: "graph",
};
