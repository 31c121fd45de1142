import type { Failure } from "./run.ts";
import type { Setup } from "./setups.ts";

export interface Exception {
  readonly cause: string;
  readonly kind: Failure["kind"];
  readonly setups: readonly Setup["name"][];
  readonly tests: readonly string[];
}

/** The tests that are known to fail. Any other failure fails the run, and so does one of these that passes. */
export const EXCEPTIONS: readonly Exception[] = [];
