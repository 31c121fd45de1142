import { Problem } from "../logic/problem.ts";
import type { RowPool } from "./row-pool.ts";

export interface Limits {
  /** Requests to sources, redirects and retries included, and calls to the shared cache. */
  readonly subrequests: number;
  /** Rows in the gateway's memory at once. A long term counts as several. */
  readonly rows: number;
  /** Rows read, joined or compared. The clock stands still in a deployed Worker, so this is what bounds its CPU. */
  readonly steps: number;
}

/** Cloudflare's plans. Both have 128 MB an isolate; the free one has 10 ms of CPU a request, with some tolerance. */
export const PRESETS = {
  free: { subrequests: 50, rows: 50_000, steps: 200_000 },
  paid: { subrequests: 10_000, rows: 700_000, steps: 50_000_000 },
} as const satisfies Record<string, Limits>;

const ADVICE: Record<keyof Limits, string> = {
  subrequests: "Narrow the query, raise the source's pageSize, or ask the operator for more (WINNOW_MAX_SUBREQUESTS).",
  rows: "Narrow the query or add a LIMIT. Answers from one source alone are streamed; /plan says why this one is not.",
  steps: "Narrow the query or add a LIMIT, or ask the operator for more (WINNOW_MAX_STEPS).",
};

function overBudget(what: keyof Limits, limit: number): Problem {
  return new Problem("over-budget", `The query needs more than its budget of ${limit} ${what}. ${ADVICE[what]}`);
}

/** Rows come from the pool in blocks. The first is not counted, so that small queries never wait for large ones. */
const BLOCK = 5000;

/** What one request may still use. */
export class Budget {
  readonly used = { subrequests: 0, rows: 0, steps: 0 };

  private reserved = BLOCK;
  private readonly holder: number;

  constructor(
    readonly limits: Limits,
    private readonly pool?: RowPool,
  ) {
    this.holder = pool?.join() ?? 0;
  }

  /** The request holds no more rows. */
  release(): void {
    this.pool?.release(this.holder);
    this.reserved = Number.POSITIVE_INFINITY;
  }

  left(what: keyof Limits): number {
    return this.limits[what] - this.used[what];
  }

  spend(what: keyof Limits, amount = 1): void {
    this.need(what, amount);
    this.used[what] += amount;
  }

  /** For rows that are let go of before the next table is built. */
  need(what: keyof Limits, amount: number): void {
    if (amount > this.left(what)) throw overBudget(what, this.limits[what]);
    if (what !== "rows" || this.used.rows + amount <= this.reserved) return;
    const wanted = this.used.rows + amount + BLOCK;
    this.pool?.reserve(this.holder, wanted);
    this.reserved = wanted;
  }
}
