import { connect, type FactSet, factSet } from "../logic/fact-sets.ts";
import { groupBy } from "../logic/lists.ts";

export * from "../logic/fact-sets.ts";

/** A minimal inconsistent set of stated facts. One of size one is a fact that no repair keeps. */
export type Conflict = FactSet;

/** Facts that conflicts connect. A repair chooses in each component independently, and keeps every other fact. */
export interface Component {
  readonly facts: FactSet;
  readonly conflicts: readonly Conflict[];
}

/** The connected components of the conflict hypergraph, in the order of their first facts. */
export function componentsOf(conflicts: readonly Conflict[]): Component[] {
  const find = connect(conflicts);
  return [...groupBy(conflicts, (conflict) => find(conflict[0] as number))]
    .sort(([a], [b]) => a - b)
    .map(([, group]) => ({ facts: factSet(group.flat()), conflicts: group }));
}
