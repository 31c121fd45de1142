import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { StreamParser } from "n3";
import type { Results } from "../src/corrections/scoreboard.ts";
import { readPatch } from "../src/formats/rdf-patch.ts";
import { readLines } from "../src/local/files/lines.ts";
import { dataPath, wikidataCorrections } from "../test/support/data.ts";
import { scratchPath, winnow } from "./dbpedia.ts";
import { medians, table, target } from "./measure.ts";

const MIN = { f1: 0.68, precision: 0.75 };
const MAX = { ratio: 5, megabytes: 1024 };

const evaluate = async (...args: string[]) =>
  (await winnow("evaluate", ...args)).json as unknown as Results & { parts: Record<string, Results> };

function scoreTable() {
  const row = table("fixes", "rows", "precision", "recall", "F1", "paper's recall", "paper's F1", "macro F1");
  return (name: string, { rows, micro, macro }: Results["rules"]) =>
    row(
      name,
      rows,
      ...[micro.precision, micro.recall, micro.f1, micro.paperRecall, micro.paperF1, macro.f1].map((score) =>
        score.toFixed(3),
      ),
    );
}

export async function measureCorrections(): Promise<void> {
  const files = [...wikidataCorrections("train"), ...wikidataCorrections("dev")];
  const ours = await evaluate(...files);
  const row = scoreTable();
  for (const [kind, results] of Object.entries(ours.parts)) row(kind, results.rules);
  row("all kinds", ours.rules);
  row("all kinds, folds by revision", (await evaluate(...files, "--by-revision")).rules);
  row("the paper's method", (await evaluate(...files, "--method", "corhist")).rules);
  row("add baseline", ours.add);
  row("delete baseline", ours.delete);
  const { f1, precision } = ours.rules.micro;
  target(`cross-validated F1 is ${f1.toFixed(3)} (target ${MIN.f1})`, f1 >= MIN.f1);
  target(`its precision is ${precision.toFixed(3)} (target ${MIN.precision})`, precision >= MIN.precision);
}

export async function measureMining(): Promise<void> {
  const path = dataPath("nomisma/history.rdfp.gz");
  const inputs = ["--history", path, "--constraints", dataPath("nomisma/constraints.dlgp")];
  const output = scratchPath("rules.json");
  let megabytes = 0;
  const mine = async () => {
    megabytes = Math.max(megabytes, (await winnow("mine", ...inputs, "-o", output)).megabytes);
  };
  const [mining, own, n3] = await medians([mine, () => parseWithWinnow(path), () => parseWithN3(path)], 3);
  const row = table("task", "ms", "mining takes");
  row("winnow mine, a whole process", mining, 1);
  row("parsing with N3.js", n3, mining / n3);
  row("parsing with Winnow's reader", own, mining / own);

  console.log("\nThe last fifth of the history, mined on the rest:\n");
  const [scores, results] = [scoreTable(), await evaluate(...inputs)];
  for (const name of ["rules", "add", "delete"] as const) scores(name, results[name]);
  for (const [parser, ms] of Object.entries({ "N3.js": n3, "Winnow's reader": own })) {
    const ratio = mining / ms;
    target(
      `mining takes ${ratio.toFixed(1)} times as long as parsing with ${parser} (target ${MAX.ratio})`,
      ratio <= MAX.ratio,
    );
  }
  target(`it takes ${megabytes.toFixed(0)} MB (target ${MAX.megabytes})`, megabytes < MAX.megabytes);
}

async function parseWithWinnow(name: string): Promise<void> {
  for await (const _ of readPatch(readLines(name), { name, blankPrefix: "", warn: console.error }));
}

/** N3.js reads no RDF Patch, so it gets each change as N-Triples, without the escaped spaces that it refuses. */
async function parseWithN3(path: string): Promise<void> {
  async function* triples() {
    for await (const lines of readLines(path)) {
      const changes = lines.flatMap((line) => (/^[AD] /.test(line) ? line.slice(2) : []));
      yield `${changes.join("\n").replace(/\\u00[0-7]./g, "_")}\n`;
    }
  }
  await pipeline(Readable.from(triples()), new StreamParser({ format: "N-Triples" }).resume());
}
