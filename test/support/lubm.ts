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
