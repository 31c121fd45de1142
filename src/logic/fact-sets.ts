/** Stated facts by their numbers, ascending and without repeats. */
export type FactSet = readonly number[];

export const factSet = (facts: Iterable<number>): FactSet => [...new Set(facts)].sort((a, b) => a - b);

export function union(a: FactSet, b: FactSet): FactSet {
  const facts: number[] = [];
  let next = 0;
  for (const fact of a) {
    for (; next < b.length && (b[next] as number) <= fact; next++) if (b[next] !== fact) facts.push(b[next] as number);
    facts.push(fact);
  }
  // A copy has no spare room, which adds up over many small sets.
  return facts.concat(b.slice(next));
}

export function isSubset(small: FactSet, large: FactSet): boolean {
  let found = 0;
  for (const fact of large) if (fact === small[found]) found++;
  return found === small.length;
}

/** Comparing with this many sets is quicker than building a trie of them. */
const FEW_SETS = 8;

interface Trie extends Map<number, Trie | "end"> {}

/** Sets of which none contains another, provided that they are added smallest first. */
export class Antichain {
  readonly sets: FactSet[] = [];
  private trie: Trie | undefined;

  /** Whether one of the sets is a subset of `set`. `spend` is told of the work done. */
  covers(set: FactSet, spend: (steps: number) => void = () => {}): boolean {
    function search(node: Trie | "end" | undefined, from: number): boolean {
      if (!node || node === "end") return node === "end";
      spend(1 + ((set.length - from) >> 3));
      for (let at = from; at < set.length; at++) if (search(node.get(set[at] as number), at + 1)) return true;
      return false;
    }
    return this.trie ? search(this.trie, 0) : this.sets.some((small) => isSubset(small, set));
  }

  /** `set` must not be covered. */
  add(set: FactSet): void {
    if (this.sets.push(set) <= FEW_SETS) return;
    const missing = this.trie ? [set] : this.sets;
    this.trie ??= new Map();
    for (const facts of missing) {
      let node = this.trie;
      for (const fact of facts.slice(0, -1)) {
        if (!node.has(fact)) node.set(fact, new Map());
        node = node.get(fact) as Trie;
      }
      node.set(facts.at(-1) as number, "end");
    }
  }
}

/** The distinct sets that contain no other, smallest first. */
export function minimalSets(sets: readonly FactSet[]): FactSet[] {
  const kept = new Antichain();
  for (const set of sets.toSorted((a, b) => a.length - b.length)) if (!kept.covers(set)) kept.add(set);
  return kept.sets;
}

/** Gives each number the least one that the sets connect it to. */
export function connect(sets: Iterable<readonly number[]>): (member: number) => number {
  const parents = new Map<number, number>();
  function find(member: number): number {
    let root = member;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) {
      const above = parents.get(parent);
      if (above !== undefined) parents.set(root, above);
      root = above ?? parent;
    }
    return root;
  }
  for (const set of sets) {
    for (const member of set) {
      const [a, b] = [find(set[0] as number), find(member)];
      if (a !== b) parents.set(Math.max(a, b), Math.min(a, b));
    }
  }
  return find;
}
