import { readWorkload } from "../test/support/lubm.ts";
import { ask, counted, geometricMean, medians, table, target } from "./measure.ts";
import { naive } from "./naive.ts";
import { gateway, profile, source } from "./servers.ts";

const STRATEGIES = ["auto", "inline", "rewrite", "auxiliary"];
const CUT_OFF_MS = 30_000;

export async function compareStrategies(): Promise<void> {
  const { triples, constraints, queries } = readWorkload();
  const lubm = await source(triples.join("\n"));
  const url = await profile(await gateway(), [lubm], constraints);
  const row = table(
    "query",
    ...STRATEGIES.map((name) => `${name} ms`),
    "naive ms",
    "naive / auto",
    "warm auxiliary ms",
    "warm requests",
  );
  const ratios: number[] = [];
  let warmRequests = 0;
  for (const { name, text, valid, unfiltered } of queries) {
    const times = await medians(STRATEGIES.map((strategy) => counted(valid, url, text, { strategy, cache: "no" })));

    const start = performance.now();
    const count = await naive(lubm.url, text, constraints, CUT_OFF_MS);
    const slow = performance.now() - start;
    if (count !== undefined && count !== valid) throw new Error(`The naive method gave ${count} rows for ${name}.`);
    if (valid < unfiltered) ratios.push(slow / times[0]);

    await ask(url, text, { strategy: "auxiliary" });
    await lubm.requests();
    const [warm] = await medians([counted(valid, url, text, { strategy: "auxiliary" })]);
    // A query that no constraint touches is passed on, not cached.
    const requests = valid < unfiltered ? await lubm.requests() : undefined;
    warmRequests += requests ?? 0;
    const atLeast = (value: number) => (count === undefined ? `> ${value.toFixed(0)}` : value);
    row(name, ...times, atLeast(slow), atLeast(slow / times[0]), warm, requests ?? "-");
  }
  const mean = geometricMean(ratios);
  target(
    `auto is at least ${mean.toFixed(0)} times as fast as naive where constraints trigger (target 50)`,
    mean >= 50,
  );
  target(`with a warm cache, repeated queries sent ${warmRequests} requests (target 0)`, warmRequests === 0);
}
