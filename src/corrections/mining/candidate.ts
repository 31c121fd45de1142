import type { CorrectionRule } from "../rule.ts";
import { withConditions } from "./conditions.ts";
import type { Seed } from "./seeds.ts";
import type { Subset } from "./subset.ts";
import type { Column, Table } from "./table.ts";

/** A rule while it is mined. */
export interface Candidate {
  readonly seed: Seed;
  readonly columns: readonly Column[];
  /** The corrections that meet its conditions. */
  readonly meeting: Subset;
  /** RSup, and the size of BSup (6.2). */
  readonly right: Subset;
  readonly applicable: number;
  readonly confidence: number;
}

/** A condition, and the counts that a candidate would have with it. */
export interface Step {
  readonly column: Column;
  readonly support: number;
  readonly applicable: number;
}

export function unconditional(seed: Seed, { all }: Table): Candidate {
  const applicable = seed.counter(all)(all);
  return { seed, columns: [], meeting: all, right: seed.right, applicable, confidence: seed.right.size / applicable };
}

/** Every condition that leaves the candidate this much support. */
export function stepsFrom({ seed, meeting, right }: Candidate, table: Table, least: number): Step[] {
  const count = seed.counter(meeting);
  return table.count(right, least).map(([column, support]) => ({ column, support, applicable: count(column.holders) }));
}

export function extended(parent: Candidate, { column, support, applicable }: Step): Candidate {
  return {
    seed: parent.seed,
    columns: [...parent.columns, column],
    meeting: parent.meeting.and(column.holders),
    right: parent.right.and(column.holders),
    applicable,
    confidence: support / applicable,
  };
}

export function toRule({ seed, columns, right, confidence }: Candidate): CorrectionRule {
  const conditions = columns.map(({ condition }) => condition);
  return {
    ...withConditions(seed.rule, conditions),
    support: right.size,
    confidence: Number(confidence.toFixed(4)),
  };
}
