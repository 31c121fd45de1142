import { counted } from "../../formats/words.ts";
import { groupBy } from "../../logic/lists.ts";
import { Problem } from "../../logic/problem.ts";
import type { Budget } from "../../sources/budget.ts";
import type { Component } from "../conflicts.ts";
import { meter } from "../meter.ts";
import { rankFacts } from "./order.ts";
import { decide, keyOf, type Residue, sizeOf, split, urgentFacts } from "./residue.ts";

/** For one component: a few seconds. */
const MAX_STEPS = 5_000_000;
/** Of decisions within decisions, for the stack's sake. */
const MAX_DEPTH = 500;

/** A set of repairs in factored form: those of any one of its options. */
interface Circuit {
  readonly count: bigint;
  readonly options: readonly Option[];
}

/** Some facts, together with a repair from each of the parts. */
interface Option {
  readonly count: bigint;
  readonly kept: readonly number[];
  readonly parts: readonly Circuit[];
}

export const option = (kept: readonly number[], parts: readonly Circuit[] = []): Option => ({
  count: parts.reduce((product, { count }) => product * count, 1n),
  kept,
  parts,
});

export const oneOf = (options: readonly Option[]): Circuit => ({
  count: options.reduce((sum, { count }) => sum + count, 0n),
  options: options.filter(({ count }) => count > 0n),
});

/** Adds to `facts` those of the repair with this rank, which is less than the circuit's count. */
export function unrank({ options }: Circuit, rank: bigint, facts: number[]): void {
  let rest = rank;
  for (const { count, kept, parts } of options) {
    if (rest >= count) {
      rest -= count;
      continue;
    }
    for (const fact of kept) facts.push(fact);
    for (const part of parts) {
      unrank(part, rest % part.count, facts);
      rest /= part.count;
    }
    return;
  }
}

/** Counts as #SAT solvers do: decide a fact, split what is left into independent parts, and remember each part. */
export function compile(component: Component, budget: Budget): Circuit {
  const { facts, conflicts } = component;
  if (facts.length === 1) return oneOf([option([])]);
  const camps = campsOf(component);
  if (camps) return oneOf(camps.map((camp) => option(camp)));

  const scale = `${counted(facts.length, "fact")} and ${counted(conflicts.length, "conflict")}`;
  const advice = "Settle some of those conflicts first, or leave out a constraint.";
  const refusal = (limit: string): string =>
    `Counting the repairs of a component of ${scale} takes more than ${limit}. ${advice}`;
  const cost = meter(budget, refusal);
  const end = budget.used.steps + MAX_STEPS;
  function spend(steps: number): void {
    cost.steps(steps);
    if (budget.used.steps > end) throw new Problem("over-budget", refusal(counted(MAX_STEPS, "step")));
  }

  const ranks = rankFacts(component, spend);
  const rankOf = (fact: number): number => ranks.get(fact) as number;
  const known = new Map<string, Circuit>();
  function solve(residue: Residue, depth: number): Circuit {
    if (depth > MAX_DEPTH) throw new Problem("over-budget", refusal(`${MAX_DEPTH} nested choices`));
    const size = sizeOf(residue);
    spend(size);
    const key = keyOf(residue);
    const remembered = known.get(key);
    if (remembered) return remembered;
    spend(20 + size);
    cost.rows(4 + (key.length >> 7));
    const fact = [...urgentFacts(residue)].reduce((a, b) => (rankOf(a) > rankOf(b) ? a : b));
    const outcomes = [true, false].flatMap((keep) => decide(residue, fact, keep) ?? []);
    const circuit = oneOf(
      outcomes.map(({ kept, rest }) =>
        option(
          kept,
          split(rest).map((part) => solve(part, depth + 1)),
        ),
      ),
    );
    known.set(key, circuit);
    return circuit;
  }
  return solve({ conflicts, debts: [] }, 0);
}

/**
 * The values of a functional property, or the classes of one thing, mostly fall into camps: two facts conflict just when
 * their camps differ. The camps are then the repairs, however many conflicts there are.
 */
function campsOf({ facts, conflicts }: Component): number[][] | undefined {
  if (conflicts.some((conflict) => conflict.length !== 2)) return undefined;
  const rivals = new Map<number, number[]>(facts.map((fact) => [fact, []]));
  for (const [a, b] of conflicts as readonly (readonly [number, number])[]) {
    rivals.get(a)?.push(b);
    rivals.get(b)?.push(a);
  }
  const camps = [
    ...groupBy(facts, (fact) =>
      rivals
        .get(fact)
        ?.sort((a, b) => a - b)
        .join(),
    ).values(),
  ];
  const opposesAllOthers = (camp: number[]): boolean =>
    rivals.get(camp[0] as number)?.length === facts.length - camp.length;
  return camps.every(opposesAllOthers) ? camps : undefined;
}
