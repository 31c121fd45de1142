import type { Triple } from "../logic/atom.ts";
import type { Edit } from "./correction.ts";

/** A correction rule (Definition 8). Its edit has no variable that the violation or the context does not bind. */
export interface CorrectionRule extends Edit {
  /** One of `groupsOf` the violations that it is for. */
  readonly group: string;
  /** Matches the violation's facts one by one: the partly instantiated constraint. */
  readonly violation: readonly Triple[];
  /** Facts that must hold too. Each subject is a term of the violation. */
  readonly context: readonly Triple[];
  /** How many past corrections it would have made. */
  readonly support: number;
  readonly confidence: number;
}

/** Sixteen hex digits that stay the same when the rule is mined again with another support or confidence. */
export function ruleId({ support: _support, confidence: _confidence, ...rule }: CorrectionRule): string {
  const text = JSON.stringify([rule.group, rule.violation, rule.context, rule.add, rule.delete]);
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ low ^ (high >>> 15), 0x85ebca6b);
  }
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

/** The order of a program (6.2): by confidence, then by support. */
export const byRank = (a: CorrectionRule, b: CorrectionRule): number =>
  b.confidence - a.confidence || b.support - a.support || a.context.length - b.context.length;
