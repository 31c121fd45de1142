import { groupBy } from "../logic/lists.ts";

/** Stated facts by their numbers, ascending and without repeats. */
export type FactSet = readonly number[];

/** A minimal inconsistent set of stated facts. One of size one is a fact that no repair keeps. */
export type Conflict = FactSet;

/** Facts that conflicts connect. A repair chooses in each component independently, and keeps every other fact. */
export interface Component {
  readonly facts: FactSet;
  readonly conflicts: readonly Conflict[];
}

export const factSet = (facts: Iterable<number>): FactSet => [...new Set(facts)].sort((a, b) => a - b);

export function isSubset(small: FactSet, large: FactSet): boolean {
  let found = 0;
  for (const fact of large) if (fact === small[found]) found++;
  return found === small.length;
}

/** The distinct sets that contain no other, smallest first. */
export function minimalSets(sets: readonly FactSet[]): FactSet[] {
  interface Trie extends Map<number, Trie | "end"> {}
  const root: Trie = new Map();
  const covers = (node: Trie | "end" | undefined, set: FactSet, from: number): boolean =>
    node === "end" || (node !== undefined && set.some((fact, at) => at >= from && covers(node.get(fact), set, at + 1)));
  const kept: FactSet[] = [];
  for (const set of sets.toSorted((a, b) => a.length - b.length)) {
    if (set.length === 0) return [set];
    if (covers(root, set, 0)) continue;
    kept.push(set);
    let node = root;
    for (const fact of set.slice(0, -1)) {
      if (!node.has(fact)) node.set(fact, new Map());
      node = node.get(fact) as Trie;
    }
    node.set(set.at(-1) as number, "end");
  }
  return kept;
}

/** The connected components of the conflict hypergraph, in the order of their first facts. */
export function componentsOf(conflicts: readonly Conflict[]): Component[] {
  const parents = new Map<number, number>();
  function find(fact: number): number {
    let root = fact;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) {
      const above = parents.get(parent);
      if (above !== undefined) parents.set(root, above);
      root = above ?? parent;
    }
    return root;
  }
  for (const conflict of conflicts) {
    for (const fact of conflict) {
      const [a, b] = [find(conflict[0] as number), find(fact)];
      if (a !== b) parents.set(Math.max(a, b), Math.min(a, b));
    }
  }
  return [...groupBy(conflicts, (conflict) => find(conflict[0] as number))]
    .sort(([a], [b]) => a - b)
    .map(([, group]) => ({ facts: factSet(group.flat()), conflicts: group }));
}
