// Times one query in Comunica: the best of three runs in one engine, or the first if that takes over 5 s. Prints the rows,
// the first time and the best.
import { QueryEngine } from "@comunica/query-sparql";

const [query, ...urls] = process.argv.slice(2);
const engine = new QueryEngine();
const sources = urls.map((value) => ({ type: "sparql", value }));

async function run() {
  const start = performance.now();
  const rows = await (await engine.queryBindings(query, { sources })).toArray();
  return { rows: rows.length, ms: performance.now() - start };
}

const runs = [await run()];
while (runs.length < 3 && runs[0].ms < 5000) runs.push(await run());
console.log(runs[0].rows, runs[0].ms, Math.min(...runs.map(({ ms }) => ms)));
