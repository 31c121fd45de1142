import { Problem } from "../logic/problem.ts";

/** Thrown rather than returned, so that no caller can mistake an unfinished search for a consistent result. */
export class OutOfSteps extends Problem {
  constructor(message: string) {
    super("over-budget", message);
  }
}

/** Bounds reasoning. A deployed Worker's clock stands still, so it counts steps: a few million make a second. */
export class Steps {
  private spent = 0;

  constructor(
    readonly limit: number,
    private readonly whole?: Steps,
  ) {}

  spend(steps: number): void {
    this.spent += steps;
    this.whole?.spend(steps);
    if (this.spent > this.limit) throw new OutOfSteps(`reasoning took more than ${this.limit} steps`);
  }

  /** A share of what is left, so that one hard part cannot starve the others. */
  share(fraction: number, most = Infinity): Steps {
    return new Steps(Math.max(0, Math.min(most, Math.floor((this.limit - this.spent) * fraction))), this);
  }
}

/** What `work` returns, or the error if it runs out of steps. */
export function attempt<T>(work: () => T): T | OutOfSteps {
  try {
    return work();
  } catch (error) {
    if (error instanceof OutOfSteps) return error;
    throw error;
  }
}
