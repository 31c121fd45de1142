import type { PastCorrection } from "../correction.ts";
import type { CorrectionRule } from "../rule.ts";
import { type Candidate, extended, type Step, stepsFrom, toRule, unconditional } from "./candidate.ts";
import { type Evidence, evidenceIn, replacesByConstant } from "./evidence.ts";
import { priorWeights } from "./prior-weights.ts";
import { pruned } from "./prune.ts";
import { seedsOf } from "./seeds.ts";
import { reaches, type Settings } from "./settings.ts";
import { type Column, Table } from "./table.ts";

/** Taken from a rule's support and added to its trials, so that one right in one trial is not certainty. */
const DOUBT = 0.3;
/** A rule that is right this seldom is only a start for others, and not worth weighing its evidence. */
const HOPELESS = 0.01;
/** Among fewer corrections, it is no sign that no value comes twice. */
const FEW = 20;
/** A second condition is tried on so many of an edit's rules, must keep this support, and faces this prior weight. */
const SECOND = { rules: 3, support: 3, weight: 6 };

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
  const table = new Table(corrections, true, 2);
  const evidenceFor = evidenceIn(table);
  const roots = [...seedsOf(table, group, 1, true)].map((seed) => {
    const root = unconditional(seed, table);
    const { right, trials } =
      root.confidence < HOPELESS ? { right: root.right.size, trials: root.applicable } : evidenceFor(root);
    return { ...root, confidence: Math.max(right - DOUBT, 0) / (trials + DOUBT) };
  });
  const recurring = table.pattern.places
    .map(({ name }) => name)
    .filter((name) => table.countValues(name, table.all) < Math.max(table.all.size, FEW));
  const weightOf = priorWeights(roots, table);

  function refinements(parent: Candidate, least: number, weigh: (column: Column) => number): Candidate[] {
    const needed = Math.max(minConfidence, parent.confidence + theta);
    const estimate = (column: Column, { right, trials }: Evidence): number =>
      (right + weigh(column) * parent.confidence) / (trials + weigh(column));
    const steps = stepsFrom(parent, table, least).filter(
      (step) =>
        isWorthTrying(step, parent, recurring) &&
        reaches(estimate(step.column, { right: step.support, trials: step.applicable }), needed),
    );
    return steps
      .map((step) => {
        const rule = extended(parent, step);
        return { ...rule, confidence: estimate(step.column, evidenceFor(rule)) };
      })
      .filter(({ confidence }) => reaches(confidence, needed));
  }

  const rules = roots
    .filter(({ right }) => right.size >= minSupport)
    .flatMap((root) => {
      const first = pruned(refinements(root, minSupport, weightOf), theta);
      const second = first
        .filter(({ right }) => right.size > SECOND.support)
        .slice(0, SECOND.rules)
        .flatMap((rule) => refinements(rule, Math.max(minSupport, SECOND.support), () => SECOND.weight));
      return [root, ...pruned([...first, ...second], theta)];
    })
    .filter(({ confidence }) => reaches(confidence, minConfidence));
  const explained = new Set(rules.flatMap(({ seed, right }) => (seed.copies ? right.members : [])));
  return rules.filter(({ right }) => right.size > 1 || !explained.has(right.members[0] as number)).map(toRule);
}

/**
 * A condition must rule something out, unless it names the value that a constant replaces. One correction can tell what
 * to do about its own value if such values recur, but no more.
 */
function isWorthTrying(
  { column: { condition }, support, applicable }: Step,
  parent: Candidate,
  recurring: readonly string[],
): boolean {
  const isOnValue = condition.type === "is" && parent.seed.rule.violation.some((atom) => atom[2] === condition.of);
  const gain = support / applicable - parent.right.size / parent.applicable;
  return support > 1
    ? gain > 0 || (isOnValue && replacesByConstant(parent) === condition.of)
    : gain > 0 && isOnValue && recurring.includes(condition.of);
}
