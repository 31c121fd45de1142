export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

export const chunks = <T>(items: readonly T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, index) => items.slice(index * size, (index + 1) * size));

/** The value of `key`, which is made if there is none yet. */
export function lookUp<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => NoInfer<V>,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/** Without the items that another covers. Of two that cover each other, the first stays. */
export function withoutCovered<T>(items: readonly T[], covers: (kept: T, other: T) => boolean): T[] {
  let kept: T[] = [];
  for (const item of items) {
    if (!kept.some((other) => covers(other, item))) kept = [...kept.filter((other) => !covers(item, other)), item];
  }
  return kept;
}
