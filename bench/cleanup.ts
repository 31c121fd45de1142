import {
  generateFacts,
  koncludeOnSample,
  ontologyPath,
  samplePath,
  scratchPath,
  timeParsing,
  winnow,
} from "./dbpedia.ts";
import { medians, table, target } from "./measure.ts";

const FACTS = 5_000_000;

/** Writing both files is part of the time. A result that is not certain, or loses facts, is worth nothing. */
async function clean(path: string, facts: number) {
  const outputs = ["-o", scratchPath("clean.nt"), "--removed", scratchPath("removed.nt")];
  const run = await winnow("clean", path, "--ontology", ontologyPath(), ...outputs);
  const { complete, kept, removed } = run.json;
  if (!complete || Number(kept) + Number(removed) !== facts) {
    throw new Error(`Cleaning ${path} gave ${JSON.stringify({ complete, kept, removed })}`);
  }
  return run;
}

export async function measureCleaning(): Promise<void> {
  const [konclude, ours] = await medians([await koncludeOnSample(), () => clean(samplePath(), 76_313)], 3);
  const peers = table("sample-77k", "ms");
  peers("Konclude, yes or no", konclude);
  peers("winnow clean", ours);
  target(`cleaning takes ${(ours / konclude).toFixed(2)} times as long as Konclude (target 2)`, ours <= 2 * konclude);

  console.log();
  const row = table("facts", "removed", "N3.js parses, ms", "clean, ms", "peak MB");
  const runs = [];
  for (const facts of [FACTS / 10, FACTS]) {
    const path = await generateFacts(facts);
    const parsing = await timeParsing(path);
    const { json, ms, megabytes } = await clean(path, facts);
    row(facts, json.removed as number, parsing, ms, megabytes);
    runs.push({ ms, megabytes, ratio: ms / parsing });
  }
  const [tenth, { ms, megabytes, ratio }] = runs;
  target(`cleaning five million takes ${ratio.toFixed(2)} times as long as N3.js's parsing (target 3)`, ratio <= 3);
  target(`it takes ${megabytes.toFixed(0)} MB (target 2,000)`, megabytes < 2000);
  target(`ten times the facts take ${(ms / tenth.ms).toFixed(1)} times as long (target 10)`, ms <= 10 * tenth.ms);
}
