import { Problem } from "../../logic/problem.ts";

const MAX_STEPS = 1_000_000;

export type Spend = (steps: number) => void;

/** Bounds the work on one text. A deployed Worker's clock stands still, so it counts steps. */
export function stepCounter(name: string): Spend {
  let spent = 0;
  return (steps) => {
    spent += steps;
    if (spent <= MAX_STEPS) return;
    const message = `${name} takes more than ${MAX_STEPS} steps to compile. Leave out the axioms that you do not need.`;
    throw new Problem("too-large", message);
  };
}
