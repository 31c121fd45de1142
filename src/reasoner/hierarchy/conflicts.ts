import { roleOf } from "./basic.ts";
import type { Hierarchy } from "./hierarchy.ts";
import type { LocalTypes } from "./local-types.ts";

/** Each fact of one side conflicts with each of the other. A hub has too many such pairs to list. */
interface Clash {
  readonly individual: number;
  readonly sides: readonly [readonly number[], readonly number[]];
}

interface Conflicts {
  /** The facts that are a conflict by themselves. None of them is in a clash. */
  readonly alone: number[];
  /** Two facts that link the same two individuals, or one to itself, may meet in several clashes. */
  readonly clashes: Clash[];
}

/**
 * Every conflict that a consistent hierarchy finds. They are minimal under the whole ontology too, unless one of two
 * facts belongs to an undecided individual and is a conflict by itself.
 */
export function findConflicts(data: LocalTypes, hierarchy: Hierarchy): Conflicts {
  const { store } = data;
  const [alone, clashes]: [Set<number>, Clash[]] = [new Set(), []];
  for (const { basics, individuals } of data.group(
    (b) => !hierarchy.isPossible(b) || hierarchy.sidesOf(b).length > 0,
  )) {
    const impossible = basics.filter((basic) => !hierarchy.isPossible(basic));
    const pairs = hierarchy.clashes(basics.filter((basic) => hierarchy.isPossible(basic)));
    if (impossible.length + pairs.length === 0) continue;
    for (const individual of individuals) {
      const facts = data.factsOf(individual);
      for (const basic of impossible) for (const fact of facts.get(basic) ?? []) alone.add(fact);
      for (const [first, second] of pairs) {
        if (!roleOf(first) || roleOf(first)?.property !== roleOf(second)?.property) continue;
        const loop = facts.get(first)?.find((fact) => store.subject(fact) === store.object(fact));
        if (loop !== undefined) alone.add(loop);
      }
      for (const pair of pairs) {
        const [left = [], right = []] = pair.map((basic) => facts.get(basic)?.filter((fact) => !alone.has(fact)));
        if (left.length > 0 && right.length > 0) clashes.push({ individual, sides: [left, right] });
      }
    }
  }
  return { alone: [...alone], clashes };
}
