import type { Steps } from "./steps.ts";

/** Some of the items that are inconsistent together, or undefined if all of them are consistent. */
export type Refute<T> = (items: readonly T[]) => readonly T[] | undefined;

/** Shrinks an inconsistent set until every item is needed. Each refutation on the way drops all that it did not use. */
export function minimise<T>(items: readonly T[], refute: Refute<T>): readonly T[] {
  let core = items;
  for (const item of items) {
    if (core.includes(item)) core = refute(core.filter((other) => other !== item)) ?? core;
  }
  return core;
}

/**
 * Every minimal inconsistent subset, by Reiter's hitting-set tree. A branch that removes an item of a set keeps the
 * items before it, so no two branches remove the same items. `known` are some of the subsets; they are not repeated.
 */
export function* minimalSets<T>(
  items: readonly T[],
  refute: Refute<T>,
  steps: Steps,
  known: readonly (readonly T[])[] = [],
): Generator<readonly T[]> {
  const found = [...known];
  const branches = [{ removed: new Set<T>(), kept: new Set<T>() }];
  for (let branch = branches.pop(); branch; branch = branches.pop()) {
    const { removed, kept } = branch;
    steps.spend(1 + found.length + removed.size + kept.size);
    let open: readonly T[] | undefined;
    for (const set of found) {
      if (set.some((item) => removed.has(item))) continue;
      const removable = set.filter((item) => !kept.has(item));
      if (!open || removable.length < open.length) open = removable;
    }
    if (!open) {
      const core = refute(items.filter((item) => !removed.has(item)));
      if (!core) continue;
      const set = minimise(core, refute);
      found.push(set);
      yield set;
      open = set.filter((item) => !kept.has(item));
    }
    for (const [index, item] of open.entries()) {
      steps.spend(removed.size + kept.size + index);
      branches.push({ removed: new Set([...removed, item]), kept: new Set([...kept, ...open.slice(0, index)]) });
    }
  }
}
