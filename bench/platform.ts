import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { startGateway } from "../test/support/gateway.ts";
import { caller, queryPath } from "../test/support/http.ts";
import { readWorkload } from "../test/support/lubm.ts";
import { startTestWorker } from "../test/support/worker.ts";
import { table, target } from "./measure.ts";
import { gateway, sourceWith, stopLater } from "./servers.ts";

const MIB = 1024 * 1024;
const REPEATS = 30;
const FREE = { bundleMib: 3, startMs: 1000, cpuMs: 10 };

const childrenOf = (pid: number) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").trim().split(" ").map(Number);
const workerdOf = (pid: number) =>
  childrenOf(pid).findLast((child) => readFileSync(`/proc/${child}/comm`, "utf8").startsWith("workerd")) as number;

/** Of the thread that runs JavaScript. It also serves HTTP and simulates KV and the cache, so this is an upper bound. */
const cpuMs = (pid: number) => Number(readFileSync(`/proc/${pid}/schedstat`, "utf8").split(" ")[0]) / 1e6;

async function startUpMs(start: () => Promise<{ stop(): Promise<void> }>): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 3; run++) {
    const worker = await start();
    times.push(cpuMs(workerdOf(process.pid)));
    await worker.stop();
  }
  return Math.min(...times);
}

async function measureBundle(): Promise<void> {
  const files = readdirSync("dist/bundle").filter((name) => /\.(js|wasm)$/.test(name));
  const size = files.reduce((sum, name) => sum + gzipSync(readFileSync(`dist/bundle/${name}`)).length / MIB, 0);
  const start = (await startUpMs(startGateway)) - (await startUpMs(() => startTestWorker("bench/proxy-worker.ts")));
  const row = table("", "Winnow", "free plan", "paid plan");
  row("Bundle, gzipped (MiB)", size, FREE.bundleMib, 10);
  row("Start-up CPU (ms)", start, FREE.startMs, FREE.startMs);
  target("the bundle and its start-up fit the free plan", size < FREE.bundleMib && start < FREE.startMs);
}

export async function measurePlatform(): Promise<void> {
  await measureBundle();
  const { triples, constraints, queries } = readWorkload();
  const lubm = await sourceWith({ parts: [triples.join("\n")], latency: 0 });
  const env = { ...process.env, WINNOW_ADMIN_TOKEN: "token", WINNOW_PLAN: "free" };
  const demo = spawn(process.execPath, ["dist/cli/main.js", "demo", "--port", "0"], { env });
  stopLater(() => demo.kill());
  const [, url] = /ready at (\S+)/.exec(String((await once(demo.stdout, "data"))[0])) as string[];
  const free = await gateway({ adminToken: "token", vars: { WINNOW_PLAN: "free" } });
  const profile = { sources: [{ url: lubm.url }], constraints };
  await free.putProfile("default", profile);

  const teachers = "SELECT * { ?teacher ub:teacherOf ?course }";
  const ofDemo = { url, pid: workerdOf(demo.pid as number) };
  const ofLubm = { url: free.url, pid: workerdOf(process.pid) };
  const jobs = [
    ["Demo: a query over two sources", ofDemo, queryPath("/sparql", teachers)],
    ["Demo: the same, `cache=no`", ofDemo, `${queryPath("/sparql", teachers)}&cache=no`],
    ["Demo: the same, `semantics=ar`", ofDemo, `${queryPath("/sparql", teachers)}&semantics=ar`],
    ["Demo: `/rejected`", ofDemo, queryPath("/rejected", teachers)],
    ["Demo: `/violations`", ofDemo, "/violations"],
    ["Demo: `/fixes?entity=`", ofDemo, "/fixes?entity=ub:Dev"],
    ["Demo: `/explanations?entity=`", ofDemo, "/explanations?entity=ub:Dev"],
    ["Demo: `/repairs?query=`", ofDemo, queryPath("/repairs", teachers)],
    ...queries.map(
      ({ name, text, valid }) => [`LUBM: ${name}, ${valid} rows`, ofLubm, queryPath("/sparql", text)] as const,
    ),
  ] as const;

  console.log();
  const row = table("request", "first: CPU (ms)", "first: subrequests", "warm: CPU (ms)", "warm on the free plan");
  for (const [name, at, path] of jobs) {
    const send = async () => {
      const before = cpuMs(at.pid);
      const { status, headers, text } = await caller(at.url, "token")("GET", path);
      if (status !== 200 && status !== 422) throw new Error(`${name}: ${text}`);
      const subrequests = /(\d+) subrequests/.exec(headers.get("Server-Timing") ?? "")?.[1];
      return { status, subrequests: Number(subrequests), cpu: cpuMs(at.pid) - before };
    };
    const first = await send();
    const later = [];
    for (let run = 0; run < REPEATS; run++) later.push(await send());
    const { cpu, status } = later.sort((a, b) => a.cpu - b.cpu)[REPEATS / 2];
    row(name, first.cpu, first.subrequests, cpu, status !== 200 ? "refused" : cpu <= FREE.cpuMs ? "fits" : "too slow");
  }
}
