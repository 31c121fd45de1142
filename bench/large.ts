import { setTimeout as sleep } from "node:timers/promises";
import { readResults } from "../src/formats/results/read.ts";
import { blank } from "../src/logic/term.ts";
import { copiesOf, readLargeWorkload, sizeOfAnswer, splitByPredicate } from "../test/support/lubm.ts";
import { startVirtuoso } from "../test/support/virtuoso.ts";
import { inspectedGateway } from "./inspector.ts";
import { ask, geometricMean, post, table, target } from "./measure.ts";
import { gateway, stopAll, stopLater } from "./servers.ts";

const MB = 1024 * 1024;
const PAGE = 10_000;
const MANY_ROWS = 100_000;
/** A shorter run is repeated, and the median of five counts. */
const SHORT_MS = 2500;

type Workload = ReturnType<typeof readLargeWorkload>;

/** A Virtuoso that is set up as public ones are, with the copies in so many graphs. */
async function serve(copies: number, graphs: number): Promise<Workload & { sources: { url: string }[] }> {
  const workload = readLargeWorkload(copies);
  const virtuoso = await startVirtuoso({ maxRows: PAGE, seconds: 60, buffers: 340_000 });
  stopLater(virtuoso.stop);
  const sources = [];
  for (const part of splitByPredicate(workload.triples, graphs))
    sources.push({ url: await virtuoso.load(...copiesOf(part, copies)) });
  return { ...workload, sources };
}

/** Tasks that fail unless the answer is right, on a profile with the default settings. */
async function tasksAt(
  worker: Awaited<ReturnType<typeof gateway>>,
  { sources, constraints, queries, violations }: Awaited<ReturnType<typeof serve>>,
) {
  await worker.putProfile("large", { sources, constraints, public: true });
  const url = `${worker.url}/profiles/large`;
  const checked = (name: string, expected: number, count: () => Promise<number>) => async () => {
    const found = await count();
    if (found !== expected) throw new Error(`${name} gave ${found}, not ${expected}.`);
  };
  const countViolations = async () => (await (await fetch(`${url}/violations?cache=no`)).json()).violations;
  return [
    ...queries.map(({ name, text, size }) => ({
      name,
      text,
      size,
      run: checked(name, size, async () =>
        name === "count"
          ? sizeOfAnswer(name, await ask(`${url}/sparql`, text, { cache: "no" }))
          : countRows(`${url}/sparql`, text),
      ),
    })),
    { name: "/violations", text: "", size: violations, run: checked("/violations", violations, countViolations) },
  ];
}

/** Parses the answer as it comes. In one piece, 200 MB of JSON would time the client's garbage collector. */
async function countRows(url: string, query: string): Promise<number> {
  const reader = ((await post(url, query, { cache: "no" })).body as ReadableStream<Uint8Array>).getReader();
  const results = await readResults({ read: async () => (await reader.read()).value, cancel() {} }, null, { blank });
  let count = 0;
  if (results.type === "bindings") for await (const rows of results.rows) count += rows.length;
  return count;
}

async function timed(run: () => Promise<void>): Promise<number> {
  const times: number[] = [];
  do {
    const start = performance.now();
    await run();
    times.push(performance.now() - start);
  } while (times.length < 5 && times[0] < SHORT_MS);
  return times.sort((a, b) => a - b)[times.length >> 1];
}

/** What a client does without Winnow, and without validating anything. */
async function pageThrough(url: string, query: string): Promise<void> {
  for (let offset = 0; (await ask(url, `${query} LIMIT ${PAGE} OFFSET ${offset}`)).results.bindings.length === PAGE; )
    offset += PAGE;
}

/** Runs every task once, which also warms the source up, and gives the most live memory that each was seen with. */
async function peaks(served: Awaited<ReturnType<typeof serve>>): Promise<number[]> {
  const { worker, memory } = await inspectedGateway();
  const found: number[] = [];
  for (const { run } of await tasksAt(worker, served)) {
    let [peak, running] = [0, true];
    const sampling = (async () => {
      do {
        await sleep(500);
        const { heap, wasm } = await memory();
        peak = Math.max(peak, (heap + wasm) / MB);
      } while (running);
    })();
    await run().finally(() => {
      running = false;
    });
    await sampling;
    found.push(peak);
  }
  return found;
}

export async function measureLarge(): Promise<void> {
  const before: number[] = [];
  for (const { run } of await tasksAt(await gateway(), await serve(10, 1)))
    before.push(await run().then(() => timed(run)));
  await stopAll();

  const served = await serve(100, 1);
  const memory = await peaks(served);
  const row = table("query", "rows", "ms at 10", "ms at 100", "growth", "plain paging ms", "ratio", "MB");
  const [growths, ratios]: number[][] = [[], []];
  for (const [index, { name, text, size, run }] of (await tasksAt(await gateway(), served)).entries()) {
    const ours = await timed(run);
    const isLong = size > MANY_ROWS && name !== "count" && text !== "";
    const plain = isLong ? await timed(() => pageThrough(served.sources[0].url, text)) : undefined;
    growths.push(ours / before[index]);
    if (plain) ratios.push(ours / plain);
    row(name, size, before[index], ours, ours / before[index], plain ?? "", plain ? ours / plain : "", memory[index]);
  }
  const [mean, growth, most] = [geometricMean(ratios), Math.max(...growths), Math.max(...memory)];
  target(`long answers take ${mean.toFixed(2)} times as long as plain paging (target 2, goal 1.2)`, mean <= 2);
  target(`ten times the data takes at most ${growth.toFixed(1)} times as long (target 12)`, growth <= 12);
  target(`heap and WASM together stay under ${Math.ceil(most)} MB (target 100)`, most < 100);
}

export async function measureLargeFederation(): Promise<void> {
  const served = await serve(30, 3);
  const memory = await peaks(served);
  const row = table("query", "rows", "MB");
  for (const [index, { name, size }] of [...served.queries, { name: "/violations", size: served.violations }].entries())
    row(name, size, memory[index]);
  const most = Math.max(...memory);
  target(`three sources give the same counts, under ${Math.ceil(most)} MB (target 100)`, most < 100);
}
