import { groupBy } from "../../logic/lists.ts";
import { type PastCorrection, sameEdit } from "../correction.ts";
import { constraintGroup } from "../groups.ts";
import { Program, rankFixes } from "../program.ts";
import type { CorrectionRule } from "../rule.ts";
import { type Counts, scoresOf } from "../scores.ts";
import { reaches } from "./settings.ts";

const STEPS = 20;
const MANY_FIXES = 30;
/** A smaller gain in F1 is chance. */
const NOISE = 0.005;
/** Rules that are wrong more often than right are let in only while the fixes as a whole stay this precise. */
const PRECISE = 0.8;

/** The best fix for a validation correction. Without a fix, the confidence is negative. */
export interface Trial {
  readonly group: string;
  readonly confidence: number;
  readonly right: boolean;
}

export function trialsOf(rules: readonly CorrectionRule[], validation: readonly PastCorrection[]): Trial[] {
  const programs = [new Program(rules)];
  return validation.map(({ violation, edit }) => {
    const [fix] = rankFixes(programs, violation, 1);
    const group = constraintGroup(violation.constraint);
    return { group, confidence: fix?.rule.confidence ?? -1, right: fix !== undefined && sameEdit(fix.edit, edit) };
  });
}

/**
 * The confidence from `least` to `most` that gives the best F1 (7.3), and among equals the nearest to one half. The paper's
 * recall counts wrong fixes too, so its F1 would keep a rule that is always wrong.
 */
export function bestThreshold(trials: readonly Trial[], least: number, most = 1): number {
  const countsAt = (threshold: number): Counts => {
    const made = trials.filter(({ confidence }) => reaches(confidence, threshold));
    return { rows: trials.length, predicted: made.length, right: made.filter(({ right }) => right).length };
  };
  const steps = Array.from({ length: STEPS + 1 }, (_, step) => step / STEPS);
  const all = [least, ...steps.filter((step) => step > least && step <= most)]
    .map((threshold) => ({ threshold, ...scoresOf(countsAt(threshold)) }))
    .sort((a, b) => Math.abs(a.threshold - 0.5) - Math.abs(b.threshold - 0.5));
  const eligible = all.filter(({ threshold, precision }) => threshold >= 0.5 || precision >= PRECISE);
  const best = Math.max(...eligible.map(({ f1 }) => f1));
  return eligible.find(({ f1 }) => f1 >= best - NOISE)?.threshold ?? least;
}

/** The constraints that got many fixes from this confidence up, most of them wrong. */
export function unpredictable(trials: readonly Trial[], threshold: number): string[] {
  const made = groupBy(
    trials.filter(({ confidence }) => reaches(confidence, threshold)),
    ({ group }) => group,
  );
  return [...made]
    .filter(([, own]) => own.length >= MANY_FIXES && own.filter(({ right }) => right).length < own.length / 2)
    .map(([group]) => group);
}
