import type { Triple } from "./atom.ts";
import { append } from "./lists.ts";
import { isVariable, RDF_TYPE } from "./term.ts";

/** Finds things by the predicate or class of their atom, so that a query pays only for those that it touches. */
export class AtomIndex<T> {
  private readonly buckets = new Map<string, T[]>();

  constructor(
    private readonly items: readonly T[],
    atomOf: (item: T) => Triple,
  ) {
    for (const item of items) {
      const [predicate, , object] = atomOf(item);
      const keys = isVariable(predicate) ? ["?"] : [predicate];
      if (predicate === RDF_TYPE) keys.push(isVariable(object) ? "a?" : `a${object}`);
      for (const key of keys) append(this.buckets, key, item);
    }
  }

  /** Every item whose atom unifies with `pattern`, and some others. */
  near([predicate, , object]: Triple): readonly T[] {
    if (isVariable(predicate)) return this.items;
    const keys = predicate === RDF_TYPE && !isVariable(object) ? [`a${object}`, "a?", "?"] : [predicate, "?"];
    return keys.flatMap((key) => this.buckets.get(key) ?? []);
  }
}
