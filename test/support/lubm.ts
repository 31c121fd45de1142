import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { dataPath } from "./data.ts";

export const readData = (name: string): string => {
  const bytes = readFileSync(dataPath(name));
  return String(name.endsWith(".gz") ? gunzipSync(bytes) : bytes);
};

export interface WorkloadQuery {
  name: string;
  text: string;
  unfiltered: number;
  valid: number;
}

/** LUBM(1) with wrong facts added, twelve constraints and seven queries. */
export function readWorkload() {
  const expected = JSON.parse(readData("lubm/workload/expected.json"));
  const names = Object.keys(expected).filter((key) => /^w\d$/.test(key));
  return {
    triples: (readData("lubm/lubm1.nt.gz") + readData("lubm/noise.nt.gz")).split("\n").filter(Boolean),
    constraints: readData("lubm/workload/constraints.dlgp"),
    queries: names.map(
      (name): WorkloadQuery => ({ name, text: readData(`lubm/workload/${name}.rq`), ...expected[name] }),
    ),
    validFacts: expected.validFacts as number,
  };
}

/** Deals the predicates out in alphabetical order. */
export function splitByPredicate(triples: readonly string[], count: number): string[] {
  const predicateOf = (line: string) => line.split(" ", 2)[1];
  const predicates = [...new Set(triples.map(predicateOf))].sort();
  return Array.from({ length: count }, (_, part) =>
    triples.filter((line) => predicates.indexOf(predicateOf(line)) % count === part).join("\n"),
  );
}

/** The text, and copies of it in which every university has another name. */
export const copyOf = (text: string, copy: number): string =>
  copy === 0 ? text : text.replace(/(?<=University\d+)(?=\.edu)/g, `-${copy}`);

export const copiesOf = (text: string, count: number): string[] =>
  Array.from({ length: count }, (_, copy) => copyOf(text, copy));

/** One copy has 1,413 violations, of which 34 are of constraints that name something in the first. */
const VIOLATIONS = { first: 1413, other: 1379 };

/** The workload and six more queries, with the sizes of their answers on so many copies. */
export function readLargeWorkload(copies: number) {
  const sizeOf = ({ first, other }: typeof VIOLATIONS) => first + (copies - 1) * other;
  const { validFacts, ...expected } = JSON.parse(readData("lubm/large/expected.json"));
  const queries = Object.keys(expected).map((name) => ({
    name,
    text: readData(`lubm/${/^w\d$/.test(name) ? "workload" : "large"}/${name}.rq`),
    size: sizeOf(expected[name]),
  }));
  return { ...readWorkload(), queries, violations: sizeOf(VIOLATIONS) };
}

/** Its rows, or for `count` the number. */
export const sizeOfAnswer = (
  name: string,
  { results }: { results: { bindings: { n: { value: string } }[] } },
): number => (name === "count" ? Number(results.bindings[0].n.value) : results.bindings.length);
