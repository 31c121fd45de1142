import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import { dataPath } from "../test/support/data.ts";
import type { Fixes } from "../test/support/fixes.ts";
import { caller } from "../test/support/http.ts";
import { manyRules, oneValueConstraints, ruleFile } from "../test/support/rule-files.ts";
import { inspectedGateway } from "./inspector.ts";
import { medians, table, target } from "./measure.ts";
import { sourceWith, stopLater } from "./servers.ts";

const MB = 1024 * 1024;
const EX = "http://example.org/";
const [RULES, CONSTRAINTS] = [100_000, 100];

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const PEAK = "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

const PARSE = `import { readLines } from "../src/cli/files/lines.ts";
  import { readPatch } from "../src/formats/rdf-patch.ts";
  for await (const _ of readPatch(readLines(process.argv[2]), { name: "", blankPrefix: "", warn() {} }));`;

/** Whole processes: one that only parses the history, with Winnow's own reader, and `winnow mine`. */
export async function compareMiningWithParsing(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "winnow-bench-"));
  stopLater(() => rmSync(folder, { recursive: true }));
  const [history, parser] = [dataPath("nomisma/history.rdfp.gz"), join(folder, "parse.mjs")];
  const stdin = { contents: PARSE, resolveDir: here(".") };
  buildSync({ stdin, bundle: true, platform: "node", format: "esm", outfile: parser });
  const mine = ["mine", "--history", history, "--constraints", dataPath("nomisma/constraints.dlgp")];
  const commands = [
    [parser, history],
    [here("../dist/cli/main.js"), ...mine, "-o", join(folder, "rules.json")],
  ];
  const peaks = [0, 0];
  const [parsing, mining] = await medians(
    commands.map((args, index) => async () => {
      const { stderr } = await promisify(execFile)(process.execPath, ["--import", PEAK, ...args]);
      peaks[index] = Math.max(peaks[index], Number(stderr.trim().split("\n").at(-1)) / 1024);
    }),
    3,
  );
  const row = table("process", "ms", "peak MB");
  row("parse", parsing, peaks[0]);
  row("winnow mine --history", mining, peaks[1]);
  target(`mining takes ${(mining / parsing).toFixed(1)} times as long as parsing (target 5)`, mining <= 5 * parsing);
  target(`it takes ${peaks[1].toFixed(0)} MB (target 1,000)`, peaks[1] < 1000);
}

export async function measureFixes(): Promise<void> {
  const { worker, memory } = await inspectedGateway();
  const wrong = [3, 50_000, RULES - 1].map((n) => `<${EX}p${Math.floor((n * CONSTRAINTS) / RULES)}> <${EX}w${n}>`);
  const others = Array.from({ length: 50 }, (_, index) => `<${EX}note${index}> "${index}"`);
  const source = await sourceWith({ parts: [...wrong, ...others].map((rest) => `<${EX}x> ${rest} .\n`), latency: 0 });
  const profile = { prefixes: { "": EX }, constraints: oneValueConstraints(CONSTRAINTS), cacheSeconds: 3600 };
  await worker.putProfile("p", { sources: [{ url: source.url }], ...profile });
  const send = caller(`${worker.url}/profiles/p`, worker.adminToken);

  const file = ruleFile(manyRules(RULES, CONSTRAINTS));
  const start = performance.now();
  if ((await send("PUT", "/rules", file)).json.count !== RULES) throw new Error("The rules were not stored.");
  const seconds = (performance.now() - start) / 1000;
  // Sampling collects the garbage, so the memory is measured on an upload of its own.
  let [heap, running] = [0, true];
  const upload = send("PUT", "/rules", file).finally(() => {
    running = false;
  });
  for (; running; await sleep(200)) heap = Math.max(heap, (await memory()).heap / MB);
  await upload;
  console.log(`${RULES} rules (${(file.length / MB).toFixed(0)} MB) are stored in ${seconds.toFixed(1)} s.\n`);

  const fixes = async () => {
    const { instances } = (await send("GET", "/fixes?entity=:x")).json as Fixes;
    const mined = instances.filter((instance) => instance.fixes[0]?.baseline === false);
    if (mined.length !== wrong.length) throw new Error(`${mined.length} violations have a mined fix.`);
  };
  // With the sources' answers cached, all the time that is left is the gateway's.
  await fixes();
  await source.requests();
  const [violations, fixed] = await medians([() => send("GET", "/violations?entity=:x"), fixes], 301);
  if ((await source.requests()) > 0) throw new Error("The source was asked, so the requests were not warm.");
  const row = table("warm request, with no source query", "ms");
  row("/violations?entity=", violations);
  row("/fixes?entity=", fixed);
  target(`/fixes?entity= adds ${fixed.toFixed(1)} ms to its source queries (target 10)`, fixed < 10);
  target(`the upload holds at most ${heap.toFixed(0)} MB (target 100)`, heap < 100);
}
