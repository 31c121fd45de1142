import type { PastCorrection } from "../correction.ts";
import type { CorrectionRule } from "../rule.ts";
import { type Candidate, extended, type Step, stepsFrom, toRule, unconditional } from "./candidate.ts";
import { type Evidence, evidenceIn } from "./evidence.ts";
import { priorWeights } from "./prior-weights.ts";
import { seedsOf } from "./seeds.ts";
import { reaches, type Settings } from "./settings.ts";
import { type Column, Table } from "./table.ts";

/** Taken from a rule's support and added to its trials, so that one right in one trial is not certainty. */
const DOUBT = 0.3;
/** A second condition is tried on so many of an edit's rules, must keep this support, and faces this prior weight. */
const SECOND = { rules: 3, support: 3, weight: 6 };
/** A rule must be the best one for this share of its corrections. */
const FRESH = 0.2;
/** Between rules that are as good, a reader prefers these conditions, in this order. */
const PLAINEST = ["is", "order", "has", "lacks", "trait"];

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
  const evidenceFor = evidenceIn(table);
  const roots = [...seedsOf(table, group, 1, true)].map((seed) => {
    const root = unconditional(seed, table);
    const { right, trials } = evidenceFor(root);
    return { ...root, confidence: Math.max(right - DOUBT, 0) / (trials + DOUBT) };
  });
  const weightOf = priorWeights(roots, table);

  function refinements(parent: Candidate, least: number, weigh: (column: Column) => number): Candidate[] {
    const needed = Math.max(minConfidence, parent.confidence + theta);
    const estimate = (column: Column, { right, trials }: Evidence): number =>
      (right + weigh(column) * parent.confidence) / (trials + weigh(column));
    const steps = stepsFrom(parent, table, least).filter(
      (step) =>
        isWorthTrying(step, parent) &&
        reaches(estimate(step.column, { right: step.support, trials: step.applicable }), needed),
    );
    return steps
      .map((step) => {
        const rule = extended(parent, step);
        return { ...rule, confidence: estimate(step.column, evidenceFor(rule)) };
      })
      .filter(({ confidence }) => reaches(confidence, needed));
  }

  return roots
    .filter(({ right }) => right.size >= minSupport)
    .flatMap((root) => {
      const first = covering(withoutDetours(refinements(root, minSupport, weightOf), theta));
      const second = first
        .filter(({ right }) => right.size > SECOND.support)
        .slice(0, SECOND.rules)
        .flatMap((rule) => refinements(rule, Math.max(minSupport, SECOND.support), () => SECOND.weight));
      return [root, ...covering(withoutDetours([...first, ...second], theta))];
    })
    .filter(({ confidence }) => reaches(confidence, minConfidence))
    .map(toRule);
}

/** A condition must rule something out. One correction can tell what to do about its own value, but no more. */
function isWorthTrying({ column: { condition }, support, applicable }: Step, parent: Candidate): boolean {
  const isOnValue = condition.type === "is" && parent.seed.rule.violation.some((atom) => atom[2] === condition.of);
  return (support > 1 || isOnValue) && support / applicable > parent.right.size / parent.applicable;
}

/** Without the rules whose corrections all have a broader rule that is nearly as sure. */
function withoutDetours(rules: Candidate[], theta: number): Candidate[] {
  const best = new Map<number, number>();
  return rules
    .sort((a, b) => b.right.size - a.right.size || b.confidence - a.confidence || plainness(a) - plainness(b))
    .filter(({ right, confidence }) => {
      const gaining = right.members.filter((member) => confidence > (best.get(member) ?? -1) + theta);
      for (const member of gaining) best.set(member, confidence);
      return gaining.length > 0;
    });
}

/** The best first, without those whose corrections nearly all have a better rule. */
function covering(rules: Candidate[]): Candidate[] {
  const covered = new Set<number>();
  return rules
    .sort((a, b) => b.confidence - a.confidence || plainness(a) - plainness(b))
    .filter(({ right }) => {
      const fresh = right.members.filter((member) => !covered.has(member));
      if (fresh.length < FRESH * right.size) return false;
      for (const member of fresh) covered.add(member);
      return true;
    });
}

const plainness = ({ columns }: Candidate): number =>
  columns.reduce((sum, { condition }) => sum + 1 + PLAINEST.indexOf(condition.type), 0);
