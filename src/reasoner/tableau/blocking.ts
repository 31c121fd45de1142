import type { Node } from "./node.ts";

/**
 * The nodes that may have successors made for them. Pairwise blocking: a node is blocked if an earlier one has the same
 * label, a parent with the same label, and the same roles to it. That one need not be an ancestor (Motik, Shearer and
 * Horrocks, "Hypertableau reasoning for description logics"), which keeps the models of cyclic ontologies small.
 */
export function unblocked(nodes: readonly Node[]): Set<Node> {
  const open = new Set<Node>();
  const seen = new Set<string>();
  const labels = new Map<string, number>();
  function labelOf(node: Node): number {
    node.labelKey ??= Uint32Array.from(node.label.keys(), ({ id }) => id)
      .sort()
      .join();
    const number = labels.get(node.labelKey) ?? labels.size;
    labels.set(node.labelKey, number);
    return number;
  }

  for (const node of nodes) {
    const { parent } = node;
    if (node.gone || (parent && !open.has(parent))) continue;
    // The children of individuals neither block nor are blocked, since individuals are not copied in unravelling.
    if (parent?.parent) {
      const roles = [...node.links].filter(([, links]) => links.some(({ target }) => target === parent));
      const pair = `${labelOf(node)} ${labelOf(parent)} ${roles.map(([role]) => role).sort()}`;
      if (seen.has(pair)) continue;
      seen.add(pair);
    }
    open.add(node);
  }
  return open;
}
