import { readFacts } from "../src/local/files/facts.ts";
import { generateFacts, koncludeOnSample, ontologyPath, samplePath, timeParsing, winnow } from "./dbpedia.ts";
import { medians, table, target } from "./measure.ts";

const FACTS = 5_000_000;

/** The time of an answer that is incomplete, or about other facts, is worth nothing. */
async function explain(path: string, expected: Record<string, number>) {
  const run = await winnow("explain", path, "--ontology", ontologyPath());
  for (const [name, value] of Object.entries({ complete: true, ...expected })) {
    if (run.json[name] !== value) throw new Error(`${name} is ${run.json[name]}, not ${value}, for ${path}`);
  }
  return run;
}

export async function measureExplaining(): Promise<void> {
  const [konclude, ours] = await medians(
    [await koncludeOnSample(), () => explain(samplePath(), { conflicts: 8464 })],
    3,
  );
  const peers = table("sample-77k", "ms");
  peers("Konclude, yes or no", konclude);
  peers("winnow explain", ours);
  target(`explaining takes ${(ours / konclude).toFixed(2)} times as long as Konclude (target 2)`, ours <= 2 * konclude);

  console.log();
  const row = table("facts", "conflicts", "N3.js parses, ms", "Winnow parses, ms", "explain, ms", "peak MB");
  const runs = [];
  for (const facts of [FACTS / 10, FACTS]) {
    const path = await generateFacts(facts);
    const parsing = await timeParsing(path);
    const start = performance.now();
    await readFacts({ name: path }, { blankPrefix: "" }, () => {});
    const reading = performance.now() - start;
    const { json, ms, megabytes } = await explain(path, { facts });
    row(facts, json.conflicts as number, parsing, reading, ms, megabytes);
    runs.push({ ms, megabytes, ratio: ms / parsing });
  }
  const [tenth, { ms, megabytes, ratio }] = runs;
  target(
    `five million facts take ${ratio.toFixed(2)} times as long as N3.js needs to parse them (target 3)`,
    ratio <= 3,
  );
  target(`they take ${megabytes.toFixed(0)} MB (target 2,000)`, megabytes < 2000);
  target(`ten times the facts take ${(ms / tenth.ms).toFixed(1)} times as long (target 10)`, ms <= 10 * tenth.ms);
}
