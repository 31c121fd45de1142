import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { PastCorrection } from "../../corrections/correction.ts";
import { type PastCorrections, pastCorrections } from "../../corrections/history/past-corrections.ts";
import type { Snapshot } from "../../corrections/history/replay.ts";
import { readPatch, type Transaction } from "../../formats/rdf-patch.ts";
import type { Triple } from "../../logic/atom.ts";
import { isBlank } from "../../logic/term.ts";
import type { CompiledProfile } from "../../query/profile/profile.ts";
import { nodeHost } from "../host.ts";
import type { Progress } from "../progress.ts";
import { type ReadOptions, readFacts } from "./facts.ts";
import { inputAt } from "./inputs.ts";
import { readLines } from "./lines.ts";

const PATCH = /\.(rdfp|rdfpatch|patch)(\.(gz|bz2|xz|zstd?))?$/i;
const NO_DATA = /^\.|^(readme|licen[cs]e)\b|\.(md|txt)$/i;
const DATE =
  /(?<!\d)(\d{4})(?:[-_.]?(0[1-9]|1[0-2])(?:[-_.]?(0[1-9]|[12]\d|3[01])((?:[T_ -]?\d\d(?:[:_.-]?\d\d){0,2})?))?)?(?!\d)/;
const MAX_NAMED = 10;

interface HistoryFiles extends Pick<ReadOptions, "lenient" | "remoteContexts"> {
  /** An RDF Patch, or a folder of patches or of dated snapshots. */
  readonly history: string;
  /** An RDF file: the graph before the history. */
  readonly base?: string | undefined;
}

export interface ReadHistory extends Pick<PastCorrections, "corrections" | "revisions" | "reversed"> {
  readonly warnings: string[];
}

/** The past corrections in a history's files, oldest first. */
export async function readPastCorrections(
  { history, base, lenient, remoteContexts }: HistoryFiles,
  profile: CompiledProfile,
  progress: Progress = () => {},
): Promise<ReadHistory> {
  const warnings: string[] = [];
  const { patches, snapshots } = filesOf(history);
  const start = base ?? snapshots.shift();
  async function factsIn(path: string, number: number): Promise<Triple[]> {
    const facts: Triple[] = [];
    const options = {
      blankPrefix: `f${number}_`,
      lenient,
      remoteContexts,
      progress: number === 1 ? progress : undefined,
    };
    warnings.push(...(await readFacts(inputAt(path), options, (fact) => facts.push(fact))).warnings);
    return facts;
  }
  async function* entries(): AsyncGenerator<Transaction | Snapshot> {
    let count = 0;
    for (const name of patches) {
      // The base's labels get this prefix too, so a patch can name the blank nodes of an N-Triples base.
      const options = { name, blankPrefix: "f1_", warn: (message: string) => void warnings.push(message) };
      for await (const transaction of readPatch(readLines(name), options)) {
        progress("Replaying transactions", count++);
        yield transaction;
      }
    }
    for (const [index, name] of snapshots.entries()) {
      progress("Comparing snapshots", index, snapshots.length);
      yield { facts: await factsIn(name, index + 2) };
    }
  }
  const found = await pastCorrections(
    { base: start === undefined ? [] : await factsIn(start, 1), entries: entries() },
    profile,
    nodeHost([]),
  );
  if (found.revisions === 0) throw new Error(`${history} holds no change: no committed transaction, or one snapshot.`);

  const corrections = patches.length > 0 ? found.corrections : found.corrections.filter(hasNoBlankNode);
  if (corrections.length < found.corrections.length) {
    warnings.push(`${history}: edits of blank nodes are left out, since snapshots do not say which node is which.`);
  }
  return { ...found, corrections, warnings: [...warnings, ...doubts(found, history, base)] };
}

const hasNoBlankNode = ({ violation, edit }: PastCorrection): boolean =>
  ![...violation.facts, edit.add ?? [], edit.delete ?? []].flat().some(isBlank);

function filesOf(path: string): { patches: string[]; snapshots: string[] } {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return { patches: [path], snapshots: [] };
  const names = readdirSync(path)
    .filter((name) => !NO_DATA.test(name))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const patches = names.filter((name) => PATCH.test(name));
  if (patches.length === names.length) return { patches: patches.map((name) => join(path, name)), snapshots: [] };
  if (patches.length > 0) {
    throw new Error(
      `${path} holds both patches and other files. Keep the patches, and give a first graph with --base.`,
    );
  }
  const dated = new Map<string, string>();
  for (const name of names) {
    const [, year, month = "00", day = "00", time = ""] = DATE.exec(name) ?? [];
    if (!year) throw new Error(`${join(path, name)} has no date in its name. Name snapshots like 2025-03-31.ttl.`);
    const date = year + month + day + time.replace(/\D/g, "").padEnd(6, "0");
    if (dated.has(date)) throw new Error(`${path}: ${dated.get(date)} and ${name} have the same date. Keep one.`);
    dated.set(date, name);
  }
  return { patches: [], snapshots: [...dated.keys()].sort().map((date) => join(path, dated.get(date) as string)) };
}

function doubts({ compound, idleDeletions }: PastCorrections, history: string, base: string | undefined): string[] {
  const warnings: string[] = [];
  if (compound.size > 0) {
    const counts = [...compound].sort((a, b) => b[1] - a[1]).map(([id, count]) => `${count} of ${id}`);
    if (counts.length > MAX_NAMED) counts.push(`those of ${counts.splice(MAX_NAMED).length} more constraints`);
    warnings.push(`${history}: violations that took several edits to solve are left out: ${counts.join(", ")}.`);
  }
  if (idleDeletions > 0) {
    const what =
      idleDeletions === 1 ? "1 deletion is of a fact that was" : `${idleDeletions} deletions are of facts that were`;
    const advice =
      base === undefined
        ? "If the history starts from a graph, give it with --base"
        : `Check that it starts from ${base}`;
    warnings.push(`${history}: ${what} not there. ${advice}.`);
  }
  return warnings;
}
