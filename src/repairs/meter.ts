import { Problem } from "../logic/problem.ts";
import type { Budget } from "../sources/budget.ts";

/** Arithmetic in a tight loop is this much cheaper than a step of the budget, which is a row joined. */
export const OPERATIONS_PER_STEP = 64;

/** Spends a budget on one task. A row is about 140 bytes that stay in use. */
export interface Meter {
  steps(amount: number): void;
  rows(amount: number): void;
  /** For rows that are let go of at once. */
  hold(amount: number): void;
}

/** `refusal` gets the limit that was passed, as in "the budget of 50 steps", and says what passed it. */
export function meter(budget: Budget, refusal: (limit: string) => string): Meter {
  function check(what: "steps" | "rows", amount: number): number {
    if (Math.ceil(amount) <= budget.left(what)) return Math.ceil(amount);
    throw new Problem("over-budget", refusal(`the budget of ${budget.limits[what].toLocaleString("en")} ${what}`));
  }
  return {
    steps: (amount) => budget.spend("steps", check("steps", amount)),
    rows: (amount) => budget.spend("rows", check("rows", amount)),
    hold: (amount) => void check("rows", amount),
  };
}
