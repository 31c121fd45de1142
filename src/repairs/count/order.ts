import type { Component } from "../conflicts.ts";

/** Past this many neighbours, an order could not save the search anyway. */
const MAX_WIDTH = 24;

/**
 * Ranks the facts so that deciding the highest first cuts the component into parts early. It is the minimum-degree order
 * of elimination, taken in rounds of facts that are not neighbours, which halves a chain instead of shortening it.
 */
export function rankFacts({ facts, conflicts }: Component, spend: (steps: number) => void): Map<number, number> {
  const graph = new Map(facts.map((fact) => [fact, new Set<number>()]));
  function link(members: readonly number[]): void {
    spend(members.length ** 2);
    for (const a of members) for (const b of members) if (a !== b) graph.get(a)?.add(b);
  }
  for (const conflict of conflicts) link(conflict);

  const ranks = new Map<number, number>();
  while (graph.size > 0) {
    spend(graph.size);
    const byDegree = [...graph].sort(([, a], [, b]) => a.size - b.size);
    const least = byDegree[0]?.[1].size ?? 0;
    if (least > MAX_WIDTH) {
      for (const [fact] of byDegree) ranks.set(fact, ranks.size);
      break;
    }
    const touched = new Set<number>();
    for (const [fact, neighbours] of byDegree) {
      if (touched.has(fact) || neighbours.size > Math.max(least, 2)) continue;
      ranks.set(fact, ranks.size);
      graph.delete(fact);
      for (const neighbour of neighbours) {
        touched.add(neighbour);
        graph.get(neighbour)?.delete(fact);
      }
      link([...neighbours]);
    }
  }
  return ranks;
}
