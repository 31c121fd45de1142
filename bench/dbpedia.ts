// What the benchmarks of `winnow explain` and `winnow clean` share.
import { execFile } from "node:child_process";
import { appendFileSync, createReadStream, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { StreamParser } from "n3";
import { rdfs } from "../src/formats/owl/vocabulary.ts";
import { mix } from "../src/logic/hash-index.ts";
import { dataPath } from "../test/support/data.ts";
import { declaredText, isFileConsistent } from "../test/support/konclude.ts";
import { factsIn } from "../test/support/store.ts";
import { stopLater } from "./servers.ts";

const WINNOW = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

export const ontologyPath = (): string => dataPath("dbpedia/ontology.owl.gz");
export const samplePath = (): string => dataPath("dbpedia/sample-77k.nt.gz");

/** In a folder that goes when the part of the benchmark ends. */
export function scratchPath(name: string): string {
  const folder = mkdtempSync(join(tmpdir(), "winnow-bench-"));
  stopLater(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

/** A whole process of the command, with `--json`: its document, its time and its peak memory. */
export function winnow(...args: string[]): Promise<{ json: Record<string, unknown>; ms: number; megabytes: number }> {
  const start = performance.now();
  return new Promise((resolve, reject) => {
    const all = ["--import", REPORT_MEMORY, WINNOW, ...args, "--json"];
    execFile(process.execPath, all, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      if (!stdout) return reject(error);
      const ms = performance.now() - start;
      resolve({ json: JSON.parse(stdout), ms, megabytes: Number(stderr.trim().split("\n").at(-1)) / 1024 });
    });
  });
}

/** The task of asking Konclude whether the sample is consistent. Its input is made beforehand, and is not packed. */
export async function koncludeOnSample(): Promise<() => Promise<void>> {
  const path = scratchPath("sample.nt");
  writeFileSync(path, declaredText(await factsIn(ontologyPath()), await factsOf(samplePath())));
  return async () => {
    if (await isFileConsistent(path)) throw new Error("Konclude finds the sample consistent.");
  };
}

/**
 * Writes `count` distinct facts as N-Triples: renamed copies of the sample, with a label for each subject. Each copy
 * lacks a fifth of the facts, so local types differ, and one link in twenty leads to the copy before.
 */
export async function generateFacts(count: number): Promise<string> {
  const sample = (await factsIn(samplePath())).toSorted((a, b) => (a[1] < b[1] ? -1 : Number(a[1] > b[1])));
  const path = scratchPath(`${count}.nt`);
  for (let [copy, written] = [1, 0]; written < count; copy++) {
    const renamed = (term: string, number: number): string => `${term.slice(0, -1)}_${number}>`;
    const lines = sample.flatMap(([predicate, subject, object], index) => {
      const dice = (mix(mix(copy, index), copy) >>> 0) % 100;
      const value = object.includes("/resource/") ? renamed(object, dice < 24 ? copy - 1 : copy) : object;
      return [
        ...(subject === sample[index - 1]?.[1] ? [] : [`${rdfs("label")} "Entity ${index} of copy ${copy}"@en`]),
        ...(dice < 20 ? [] : [`${predicate} ${value}`]),
      ].map((rest) => `${renamed(subject, copy)} ${rest} .\n`);
    });
    appendFileSync(path, lines.slice(0, count - written).join(""));
    written += lines.length;
  }
  return path;
}

/** Milliseconds that N3.js takes to stream a file's facts and do nothing with them. */
export async function timeParsing(path: string): Promise<number> {
  const start = performance.now();
  await finished(
    createReadStream(path)
      .pipe(new StreamParser({ format: "N-Triples" }))
      .resume(),
  );
  return performance.now() - start;
}
