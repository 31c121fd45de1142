import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readAxioms } from "../../src/formats/owl/read.ts";
import { readRdf } from "../../src/formats/rdf.ts";
import { writeNode } from "../../src/formats/results/write-graph.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { Graph } from "../../src/logic/graph.ts";
import { Reasoner } from "../../src/reasoner/reasoner.ts";
import { isConsistent as isConsistentByTableau } from "../reasoner/brute-force.ts";
import { not, only, PREFIXES } from "../reasoner/turtle.ts";
import { folderWith, winnow } from "../support/command.ts";
import { dataPath } from "../support/data.ts";
import { isConsistent } from "../support/konclude.ts";
import { factsIn } from "../support/store.ts";

const lineOf = ([predicate, subject, object]: Triple): string => [subject, predicate, object].map(writeNode).join(" ");

/** The command uses the hierarchy where it can, so the tableau is a second opinion on what may not be put back. */
async function expectClean(dataFile: string, ontologyFile: string): Promise<number> {
  const cwd = folderWith();
  const args = ["clean", dataFile, "--ontology", ontologyFile, "-o", "kept.nt", "--removed", "log.jsonl", "--json"];
  const { code, stdout } = await winnow(args, { cwd });
  const [ontology, input, kept] = await Promise.all([
    factsIn(ontologyFile),
    factsIn(dataFile),
    factsIn(join(cwd, "kept.nt")),
  ]);
  const log = readFileSync(join(cwd, "log.jsonl"), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({
    code: 0,
    kept: kept.length,
    removed: log.length,
    complete: true,
  });
  const byLine = new Map(input.map((fact) => [lineOf(fact), fact]));
  const keptLines = new Set(kept.map(lineOf));
  expect(
    [...keptLines, ...log.map(({ fact }) => fact.join(" "))].sort().join("\n") === [...byLine.keys()].sort().join("\n"),
  ).toBe(true);

  const reasoner = new Reasoner(readAxioms(new Graph(ontology), ontologyFile));
  const conflicts = log.map(({ fact, with: rivals }: { fact: string[]; with: string[][] }) => {
    const lines = [fact.join(" "), ...rivals.map((terms) => terms.join(" ")).filter((line) => keptLines.has(line))];
    return lines.map((line) => byLine.get(line) as Triple);
  });
  expect(conflicts.filter((conflict) => isConsistentByTableau(reasoner, conflict))).toEqual([]);
  expect(await isConsistent(ontology, kept)).toBe(true);
  expect(await isConsistent(ontology, conflicts.at(-1) ?? [])).toBe(false);
  return log.length;
}

test.each([
  ["types-10-conflicts.nq.gz", 10],
  ["types-100-conflicts.nq.gz", 100],
  ["types-250-conflicts.nq.gz", 250],
  ["sample-77k.nt.gz", 8464],
])("cleaned, %s is consistent for Konclude, and nothing can be put back", async (name, conflicts) => {
  const removed = await expectClean(dataPath(`dbpedia/${name}`), dataPath("dbpedia/ontology.owl.gz"));
  expect(removed).toBeLessThanOrEqual(conflicts);
});

test("so is a noisy department of LUBM under unions, universals and cardinalities", async () => {
  const lines = ["lubm1", "noise"]
    .flatMap((name) =>
      gunzipSync(readFileSync(dataPath(`lubm/${name}.nt.gz`)))
        .toString()
        .split("\n"),
    )
    .filter((line) => line.startsWith("<http://www.Department0."));
  const ontology = readRdf(readFileSync(dataPath("lubm/univ-bench.owl"), "utf8"), { name: "univ-bench" }).graph;
  const namespace = /<([^<]*#)takesCourse>/.exec(lines.join())?.[1];
  const cwd = folderWith({
    "data.nt": lines.join("\n"),
    "ontology.ttl": `${ontology.match(["?p", "?s", "?o"]).map(lineOf).join(" .\n")} . ${PREFIXES} @prefix : <${namespace}> .
      :Student owl:disjointWith :Faculty ; rdfs:subClassOf [ a owl:Class ; owl:unionOf (:UndergraduateStudent :GraduateStudent) ] .
      :UndergraduateStudent owl:disjointWith :GraduateStudent ; rdfs:subClassOf ${only(":takesCourse", not(":GraduateCourse"))} .
      :emailAddress a owl:FunctionalProperty . :advisor a owl:FunctionalProperty .`,
  });
  expect(await expectClean(join(cwd, "data.nt"), join(cwd, "ontology.ttl"))).toBeGreaterThan(20);
});
