import type { Triple } from "../logic/atom.ts";
import type { Term, Variable } from "../logic/term.ts";
import type { Edit } from "./correction.ts";
import type { Respelling, Trait } from "./traits.ts";

/** The variable that holds the result of a rule's respelling. */
export const RESPELT = "?new";
/** The kind of a constraint that has no rules of its own. */
export const UNSEEN = "unseen";

/** A correction rule (Definition 8). Its edit has no variable that the violation or the context does not bind. */
export interface CorrectionRule extends Edit {
  /** One of `groupsOf` the violations that it is for. */
  readonly group: string;
  /**
   * On a shared rule, the kind of constraint that it is for. On a rule without an edit, the kind that its own
   * constraint is of: it lets the shared rules in.
   */
  readonly kind?: string | undefined;
  /** Matches the violation's facts one by one: the partly instantiated constraint. */
  readonly violation: readonly Triple[];
  /** Facts that must hold too. Each subject is a term of the violation. */
  readonly context: readonly Triple[];
  /** Properties that a term of the violation must not have. */
  readonly lacks?: readonly (readonly [subject: Term, property: Term])[] | undefined;
  readonly traits?: readonly (readonly [Variable, ...Trait])[] | undefined;
  /** Pairs of terms of the violation that must be in this order. */
  readonly before?: readonly (readonly [Term, Term])[] | undefined;
  readonly respell?: (Respelling & { readonly from: Variable }) | undefined;
  /** How many past corrections it would have made. */
  readonly support: number;
  readonly confidence: number;
}

/** Sixteen hex digits that stay the same when the rule is mined again with another support or confidence. */
export function ruleId(rule: CorrectionRule): string {
  const { group, kind, violation, context, lacks, traits, before, respell } = rule;
  const respelling = respell && [respell.from, respell.at, respell.old, respell.new];
  return digest(
    JSON.stringify([group, kind, violation, context, lacks, traits, before, respelling, rule.add, rule.delete]),
  );
}

/** Two 32-bit multiplicative hashes, in hex. */
export function digest(text: string): string {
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

export const hasEdit = (rule: CorrectionRule): boolean => rule.add !== undefined || rule.delete !== undefined;
