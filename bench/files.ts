import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, createReadStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { StreamParser } from "n3";
import { dataPath } from "../test/support/data.ts";
import { copyOf, readLargeWorkload } from "../test/support/lubm.ts";
import { table, target } from "./measure.ts";
import { stopLater } from "./servers.ts";

const WINNOW = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const REPORT_MEMORY = "data:text/javascript,process.on('exit',()=>console.error('KB',process.resourceUsage().maxRSS))";
const LIMIT_MB = 2000;

/** A whole process: its seconds, the most memory that it had, and what it printed. */
async function winnow(cache: string, ...args: string[]) {
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", REPORT_MEMORY, WINNOW, ...args], {
    env: { ...process.env, WINNOW_CACHE: cache },
  });
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]);
  if (!stdout) throw new Error(stderr);
  return { stdout, seconds: (performance.now() - start) / 1000, mb: Number(/^KB (\d+)/m.exec(stderr)?.[1]) / 1000 };
}

async function parseWithN3(path: string): Promise<number> {
  const start = performance.now();
  await once(
    createReadStream(path)
      .pipe(new StreamParser({ format: "N-Triples" }))
      .resume(),
    "end",
  );
  return (performance.now() - start) / 1000;
}

/** `check` and `query` on so many copies, each with an empty cache and then again. */
async function measure(folder: string, copies: number, row: ReturnType<typeof table>) {
  const { triples, violations, queries } = readLargeWorkload(copies);
  const [path, cache, one] = [join(folder, `${copies}.nt`), join(folder, "cache"), `${triples.join("\n")}\n`];
  for (let copy = 0; copy < copies; copy++) appendFileSync(path, copyOf(one, copy));
  const given = [path, "--constraints", dataPath("lubm/workload/constraints.dlgp")];
  const count = queries.find(({ name }) => name === "count");
  const commands = [
    { args: ["check", ...given], says: ` ${violations.toLocaleString("en")} violations of ` },
    { args: ["query", ...given, "--query", count?.text ?? ""], says: `\n${count?.size}\n` },
  ];
  const found = [];
  for (const { args, says } of commands) {
    rmSync(cache, { recursive: true, force: true });
    const [cold, warm] = [await winnow(cache, ...args), await winnow(cache, ...args)];
    if (!cold.stdout.includes(says) || warm.stdout !== cold.stdout) throw new Error(`Not "${says}": ${cold.stdout}`);
    row(copies, args[0], cold.seconds, warm.seconds, Math.max(cold.mb, warm.mb));
    found.push({ cold: cold.seconds, warm: warm.seconds, mb: Math.max(cold.mb, warm.mb) });
  }
  return { path, found };
}

export async function measureFiles(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "winnow-bench-"));
  stopLater(() => rmSync(folder, { recursive: true }));
  const row = table("copies", "command", "cold s", "again s", "MB");
  const { path, found } = await measure(folder, 100, row);
  const parse = await parseWithN3(path);
  row(100, "N3.js's parse", parse, "", "");
  rmSync(path);
  const larger = (await measure(folder, 500, row)).found;

  const most = (values: number[]) => Math.max(...values);
  const [cold, again] = [
    most(found.map((each) => each.cold / parse)),
    most(found.map((each) => each.warm / each.cold)),
  ];
  const [growth, mb] = [
    most(larger.map((each, at) => each.cold / found[at].cold)),
    most([...found, ...larger].map((each) => each.mb)),
  ];
  target(`from cold, a command takes at most ${cold.toFixed(2)} times N3.js's parse (target 3)`, cold <= 3);
  target(`a second run takes at most ${again.toFixed(2)} of the first (target 0.2)`, again <= 0.2);
  target(`five times the data takes at most ${growth.toFixed(1)} times as long (target 7)`, growth <= 7);
  target(`memory stays under ${Math.ceil(mb)} MB (target ${LIMIT_MB})`, mb < LIMIT_MB);
}
