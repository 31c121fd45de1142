import type { FactStore, Origin } from "../logic/fact-store.ts";
import type { ConflictGraph } from "./conflict-graph.ts";
import type { RemovalPatterns } from "./saved-patterns.ts";

export const USUAL_TRUST = 0.5;

export interface Preferences {
  /** From 0 to 1, by the name of a source or the term of a graph. */
  readonly trust?: ReadonlyMap<string, number>;
  /** What earlier runs removed. */
  readonly patterns?: RemovalPatterns;
}

/**
 * Sorts facts so that the first to remove comes first, by section 6 of the paper: the least trusted, then the one in
 * most conflicts, then what earlier runs removed, then property facts. Last, the input's later facts go first.
 */
export function worstFirst(
  facts: Iterable<number>,
  graph: ConflictGraph,
  store: FactStore,
  { trust, patterns }: Preferences,
): number[] {
  const trustIn = ({ source, graph = "" }: Origin): number => trust?.get(graph) ?? trust?.get(source) ?? USUAL_TRUST;
  const precedents = (fact: number): number =>
    graph.rivalsOf(fact).reduce((sum, rivals) => {
      const keep = rivals.map((rival) => store.triple(rival));
      return sum + (patterns?.countOf(store.triple(fact), keep) ?? 0);
    }, 0);
  return [...facts]
    .map((fact) => ({
      fact,
      trust: trust?.size ? Math.max(...store.origins(fact).map(trustIn)) : USUAL_TRUST,
      conflicts: graph.count(fact),
      precedents: patterns?.size ? precedents(fact) : 0,
      isType: Number(store.predicate(fact) === store.type),
    }))
    .sort(
      (a, b) =>
        a.trust - b.trust ||
        b.conflicts - a.conflicts ||
        b.precedents - a.precedents ||
        a.isType - b.isType ||
        b.fact - a.fact,
    )
    .map(({ fact }) => fact);
}
