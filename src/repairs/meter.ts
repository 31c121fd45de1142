import { numeral } from "../formats/words.ts";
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
  const { used, limits } = budget;
  function refuse(what: "steps" | "rows"): never {
    throw new Problem("over-budget", refusal(`the budget of ${numeral(limits[what])} ${what}`));
  }
  function hold(amount: number): void {
    if (used.rows + amount > limits.rows) refuse("rows");
    // Other requests may hold the isolate's memory.
    budget.need("rows", amount);
  }
  return {
    steps(amount) {
      used.steps += Math.ceil(amount);
      if (used.steps > limits.steps) refuse("steps");
    },
    rows(amount) {
      hold(amount);
      used.rows += Math.ceil(amount);
    },
    hold,
  };
}
