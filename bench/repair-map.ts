import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";
import { inspectedGateway } from "./inspector.ts";
import { medians, table, target } from "./measure.ts";
import { gateway, profile, source } from "./servers.ts";

const MB = 1024 * 1024;
const LIMIT_MB = 100;
const REPAIRS = 300;
/** The ends of a search for supports, of scaling and of the document, where the most is alive. */
const FULLEST = ["?.sets ?? [];", "relativeStress: rounded", "descriptions: describe"];

function knowledgeBases(): Record<string, string> {
  const random = mersenne(1);
  const any = (count: number) => uniformInt(random, 0, count - 1);
  const lines = (count: number, line: (index: number) => string) =>
    Array.from({ length: count }, (_, i) => line(i)).join("\n");
  const functional = "A = B :- in(X, A), in(X, B). ?(X) :- in(X, Y).";
  return {
    "3 × 4 × 5 × 5 values":
      [3, 4, 5, 5].map((count, who) => lines(count, (i) => `in(p${who}, c${i}).`)).join("") + functional,
    "300 values of one property": lines(300, (i) => `in(p, c${i}).`) + functional,
    "100 people in two of 20 cities": lines(100, (i) => `in(p${i}, c${any(10)}). in(p${i}, d${any(10)}).`) + functional,
    "250 things of two disjoint classes": [
      lines(250, (i) => `c${any(20)}(e${i}). d${any(20)}(e${i}).`),
      lines(20, (i) => `c(X) :- c${i}(X). d(X) :- d${i}(X).`),
      "! :- c(X), d(X). ?(X) :- c(X).",
    ].join("\n"),
  };
}

async function map(sparqlUrl: string, body: string): Promise<{ totals: { conflicts: number } }> {
  const url = sparqlUrl.replace(/sparql$/, "repairs");
  const response = await fetch(url, { method: "POST", headers: { "Content-Type": "text/plain" }, body });
  const document = await response.json();
  if (document.coordinates?.length !== REPAIRS)
    throw new Error(`No map of ${REPAIRS} repairs: ${document.detail ?? document.summary}`);
  return document;
}

/** Each knowledge base is posted to the Worker, which chases it, counts, maps and clusters, and answers its query. */
export async function measureRepairMaps(): Promise<void> {
  const sources = [await source("")];
  const [timed, inspected] = [await profile(await gateway(), sources), await inspectedGateway()];
  const watched = await profile(inspected.worker, sources);
  let peak = 0;
  await inspected.stopAt(FULLEST, async () => {
    const { heap, wasm } = await inspected.memory();
    peak = Math.max(peak, (heap + wasm) / MB);
  });

  const row = table("knowledge base", "conflicts", "ms", "peak MB");
  let [slowest, fullest] = [0, 0];
  for (const [name, text] of Object.entries(knowledgeBases())) {
    const [time] = await medians([() => map(timed, text)], 5);
    peak = 0;
    const { totals } = await map(watched, text);
    if (peak === 0) throw new Error("The Worker passed none of the places where memory is measured.");
    row(name, totals.conflicts, time, peak);
    [slowest, fullest] = [Math.max(slowest, time), Math.max(fullest, peak)];
  }
  target(`a map of ${REPAIRS} repairs takes at most ${slowest.toFixed(0)} ms (target 1,000)`, slowest < 1000);
  target(`it holds at most ${fullest.toFixed(0)} MB (target ${LIMIT_MB})`, fullest < LIMIT_MB);
}
