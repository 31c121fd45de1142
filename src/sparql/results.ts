import type { Bindings, Triple } from "../logic/atom.ts";
import type { Variable } from "../logic/term.ts";

/** Items in arrays of a few thousand, so that a long answer needs neither one promise an item nor much memory. */
export type Batches<T> = AsyncIterable<readonly T[]> | Iterable<readonly T[]>;

/** The answer to a query. Iterating over it throws a `Problem` if it turns out to be incomplete. */
export type Results =
  | { readonly type: "bindings"; readonly variables: readonly Variable[]; readonly rows: Batches<Bindings> }
  | { readonly type: "boolean"; readonly value: boolean }
  | { readonly type: "graph"; readonly triples: Batches<Triple> };
