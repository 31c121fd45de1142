import { LRUCache } from "lru-cache";
import { chunks } from "../logic/lists.ts";
import { Problem } from "../logic/problem.ts";

/** Every stored value carries the number of its format. A change of format takes a new number. */
export const FORMAT = 1;

// Far less than the minute for which KV itself may serve a stale value.
const REMEMBER_MS = 5000;
const REMOVED_AT_ONCE = 6;

// With a resolution, the cache would keep the time until a timer fires, and timers end with their request.
const remembered = new LRUCache<string, object>({ max: 10_000, ttl: REMEMBER_MS, ttlResolution: 0 });
let changes = 0;

export async function read<T extends object>(kv: KVNamespace, key: string): Promise<T | undefined> {
  const stored = await kv.get(key, "json");
  return stored === null ? undefined : unwrap<T>(key, stored);
}

/** Like `read`, for small records on the path of every query. Only other isolates' changes can be missed. */
export async function readRecent<T extends object>(kv: KVNamespace, key: string): Promise<T | undefined> {
  const known = remembered.get(key);
  if (known) return known as T;
  const changesBefore = changes;
  const record = await read<T>(kv, key);
  if (record && changes === changesBefore) remembered.set(key, record);
  return record;
}

interface WriteOptions {
  /** Copies the record into KV's metadata, which holds 1,024 bytes, so that `list` needs no read for it. */
  readonly listed?: boolean;
  /** Seconds until KV deletes the record. */
  readonly lifetime?: number;
}

export function write(kv: KVNamespace, key: string, record: object, options: WriteOptions = {}): Promise<void> {
  const stored = { format: FORMAT, ...record };
  const metadata = options.listed ? stored : undefined;
  return change(key, kv.put(key, JSON.stringify(stored), { metadata, expirationTtl: options.lifetime }));
}

export const remove = (kv: KVNamespace, key: string): Promise<void> => change(key, kv.delete(key));

async function change(key: string, operation: Promise<void>): Promise<void> {
  try {
    await operation;
  } catch (error) {
    if (!/\b429\b/.test(String(error))) throw error;
    throw new Problem("conflict", "This was changed less than a second ago. Try again.");
  } finally {
    changes++;
    remembered.delete(key);
  }
}

/** The records that were written as `listed`, by what follows `prefix` in their keys. */
export async function list<T extends object>(kv: KVNamespace, prefix: string): Promise<Map<string, T>> {
  const entries = await entriesUnder(kv, prefix);
  return new Map(entries.map(({ name, metadata }) => [name.slice(prefix.length), unwrap<T>(name, metadata)]));
}

export async function keysUnder(kv: KVNamespace, prefix: string): Promise<string[]> {
  return (await entriesUnder(kv, prefix)).map(({ name }) => name);
}

async function entriesUnder(kv: KVNamespace, prefix: string): Promise<KVNamespaceListKey<unknown>[]> {
  const entries: KVNamespaceListKey<unknown>[] = [];
  let cursor: string | undefined;
  do {
    const page: KVNamespaceListResult<unknown> = await kv.list({ prefix, cursor });
    entries.push(...page.keys);
    cursor = page.list_complete ? undefined : page.cursor;
  } while (cursor);
  return entries;
}

/** For records that nothing points to any more. Those that a request runs out of operations for only take up room. */
export async function removeAll(kv: KVNamespace, keys: readonly string[]): Promise<void> {
  try {
    for (const batch of chunks(keys, REMOVED_AT_ONCE)) await Promise.all(batch.map((key) => remove(kv, key)));
  } catch (error) {
    console.warn(`${keys[0]} and the records beside it are unused, but some stay stored. ${error}`);
  }
}

function unwrap<T>(key: string, stored: unknown): T {
  const { format, ...record } = (stored ?? {}) as { format?: unknown };
  if (format !== FORMAT) throw new Error(`${key} is stored in format ${format}; this version reads format ${FORMAT}.`);
  return record as T;
}
