import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { factSet, minimalSets } from "../../src/repairs/conflicts.ts";
import { amongConflicts, entails, type Semantics } from "../../src/repairs/semantics/entails.ts";
import { dataPath } from "../support/data.ts";

const read = <T>(name: string): Record<string, T> => JSON.parse(readFileSync(dataPath(`orbits/${name}.json`), "utf8"));

const cases = Object.entries(read<Record<string, Record<string, boolean>>>("expected")).flatMap(([name, tables]) =>
  Object.entries(tables).map(([title, verdicts]) => ({ name, title, verdicts })),
);

test.for(cases)("gives the verdicts of ORBITS on $name under $title", ({ name, title, verdicts }) => {
  const edges = Object.entries(read<string[]>(`${name}_conflictgraph`)).flatMap(([fact, others]) =>
    others.map((other) => factSet([fact, other].map(Number))),
  );
  const causes = read<string[][]>(`${name}_answers_causes`);
  const semantics = title.replace("standard/", "").toLowerCase() as Semantics;
  const found = Object.keys(verdicts).map((answer) => {
    const matches = causes[answer].map((cause) => [[factSet(cause.map(Number))]]);
    return [answer, entails(semantics, matches, amongConflicts(minimalSets(edges)))];
  });
  expect(Object.fromEntries(found)).toEqual(verdicts);
});
