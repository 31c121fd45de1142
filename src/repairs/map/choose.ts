import { numeral } from "../../formats/words.ts";
import type { Triple } from "../../logic/atom.ts";
import type { Budget } from "../../sources/budget.ts";
import type { FactSet } from "../conflicts.ts";
import type { Repairs } from "../count/repairs.ts";
import { meter } from "../meter.ts";
import { ramon } from "./distance.ts";
import { DEFAULT_REPAIRS, type Settings } from "./options.ts";

/** The steps that a sample may take when no size was asked for: a few seconds' worth. */
const SAMPLE_STEPS = 20_000_000;

interface Chosen {
  readonly repairs: readonly FactSet[];
  readonly distances: number[][];
}

/** A repair comes later the later the last fact is that only it has. This gives the paper's order. */
function compare(a: FactSet, b: FactSet): number {
  let back = 1;
  while (back <= a.length && a.at(-back) === b.at(-back)) back++;
  return (a.at(-back) ?? -1) - (b.at(-back) ?? -1);
}

/**
 * The repairs to map, and their distances: all of them or a sample. With no limit asked for, a sample also ends where
 * its steps run out or `hasRoom` says that the document is full. Neither looks at the next repair, so it stays uniform.
 */
export function chooseRepairs(
  all: Repairs,
  { facts, contested }: { facts: readonly Triple[]; contested: FactSet },
  { limit, seed, predicateWeight, constantWeight, unmatchedCost }: Settings,
  budget: Budget,
  hasRoom: (added: FactSet) => boolean,
): Chosen {
  const most = limit ?? DEFAULT_REPAIRS;
  const size = `repairs that differ in ${numeral(contested.length)} facts`;
  const cost = meter(budget, (passed) => `Comparing ${size} takes more than ${passed}. Map fewer, with a lower limit.`);
  const weights = { predicate: predicateWeight, constant: constantWeight, unmatched: unmatchedCost };
  const measure = ramon(facts, contested, weights, cost);

  const fits = all.count <= most;
  const end = budget.used.steps + Math.min(SAMPLE_STEPS, budget.left("steps") / 2);
  const repairs: FactSet[] = [];
  const rows: number[][] = [];
  for (const repair of fits ? [...all.list()].sort(compare) : all.sample(seed)) {
    cost.steps(contested.length);
    cost.rows((repair.length + 6 * repairs.length) / 16);
    rows.push(measure(repair));
    const isFull = !hasRoom(repair) || budget.used.steps > end;
    if (repairs.push(repair) === most || (isFull && !fits && limit === undefined)) break;
  }
  return { repairs, distances: rows.map((row, i) => rows.map((other, j) => row[j] ?? other[i] ?? 0)) };
}
