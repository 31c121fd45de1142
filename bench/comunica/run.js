// Times one query in Comunica, after a first run that fills its caches of what the sources are. Prints "rows ms".
import { QueryEngine } from "@comunica/query-sparql";

const [query, ...urls] = process.argv.slice(2);
const engine = new QueryEngine();
const sources = urls.map((value) => ({ type: "sparql", value }));

async function run() {
  const start = performance.now();
  const rows = await (await engine.queryBindings(query, { sources })).toArray();
  return { rows: rows.length, ms: performance.now() - start };
}

const [first, second] = [await run(), await run()];
console.log(second.rows, Math.min(first.ms, second.ms));
