import { groupBy } from "../../logic/lists.ts";
import type { PastCorrection } from "../correction.ts";
import { constraintGroup } from "../groups.ts";
import { byRank, type CorrectionRule, hasEdit } from "../rule.ts";
import { mineCorhist } from "./corhist.ts";
import { membership, sharedRules } from "./kinds.ts";
import { inBothOrders } from "./mirrors.ts";
import { DEFAULTS, reaches, type Settings } from "./settings.ts";
import { mineSmoothed } from "./smoothed.ts";
import { foldsOf, type Split, thinned } from "./splits.ts";
import { bestThreshold, type Trial, trialsOf, unpredictable } from "./threshold.ts";

/** The paper validates on one row in eight of those that it does not test on. */
const CORHIST_FOLDS = 8;
const FOLDS = 3;
/** Of one constraint's corrections, so many show how its confidences bear out. */
const MAX_REHEARSED = 200;
/** A constraint that cannot be predicted must not silence the others, so it gets a strict threshold of its own. */
const MAX_THRESHOLD = 0.6;
const STRICT_THRESHOLD = 0.8;
/** With this many trials, further folds would not move the threshold. With too few, it would be chance. */
const TRIALS = { enough: 1000, least: 50 };

/** What one job found. A threshold is for the rules of all jobs. */
export interface Mined {
  readonly rules: readonly CorrectionRule[];
  readonly threshold?: number | undefined;
  /** The groups that get the strict threshold instead. */
  readonly doubted?: readonly string[];
}

/** Mines in one thread. `winnow mine` does the same jobs side by side. */
export function mineRules(
  training: readonly PastCorrection[],
  validation: readonly PastCorrection[] = [],
  settings: Settings = DEFAULTS.smoothed,
): Mined {
  const [own, heldOut] = [byConstraint(training), byConstraint(validation)];
  const jobs = [...new Set([...own.keys(), ...heldOut.keys()])].map((group) =>
    mineConstraint({ training: own.get(group) ?? [], validation: heldOut.get(group) ?? [] }, settings),
  );
  return combine([mineAcross({ training, validation }, settings), ...jobs]);
}

/** The rules of one constraint. The default method learns from validation data too, which has set its threshold. */
export function mineConstraint({ training, validation }: Split, settings: Settings): Mined {
  if (settings.method === "smoothed") return { rules: ownRules([...training, ...validation], settings) };
  const rules = ownRules(training, settings);
  const [fold] = validation.length > 0 || rules.length === 0 ? [] : foldsOf(training, CORHIST_FOLDS, "row");
  const trials = fold ? trialsOf(ownRules(fold.training, settings), fold.validation) : trialsOf(rules, validation);
  const threshold = bestThreshold(trials, settings.minConfidence);
  return { rules: rules.filter(({ confidence }) => reaches(confidence, threshold)) };
}

/** What takes corrections of all constraints, or a sample of them: the shared rules, and the one threshold. */
export function mineAcross(split: Split, settings: Settings): Mined {
  if (settings.method === "corhist") return { rules: [] };
  const shared = (corrections: readonly PastCorrection[]): CorrectionRule[] =>
    bySize(corrections).flatMap((same) => sharedRules(same, settings));

  let trials: Trial[] = [];
  // Corrections of one revision are much alike, so validating on the twins of mined ones would flatter the rules.
  for (const { training, validation } of split.validation.length > 0
    ? [split]
    : foldsOf(split.training, FOLDS, "revision")) {
    const own = [...byConstraint(training).values()].flatMap((each) =>
      ownRules(thinned(each, MAX_REHEARSED), settings),
    );
    trials = trials.concat(trialsOf([...own, ...shared(training)], validation));
    if (trials.length >= TRIALS.enough) break;
  }
  const threshold = bestThreshold(trials.length < TRIALS.least ? [] : trials, settings.minConfidence, MAX_THRESHOLD);
  return {
    rules: shared([...split.training, ...split.validation]),
    threshold,
    doubted: unpredictable(trials, threshold),
  };
}

/** Puts the jobs' rules in an order that does not depend on how the work was divided. */
export function combine(jobs: readonly Mined[]): Mined {
  const { threshold, doubted }: Partial<Mined> = jobs.find((job) => job.threshold !== undefined) ?? {};
  const neededBy = (group: string): number => Math.max(threshold ?? 0, doubted?.includes(group) ? STRICT_THRESHOLD : 0);
  const rules = jobs
    .flatMap((job) => job.rules)
    .filter((rule) => !hasEdit(rule) || reaches(rule.confidence, neededBy(rule.group)))
    .sort((a, b) => Number(a.group > b.group) - Number(a.group < b.group) || byRank(a, b));
  return { rules, threshold };
}

function ownRules(corrections: readonly PastCorrection[], settings: Settings): CorrectionRule[] {
  const group = constraintGroup(corrections[0]?.violation.constraint ?? "");
  return bySize(corrections).flatMap((same) =>
    settings.method === "corhist"
      ? mineCorhist(same, group, settings)
      : [...mineSmoothed(inBothOrders(same), group, settings), membership(same, group)],
  );
}

const byConstraint = (corrections: readonly PastCorrection[]): Map<string, PastCorrection[]> =>
  groupBy(corrections, ({ violation }) => constraintGroup(violation.constraint));

/** One id may stand for bodies of several sizes. */
const bySize = (corrections: readonly PastCorrection[]): PastCorrection[][] => [
  ...groupBy(corrections, ({ violation }) => violation.facts.length).values(),
];
