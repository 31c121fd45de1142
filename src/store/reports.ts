import { LRUCache } from "lru-cache";
import type { Report } from "../explain/report.ts";
import { Problem } from "../logic/problem.ts";
import { keysUnder, read, readRecent, remove, removeAll, write } from "./records.ts";
import { randomHex } from "./secrets.ts";

/** The one record of a profile's report that changes. Moving it publishes a version. */
interface ReportPointer {
  readonly version: string;
  /** Stays until the next push, for the isolates that have not seen the pointer move. */
  readonly previous?: string | undefined;
  readonly pushed: string;
}

export interface StoredReport {
  readonly report: Report;
  readonly pushed: string;
}

/** By version. Sizes count the characters of a report's JSON. */
const reports = new LRUCache<string, Report>({
  max: 100,
  maxSize: 8_000_000,
  sizeCalculation: (report) => JSON.stringify(report).length,
});

const pointerKey = (profileId: string): string => `report/${profileId}`;
const versionKey = (profileId: string, version: string): string => `report-version/${profileId}/${version}`;

export const hasReport = async (kv: KVNamespace, profileId: string): Promise<boolean> =>
  (await readRecent<ReportPointer>(kv, pointerKey(profileId))) !== undefined;

export async function readReport(kv: KVNamespace, profileId: string): Promise<StoredReport | undefined> {
  const pointer = await readRecent<ReportPointer>(kv, pointerKey(profileId));
  if (!pointer) return undefined;
  const key = versionKey(profileId, pointer.version);
  const report = reports.get(key) ?? (await read<{ report: Report }>(kv, key))?.report;
  if (!report) throw new Problem("conflict", "The report has just been changed or deleted. Try again in a minute.");
  if (!reports.has(key)) reports.set(key, report);
  return { report, pushed: pointer.pushed };
}

/** Returns when it was pushed. */
export async function saveReport(kv: KVNamespace, profileId: string, report: Report): Promise<string> {
  const before = await read<ReportPointer>(kv, pointerKey(profileId));
  const pointer: ReportPointer = {
    version: randomHex(12),
    previous: before?.version,
    pushed: new Date().toISOString(),
  };
  await write(kv, versionKey(profileId, pointer.version), { report });
  await write(kv, pointerKey(profileId), pointer);
  // The new version is in force by now, so a failure here must not fail the request.
  if (before?.previous) await remove(kv, versionKey(profileId, before.previous)).catch(console.warn);
  return pointer.pushed;
}

export async function deleteReport(kv: KVNamespace, profileId: string): Promise<void> {
  const keys = await keysUnder(kv, versionKey(profileId, ""));
  if (await read(kv, pointerKey(profileId))) await remove(kv, pointerKey(profileId));
  await removeAll(kv, keys);
}
