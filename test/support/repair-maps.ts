import { expect } from "vitest";
import { type KnowledgeBaseOptions, mapKnowledgeBase } from "../../src/repairs/knowledge-base.ts";
import type { Answer, RepairMap } from "../../src/repairs/map/document.ts";
import { Budget, PRESETS } from "../../src/sources/budget.ts";
import { type Atom, answersOver, type bruteForce, type Knowledge, write } from "./random/knowledge-bases.ts";

export const workerBudget = () => new Budget(PRESETS.paid);

export const mapOf = (text: string, options: Partial<KnowledgeBaseOptions> = {}) =>
  mapKnowledgeBase(text, { name: "kb", ...options }, workerBudget());

export const sorted = (sets: readonly (readonly string[])[]) => sets.map((set) => set.toSorted().join(" ")).sort();

/** Holds a map to brute force: its conflicts, its repairs, and its answers over all, each cluster and the picked ones. */
export function expectMap(
  map: RepairMap,
  knowledge: Knowledge,
  { conflicts, repairs }: ReturnType<typeof bruteForce>,
): void {
  const written = (sets: Atom[][]) => sorted(sets.map((set) => set.map(write)));
  expect(sorted(map.conflicts)).toEqual(written(conflicts));
  expect(sorted(map.repairs)).toEqual(written(repairs));
  expect(map.count).toBe(repairs.length);
  expect(map.clusters.flat().sort((a, b) => a - b)).toEqual([...repairs.keys()]);

  const merges = knowledge.rules.some(({ head }) => head[0]?.[0] === "=");
  for (const [index, query] of knowledge.queries.entries()) {
    const check = (answer: Answer, indexes: number[]) => {
      const among = indexes.map((at) => knowledge.facts.filter((fact) => map.repairs[at].includes(write(fact))));
      const expected = answersOver(among, knowledge.rules, query);
      const rows = answer === true ? [[]] : answer || [];
      if (map.semantics !== "icr" || !merges) return expect(rows).toEqual(expected[map.semantics]);
      // A closure keeps what it says of a merged null, which the textbook chase forgets.
      expect(rows).toEqual(expect.arrayContaining(expected.iar));
      expect(expected.ar).toEqual(expect.arrayContaining(rows));
    };
    const { all, clusters, picked } = map.queries[index];
    check(all, [...repairs.keys()]);
    for (const [at, members] of map.clusters.entries()) check(clusters[at], members);
    if (map.picked) check(picked as Answer, map.picked);
  }
}
