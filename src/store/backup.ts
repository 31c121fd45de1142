import * as z from "zod";
import { Problem } from "../logic/problem.ts";
import { discardProfile, pointerKey, readPointer } from "./profiles.ts";
import { FORMAT, write } from "./records.ts";

/** Well within a request's 1,000 KV operations and its memory. */
export const BATCH = { records: 100, characters: 4_000_000 };

/** The records that publish others. Whoever copies a store reads these first and writes them last. */
const POINTER = /^(profile|rules|report)\//;

export const recordSchema = z
  .strictObject({
    key: z.string().regex(/^[a-z-]+\/[!-~]{1,480}$/, "is not a key of the store"),
    listed: z.boolean().describe("KV's metadata holds the value too"),
    value: z.looseObject({ format: z.literal(FORMAT, `is not ${FORMAT}, so a later version of Winnow stored it`) }),
  })
  .meta({ id: "Record" });

type StoredRecord = z.infer<typeof recordSchema>;

interface Page {
  readonly records: StoredRecord[];
  /** Where the next page starts. */
  readonly next: string | null;
}

/** A page of the pointers, or of all other records. Those that are about to expire have been replaced, and are left out. */
export async function readRecords(kv: KVNamespace, pointers: boolean, from = " "): Promise<Page> {
  // KV's own cursor stops every thousand keys, so a place is that and the last key read.
  const [cursor, after = ""] = from.split(" ");
  const listing: KVNamespaceListResult<unknown> = await kv.list({ cursor: cursor || undefined });
  const records: StoredRecord[] = [];
  let characters = 0;
  for (const { name, metadata, expiration } of listing.keys) {
    if (name <= after || expiration || POINTER.test(name) !== pointers) continue;
    const text = await kv.get(name);
    if (text === null) continue;
    records.push({ key: name, listed: metadata != null, value: JSON.parse(text) });
    characters += text.length;
    if (records.length >= BATCH.records || characters >= BATCH.characters)
      return { records, next: `${cursor} ${name}` };
  }
  return { records, next: listing.list_complete ? null : `${listing.cursor} ` };
}

/** In their order. Each replaces the record of its key, and other records stay. */
export async function writeRecords(kv: KVNamespace, records: readonly StoredRecord[]): Promise<void> {
  const oversized = records.find(({ listed, value }) => listed && new Blob([JSON.stringify(value)]).size > 1024);
  if (oversized) throw new Problem("invalid", `${oversized.key} is too large to be listed.`);
  for (const { key, listed, value } of records) {
    const name = key.startsWith(pointerKey("")) ? key.slice(pointerKey("").length) : undefined;
    const replaced = name === undefined ? undefined : await readPointer(kv, name);
    await write(kv, key, value, { listed });
    if (replaced) await discardProfile(kv, replaced, value);
  }
}
