import type { PastCorrection } from "../correction.ts";
import type { CorrectionRule } from "../rule.ts";
import { type Candidate, extended, type Step, stepsFrom, toRule, unconditional } from "./candidate.ts";
import { priorWeights } from "./prior-weights.ts";
import { seedsOf } from "./seeds.ts";
import { reaches, type Settings } from "./settings.ts";
import { type Column, Table } from "./table.ts";

/** Taken from a rule's support and added to its trials, so that one right in one trial is not certainty. */
const DOUBT = 0.3;
/** A second condition is tried on so many of an edit's rules, must keep this support, and faces this prior weight. */
const SECOND = { rules: 3, support: 3, weight: 6 };
/** Between rules that are as good, a reader prefers these conditions, in this order. */
const PLAINEST = ["is", "has", "lacks", "trait"];

/**
 * Like Algorithm 2, but a confidence is an estimate that leans on the more general rule's, which lets small supports
 * in, and a rule is kept only if it is the best way to its edit for some correction. The violations have as many facts.
 */
export function mineSmoothed(
  corrections: readonly PastCorrection[],
  group: string,
  settings: Settings,
): CorrectionRule[] {
  const { minSupport, minConfidence, theta } = settings;
  const table = new Table(corrections, true);
  const roots = [...seedsOf(table, group, 1, true)]
    .map((seed) => unconditional(seed, table))
    .map((root) => ({ ...root, confidence: (root.right.size - DOUBT) / (root.applicable + DOUBT) }));
  const weightOf = priorWeights(roots, table);

  function refinements(parent: Candidate, least: number, weigh: (column: Column) => number): Candidate[] {
    const enough = (confidence: number): boolean =>
      reaches(confidence, Math.max(minConfidence, parent.confidence + theta));
    const estimate = ({ column, support, applicable }: Step, share: number): number =>
      (share * support + weigh(column) * parent.confidence) / (share * applicable + weigh(column));
    return stepsFrom(parent, table, least)
      .filter((step) => isWorthTrying(step, parent) && enough(estimate(step, 1)))
      .map((step) => {
        const rule = extended(parent, step);
        return { ...rule, confidence: estimate(step, independence(rule, step.column, table)) };
      })
      .filter(({ confidence }) => enough(confidence));
  }

  return roots
    .filter(({ right }) => right.size >= minSupport)
    .flatMap((root) => {
      const first = covering(refinements(root, minSupport, weightOf));
      const second = first
        .filter(({ right }) => right.size > SECOND.support)
        .slice(0, SECOND.rules)
        .flatMap((rule) => refinements(rule, Math.max(minSupport, SECOND.support), () => SECOND.weight));
      return [root, ...first, ...covering(second)];
    })
    .filter(({ confidence }) => reaches(confidence, minConfidence))
    .map(toRule);
}

/** A condition must rule something out. One correction can tell what to do with its own terms, but no more. */
const isWorthTrying = ({ column, support, applicable }: Step, parent: Candidate): boolean =>
  (support > 1 || column.condition.type === "is") && support / applicable > parent.right.size / parent.applicable;

/** A thousand corrections about one term say little about the other terms that share a fact with it. */
function independence({ right }: Candidate, { condition }: Column, table: Table): number {
  if (condition.type === "is") return 1;
  return Math.sqrt(table.countValues(condition.of, right) / right.size);
}

/** The best first, without those whose corrections all have a better rule. */
function covering(rules: Candidate[]): Candidate[] {
  const plainness = ({ columns }: Candidate): number => PLAINEST.indexOf(columns.at(-1)?.condition.type ?? "");
  const covered = new Set<number>();
  return rules
    .sort((a, b) => b.confidence - a.confidence || plainness(a) - plainness(b))
    .filter(({ right }) => {
      const before = covered.size;
      for (const member of right.members) covered.add(member);
      return covered.size > before;
    });
}
