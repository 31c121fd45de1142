import type { Limit, Restriction } from "../concepts.ts";
import type { Roles } from "../roles.ts";
import type { Steps } from "../steps.ts";
import { unblocked } from "./blocking.ts";
import type { Completion } from "./completion.ts";
import type { Group, Node } from "./node.ts";

/** The ∃ and ≥ rules, for one more level of every tree. Returns whether there was anything to do. */
export function generate(graph: Completion, roles: Roles, steps: Steps): boolean {
  const before = graph.size;
  steps.spend(graph.nodes.length);
  for (const node of unblocked(graph.nodes)) {
    steps.spend(node.label.size >> 2);
    for (const [concept, reason] of node.label) {
      if (graph.clash) return true;
      if (concept.type !== "some" && concept.type !== "min") continue;
      const values = [...node.neighbours(concept.role, roles).keys()];
      steps.spend(1 + values.length);
      if (satisfy(values, concept)) continue;
      const group = { size: "count" in concept ? concept.count : 1 };
      for (let made = 0; made < group.size; made++) {
        const child = graph.addNode(node);
        graph.link(node, concept.role, child, reason);
        if ("filler" in concept) graph.add(child, concept.filler, reason);
        else graph.join(child, group, reason);
      }
    }
  }
  return graph.size > before;
}

function satisfy(values: readonly Node[], restriction: Restriction): boolean {
  if ("filler" in restriction) return values.some(({ label }) => label.has(restriction.filler));
  const counts = new Map<Group, number>();
  for (const { groups } of values) for (const group of groups.keys()) counts.set(group, (counts.get(group) ?? 0) + 1);
  return [...counts.values()].some((count) => count >= (restriction as Limit).count);
}
