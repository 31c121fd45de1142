import { type PastCorrection, sameEdit } from "../correction.ts";
import { Program, rankFixes } from "../program.ts";
import type { CorrectionRule } from "../rule.ts";
import { type Counts, scoresOf } from "../scores.ts";
import { reaches } from "./settings.ts";

const STEPS = 20;
/** A smaller gain in F1 is chance. The paper's method takes any. */
const NOISE = { f1: 0.005, paperF1: 0 };

/** The best fix for a validation correction. Without a fix, the confidence is negative. */
export interface Trial {
  readonly confidence: number;
  readonly right: boolean;
}

export function trialsOf(rules: readonly CorrectionRule[], validation: readonly PastCorrection[]): Trial[] {
  const programs = [new Program(rules)];
  return validation.map(({ violation, edit }) => {
    const [fix] = rankFixes(programs, violation, 1);
    return { confidence: fix?.rule.confidence ?? -1, right: fix !== undefined && sameEdit(fix.edit, edit) };
  });
}

/** The confidence from `least` up that gives the best F1 (7.3). Among equals, the nearest to one half. */
export function bestThreshold(trials: readonly Trial[], least: number, measure: "f1" | "paperF1"): number {
  const countsAt = (threshold: number): Counts => {
    const made = trials.filter(({ confidence }) => reaches(confidence, threshold));
    return { rows: trials.length, predicted: made.length, right: made.filter(({ right }) => right).length };
  };
  const steps = Array.from({ length: STEPS + 1 }, (_, step) => step / STEPS);
  const scored = [least, ...steps.filter((step) => step > least)]
    .map((threshold) => ({ threshold, score: scoresOf(countsAt(threshold))[measure] }))
    .sort((a, b) => Math.abs(a.threshold - 0.5) - Math.abs(b.threshold - 0.5));
  const best = Math.max(...scored.map(({ score }) => score));
  return scored.find(({ score }) => score >= best - NOISE[measure])?.threshold ?? least;
}
