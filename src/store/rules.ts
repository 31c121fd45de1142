import { shelfOf } from "../corrections/live/shelves.ts";
import { type CorrectionRule, hasEdit } from "../corrections/rule.ts";
import type { RuleHeader } from "../corrections/rule-file.ts";
import { encodeRule } from "../corrections/rule-json.ts";
import { Problem } from "../logic/problem.ts";
import { keysUnder, read, readRecent, remove, removeAll, write } from "./records.ts";
import { randomHex } from "./secrets.ts";

/** With these, writing one version and removing another takes fewer than the 1,000 operations that a request has. */
const PART_CHARACTERS = 256 * 1024;
const MAX_PARTS = 300;
/** So many parts' worth of rules are held and sorted at a time. */
const PARTS_PER_RUN = 6;
/** By now, the upload that wrote a part has either moved the pointer or died. */
const ABANDONED_MS = 3_600_000;

/** The one record that changes. Moving it publishes a version, whose parts and index are all stored by then. */
export interface RulesPointer {
  readonly version: string;
  /** Stays until the next upload, for the isolates that have not seen the pointer move. */
  readonly previous?: string | undefined;
  /** Of the rules that make an edit, as `winnow mine` counts them. */
  readonly count: number;
  readonly method: string;
  readonly updated: string;
}

export interface Part {
  readonly rules: readonly (readonly [shelf: number, rule: object])[];
}

export interface Index {
  readonly header: RuleHeader;
  /** In ascending order. One that several parts share is there once for each. */
  readonly shelves: readonly number[];
  /** The part that goes with each of `shelves`. */
  readonly parts: readonly number[];
}

const pointerKey = (profile: string): string => `rules/${profile}`;
const partsPrefix = (profile: string): string => `rules-part/${profile}/`;
export const partKey = (profile: string, version: string, part: number | "index"): string =>
  `${partsPrefix(profile)}${version}/${part}`;

export const recentRules = (kv: KVNamespace, profile: string): Promise<RulesPointer | undefined> =>
  readRecent(kv, pointerKey(profile));

/** Stores the rules that `source` hands over, as it goes. If it fails, the rules that were stored before stay. */
export async function saveRules(
  kv: KVNamespace,
  profile: string,
  source: (take: (rule: CorrectionRule) => Promise<void> | void) => Promise<RuleHeader>,
): Promise<RulesPointer> {
  const version = `${Date.now().toString(36)}-${randomHex(6)}`;
  const written: string[] = [];
  const places: [shelf: number, part: number][] = [];
  let run: { shelf: number; rule: object; size: number }[] = [];
  let [count, held] = [0, 0];

  async function store(name: number | "index", record: Part | Index): Promise<void> {
    written.push(partKey(profile, version, name));
    await write(kv, partKey(profile, version, name), record);
  }

  async function storeRun(): Promise<void> {
    const sorted = run.sort((a, b) => a.shelf - b.shelf);
    [run, held] = [[], 0];
    for (let [start, end, size] = [0, 0, 0]; start < sorted.length; [start, size] = [end, 0]) {
      while (end < sorted.length && size < PART_CHARACTERS) size += sorted[end++]?.size ?? 0;
      const [part, rules] = [written.length, sorted.slice(start, end).map(({ shelf, rule }) => [shelf, rule] as const)];
      if (part === MAX_PARTS) throw tooMany(count);
      for (const shelf of new Set(rules.map(([shelf]) => shelf))) places.push([shelf, part]);
      await store(part, { rules });
    }
  }

  let before: RulesPointer | undefined;
  let pointer: RulesPointer;
  try {
    const header = await source((given) => {
      const rule = encodeRule(given);
      const size = JSON.stringify(rule).length;
      run.push({ shelf: shelfOf(given), rule, size });
      [count, held] = [count + Number(hasEdit(given)), held + size];
      return held >= PARTS_PER_RUN * PART_CHARACTERS ? storeRun() : undefined;
    });
    await storeRun();
    places.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    await store("index", { header, shelves: places.map(([shelf]) => shelf), parts: places.map(([, part]) => part) });
    before = await read<RulesPointer>(kv, pointerKey(profile));
    pointer = { version, previous: before?.version, count, method: header.method, updated: new Date().toISOString() };
  } catch (error) {
    await removeAll(kv, written);
    throw error;
  }
  // A write that fails may yet have happened, so from here on the parts are left for a later sweep.
  await write(kv, pointerKey(profile), pointer);
  await sweep(kv, profile, pointer, before?.previous);
  return pointer;
}

const tooMany = (count: number): Problem =>
  new Problem(
    "too-large",
    `A profile may have ${(MAX_PARTS * PART_CHARACTERS) / 2 ** 20} MiB of rules without their words, ` +
      `and the first ${count} are more. Mine with a higher support.`,
  );

/** Removes the version before the previous one, and what dead uploads left. One that is under way is not touched. */
async function sweep(kv: KVNamespace, profile: string, pointer: RulesPointer, retired?: string): Promise<void> {
  const stale = (await keysUnder(kv, partsPrefix(profile))).filter((key) => {
    const version = key.split("/")[2] as string;
    if (version === pointer.version || version === pointer.previous) return false;
    return version === retired || Date.now() - Number.parseInt(version, 36) > ABANDONED_MS;
  });
  await removeAll(kv, stale.slice(0, 2 * MAX_PARTS));
}

export async function deleteRules(kv: KVNamespace, profile: string): Promise<void> {
  const keys = await keysUnder(kv, partsPrefix(profile));
  if (await read(kv, pointerKey(profile))) await remove(kv, pointerKey(profile));
  await removeAll(kv, keys);
}
