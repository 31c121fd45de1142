import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { readRdf } from "../src/formats/rdf.ts";
import { sh } from "../src/formats/shacl/vocabulary.ts";
import { dataPath } from "../test/support/data.ts";
import { startEndpoint } from "../test/support/endpoint.ts";
import { medians, table, target } from "./measure.ts";
import { stopLater } from "./servers.ts";

const [WINNOW, PEER, SHAPES] = ["../dist/cli/main.js", "shacl-engine/run.js", "shacl-engine/shapes.ttl"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

/** A whole process, and what it prints. */
const node = (...args: string[]) =>
  new Promise<string>((resolve, reject) => {
    execFile(process.execPath, args, { maxBuffer: 2 ** 28 }, (error, stdout) =>
      stdout ? resolve(stdout) : reject(error),
    );
  });

function resultsOf(report: string): string[] {
  const { graph } = readRdf(report, { name: "report" });
  const fields = ["sourceShape", "sourceConstraintComponent", "focusNode", "value"].map(sh);
  return graph
    .match([sh("result"), "?report", "?result"])
    .map(([, , result]) => fields.map((field) => graph.objects(result, field)).join(" "))
    .sort();
}

export async function compareWithShaclEngine(): Promise<void> {
  const file = dataPath("nomisma/head.nt.gz");
  const endpoint = await startEndpoint(gunzipSync(readFileSync(file)).toString(), { format: "nt", lenient: true });
  stopLater(endpoint.stop);
  const check = (source: string) => () => node(WINNOW, "check", source, "--constraints", SHAPES, "--format", "shacl");
  const tasks = [() => node(PEER, file, SHAPES), check(file), check(endpoint.url)];

  const expected = resultsOf(await tasks[0]());
  for (const task of tasks.slice(1)) {
    const found = resultsOf(await task());
    if (found.join() !== expected.join())
      throw new Error(`The ${found.length} results are not shacl-engine's ${expected.length}.`);
  }
  const times = await medians(tasks, 5);
  const row = table("process", "results", "ms", "times as fast");
  for (const [index, name] of ["shacl-engine, file", "winnow check, file", "winnow check, loaded endpoint"].entries()) {
    row(name, expected.length, times[index], times[0] / times[index]);
  }
  const [onFile, onEndpoint] = [times[0] / times[1], times[0] / times[2]];
  target(`on the file, winnow check is ${onFile.toFixed(1)} times as fast as shacl-engine (target 1)`, onFile >= 1);
  target(`on a loaded endpoint, it is ${onEndpoint.toFixed(1)} times as fast (target 5)`, onEndpoint >= 5);
}
