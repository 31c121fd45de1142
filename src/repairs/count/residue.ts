import { groupBy } from "../../logic/lists.ts";
import { connect, type FactSet } from "../conflicts.ts";

/** What is left to settle once some facts are kept and some dropped. It mentions the undecided facts only. */
export interface Residue {
  /** No repair keeps all of one. */
  readonly conflicts: readonly FactSet[];
  /** A repair is maximal, so it drops no fact without a reason: of each debt, it must keep all of one set. */
  readonly debts: readonly (readonly FactSet[])[];
}

interface Outcome {
  /** The facts that the decision keeps, at once or as a consequence. */
  readonly kept: readonly number[];
  readonly rest: Residue;
}

const without = (set: FactSet, fact: number): FactSet =>
  set.includes(fact) ? set.filter((other) => other !== fact) : set;

export const sizeOf = ({ conflicts, debts }: Residue): number =>
  [conflicts, ...debts].reduce((sum, sets) => sets.reduce((size, set) => size + set.length, sum), 0);

function factsOf({ conflicts, debts }: Residue): Set<number> {
  const facts = new Set<number>();
  for (const sets of [conflicts, ...debts]) for (const set of sets) for (const fact of set) facts.add(fact);
  return facts;
}

/** Keeps or drops one fact and draws the consequences. Undefined if that leaves a debt that cannot be paid. */
export function decide(residue: Residue, fact: number, keep: boolean): Outcome | undefined {
  let { conflicts, debts } = residue;
  const dropped = new Set<number>();
  if (keep) {
    conflicts = conflicts.map((conflict) => without(conflict, fact));
    debts = debts.map((debt) => debt.map((set) => without(set, fact)));
    for (const conflict of conflicts) if (conflict.length === 1) dropped.add(conflict[0] as number);
  } else {
    debts = [...debts, conflicts.filter((conflict) => conflict.includes(fact)).map((set) => without(set, fact))];
    dropped.add(fact);
  }
  const isPossible = (set: FactSet): boolean => !set.some((member) => dropped.has(member));
  conflicts = conflicts.filter(isPossible);
  debts = debts.map((debt) => debt.filter(isPossible));
  if (debts.some((debt) => debt.length === 0)) return undefined;

  // There is no reason left to drop a fact that has no conflict.
  const open = factsOf({ conflicts, debts: [] });
  const kept = [...factsOf(residue)].filter((member) => !open.has(member) && !dropped.has(member));
  debts = debts
    .map((debt) => debt.map((set) => set.filter((member) => open.has(member))))
    .filter((debt) => debt.every((set) => set.length > 0));
  return { kept, rest: { conflicts, debts } };
}

/** The parts that share no fact. */
export function split({ conflicts, debts }: Residue): Residue[] {
  const find = connect([...conflicts, ...debts.map((debt) => debt.flat())]);
  const owed = groupBy(debts, (debt) => find(debt[0]?.[0] as number));
  const parts = groupBy(conflicts, (conflict) => find(conflict[0] as number));
  return [...parts].map(([root, own]) => ({ conflicts: own, debts: owed.get(root) ?? [] }));
}

/** The facts to decide first: those of debts that alone hold the residue together, if there are any. */
export function urgentFacts(residue: Residue): Set<number> {
  const { conflicts, debts } = residue;
  const find = connect(debts.length > 0 ? conflicts : []);
  const bridges = debts.filter((debt) => new Set(debt.flat().map(find)).size > 1);
  return factsOf(bridges.length > 0 ? { conflicts: [], debts: bridges } : residue);
}

/** The same for residues that differ only in order and in repeats. */
export function keyOf({ conflicts, debts }: Residue): string {
  const joined = (texts: string[], separator: string): string => [...new Set(texts)].sort().join(separator);
  const write = (sets: readonly FactSet[]): string =>
    joined(
      sets.map((set) => set.join()),
      " ",
    );
  return `${write(conflicts)}:${joined(debts.map(write), ";")}`;
}
