import { isVariable } from "../../logic/term.ts";
import type { PastCorrection } from "../correction.ts";
import type { CorrectionRule } from "../rule.ts";
import { type Candidate, extended, stepsFrom, toRule, unconditional } from "./candidate.ts";
import { seedsOf } from "./seeds.ts";
import { reaches, type Settings } from "./settings.ts";
import { type Column, Table } from "./table.ts";

/** Algorithm 2, with one atom of context as in 7.3. The violations all have as many facts. */
export function mineCorhist(
  corrections: readonly PastCorrection[],
  group: string,
  settings: Settings,
): CorrectionRule[] {
  const { minSupport, minConfidence, theta } = settings;
  const table = new Table(corrections, false, minSupport);

  const basic = [...seedsOf(table, group, minSupport, false)]
    .flatMap((seed) => instances(unconditional(seed, table), table, minSupport))
    .filter(({ confidence }) => reaches(confidence, minConfidence));

  const refined = basic.flatMap((rule) =>
    stepsFrom(rule, table, minSupport)
      .filter(({ column: { condition } }) => condition.type === "has" && !isFixed(rule, condition.of))
      .filter(({ support, applicable }) => reaches(support / applicable, rule.confidence + theta))
      .map((step) => extended(rule, step)),
  );
  return [...basic, ...refined].map(toRule);
}

/**
 * The paper turns each subset of a correction's constants into variables. This reaches the same rules from the most
 * general one, by putting constants back in the order of their variables, and so can stop where support runs out.
 */
function instances(rule: Candidate, table: Table, minSupport: number): Candidate[] {
  const order = (column: Column | undefined): number =>
    table.pattern.places.findIndex(({ name }) => name === column?.condition.of);
  const last = order(rule.columns.at(-1));
  const steps = stepsFrom(rule, table, minSupport).filter(
    ({ column }) => column.condition.type === "is" && !isVariable(column.condition.value) && order(column) > last,
  );
  return [rule, ...steps.flatMap((step) => instances(extended(rule, step), table, minSupport))];
}

const isFixed = (rule: Candidate, name: string): boolean => rule.columns.some(({ condition }) => condition.of === name);
