import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { readWorkload, splitByPredicate } from "../test/support/lubm.ts";
import { ask, counted, geometricMean, medians, table, target } from "./measure.ts";
import { gateway, profile, source } from "./servers.ts";

const cwd = fileURLToPath(new URL("comunica", import.meta.url));
const NODE_22 = `${cwd}/node_modules/node/bin/node`;
/** A run that is cut off counts as having taken this long, less a generous time to start, which gives a lower bound. */
const CUT_OFF_MS = 35_000;
const START_MS = 5000;
/** One source holds their patterns and another their checks, so they take a second round trip, and Comunica does not. */
const TWO_ROUND_TRIPS = ["w1", "w3"];
const run = promisify(execFile);

export async function compareWithComunica(): Promise<void> {
  if (!existsSync(NODE_22)) await run("npm", ["ci"], { cwd });
  const { triples, constraints, queries } = readWorkload();
  const sources = await Promise.all(splitByPredicate(triples, 3).map((part) => source(part)));
  const worker = await gateway();
  const row = table(
    "query",
    "Comunica, first run ms",
    "Comunica, best ms",
    "gateway ms",
    "ratio",
    "subrequests, first run",
  );
  const [ratios, subrequests, slowest]: number[][] = [[], [], []];
  for (const { name, text, valid, unfiltered } of queries) {
    // A new profile knows nothing of its sources yet, so this counts the probes too.
    const url = await profile(worker, sources, constraints);
    const { analysis } = await ask(url.replace(/sparql$/, "plan"), text, { cache: "no", analyze: "yes" });
    const [ours] = await medians([counted(valid, url, text, { cache: "no" })]);
    const args = ["run.js", text, ...sources.map((part) => part.url)];
    const { stdout } = await run(NODE_22, args, { cwd, timeout: CUT_OFF_MS, killSignal: "SIGKILL" }).catch((error) => {
      if (!error.killed) throw error;
      return { stdout: `${unfiltered} ${CUT_OFF_MS - START_MS} ${CUT_OFF_MS - START_MS}` };
    });
    // The sources may still be working through what it asked.
    await Promise.all(sources.map((part) => ask(part.url, "ASK {}")));
    const [rows, first, theirs] = stdout.trim().split(" ").map(Number);
    if (rows !== unfiltered) throw new Error(`Comunica gave ${rows} rows for ${name}, not ${unfiltered}.`);
    ratios.push(theirs / ours);
    slowest.push(ours / theirs / (TWO_ROUND_TRIPS.includes(name) ? 1.25 : 1));
    subrequests.push(analysis.used.subrequests);
    row(name, first, theirs, ours, theirs / ours, analysis.used.subrequests);
  }
  const [mean, most] = [geometricMean(ratios), Math.max(...subrequests)];
  target(`the gateway is ${mean.toFixed(1)} times as fast as Comunica (target 20)`, mean >= 20);
  target("w1 and w3 take at most 1.25 times as long, and no other query is slower", Math.max(...slowest) <= 1);
  target(`no query takes more than ${most} subrequests (target 50)`, most <= 50);
}
