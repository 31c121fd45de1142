import { append, lookUp } from "../../logic/lists.ts";
import { Antichain, type Conflict, type FactSet, union } from "../conflicts.ts";
import type { Meter } from "../meter.ts";
import type { Chase } from "./chase.ts";

interface Application {
  readonly head: number;
  readonly premises: readonly number[];
}

interface Provenance {
  /** Stated facts for which this is true are left out of supports. */
  readonly isGiven?: (fact: number) => boolean;
  /** A support that contains one of these is of no use. */
  readonly conflicts?: readonly Conflict[];
}

/**
 * The minimal sets of stated facts that derive each of the `goals`. Sets are settled smallest first, as paths are in
 * Dijkstra's algorithm, so one that is kept is minimal for good and cycles need no care.
 */
export function supportsOf(
  goals: Iterable<number>,
  { derivations, stated, contradiction }: Omit<Chase, "instance">,
  meter: Meter,
  { isGiven = () => false, conflicts = [] }: Provenance = {},
): (atom: number) => readonly FactSet[] {
  const supports = new Map([[contradiction, new Antichain()]]);
  const inconsistent = supports.get(contradiction) as Antichain;
  for (const conflict of conflicts.toSorted((a, b) => a.length - b.length)) inconsistent.add(conflict);
  const isUseless = (atom: number, set: FactSet): boolean =>
    supports.get(atom)?.covers(set, meter.steps) || inconsistent.covers(set, meter.steps);

  const waiting: { atom: number; set: FactSet }[][] = [];
  function offer(atom: number, set: FactSet): void {
    meter.rows(1 + (set.length >> 4));
    if (!waiting[set.length]?.push({ atom, set })) waiting[set.length] = [{ atom, set }];
  }

  const uses = new Map<number, Application[]>();
  const needed = new Set(goals);
  for (const head of needed) {
    meter.rows((derivations[head]?.length ?? 0) / 2);
    if (head < stated) offer(head, isGiven(head) ? [] : [head]);
    for (const premises of derivations[head] ?? []) {
      if (premises.length === 0) offer(head, []);
      const application = { head, premises };
      for (const premise of premises) append(uses, premise, application);
      for (const premise of premises) needed.add(premise);
    }
  }

  /** Offers `set` with each choice of a settled support for the other premises. */
  function combine(head: number, set: FactSet, others: readonly (readonly FactSet[])[]): void {
    meter.steps(1 + (set.length >> 1));
    if (isUseless(head, set)) return;
    if (others.length === 0) offer(head, set);
    for (const support of others[0] ?? []) combine(head, union(set, support), others.slice(1));
  }

  for (let size = 0; size < waiting.length; size++) {
    for (const { atom, set } of waiting[size] ?? []) {
      if (isUseless(atom, set)) continue;
      lookUp(supports, atom, () => new Antichain()).add(set);
      meter.rows(set.length);
      for (const { head, premises } of uses.get(atom) ?? []) {
        const others = premises
          .filter((premise) => premise !== atom)
          .map((premise) => supports.get(premise)?.sets ?? []);
        meter.steps(1);
        if (others.every((sets) => sets.length > 0)) combine(head, set, others);
      }
    }
    waiting[size] = [];
  }
  return (atom) => supports.get(atom)?.sets ?? [];
}
