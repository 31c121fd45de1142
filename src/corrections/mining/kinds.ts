import { groupBy } from "../../logic/lists.ts";
import { isVariable } from "../../logic/term.ts";
import type { PastCorrection } from "../correction.ts";
import { constraintGroup, sharedGroup } from "../groups.ts";
import { byRank, type CorrectionRule, UNSEEN } from "../rule.ts";
import { inBothOrders } from "./mirrors.ts";
import { patternOf } from "./pattern.ts";
import type { Settings } from "./settings.ts";
import { mineSmoothed } from "./smoothed.ts";
import { thinned } from "./splits.ts";

/** A constraint with no more corrections than this stands in for those that have none. */
const RARE = 5;
/** How many constraints it takes to share rules, and how many corrections a shared rule must make. */
const FOR_A_KIND = { constraints: 4, support: 2 };
const FOR_UNSEEN = { constraints: 10, support: 3 };
/** Of one constraint's corrections. With more, it would drown the others, and it has rules of its own. */
const MAX_POOLED = 100;
/** A gateway reads them all for any violation. */
const MAX_SHARED_RULES = 2000;

/**
 * Correction files do not say what kind a constraint is of, and DLGP has no kinds. But its fixes tell: a type
 * constraint's mostly add a class to the subject. So its kind is the outline of its commonest edit.
 */
function kindOf(corrections: readonly PastCorrection[]): { kind: string; support: number } {
  const outlines = [...groupBy(corrections, outlineOf)].sort((a, b) => b[1].length - a[1].length);
  return { kind: outlines[0]?.[0] ?? UNSEEN, support: outlines[0]?.[1].length ?? 0 };
}

function outlineOf({ violation: { facts }, edit: { add, delete: deleted } }: PastCorrection): string {
  if (deleted) return add ? "replace" : "delete";
  const subject = add?.[1] === facts[0]?.[1] ? "subject" : add?.[1] === facts[0]?.[2] ? "object" : "other";
  return `add ${add?.[0]} to ${subject}`;
}

/** The rule that lets the shared rules of its kind apply to a constraint. */
export function membership(corrections: readonly PastCorrection[], group: string): CorrectionRule {
  const { kind, support } = kindOf(corrections);
  const { atoms } = patternOf(corrections.map(({ violation }) => violation.facts));
  const confidence = Number((support / corrections.length).toFixed(4));
  return { group, kind, violation: atoms, context: [], support, confidence };
}

/** Rules for each kind that several constraints are of, and for unseen constraints. The violations have as many facts. */
export function sharedRules(corrections: readonly PastCorrection[], settings: Settings): CorrectionRule[] {
  const group = sharedGroup(corrections[0]?.violation.facts.length ?? 0);
  const constraints = [...groupBy(corrections, ({ violation }) => constraintGroup(violation.constraint)).values()];
  const mine = (kind: string, members: readonly PastCorrection[][], least: typeof FOR_A_KIND): CorrectionRule[] => {
    if (members.length < least.constraints) return [];
    const minSupport = Math.max(settings.minSupport, least.support);
    return mineSmoothed(
      members.flatMap((each) => inBothOrders(thinned(each, MAX_POOLED))),
      group,
      { ...settings, minSupport },
    ).map((rule) => ({
      ...rule,
      kind,
    }));
  };
  const byKind = [...groupBy(constraints, (members) => kindOf(members).kind)]
    .flatMap(([kind, members]) => mine(kind, members, FOR_A_KIND))
    .filter(hasCondition);
  const rare = constraints.filter((members) => members.length <= RARE);
  return [...mine(UNSEEN, rare, FOR_UNSEEN), ...byKind].sort(byRank).slice(0, MAX_SHARED_RULES);
}

/** What to do when nothing is known of the violation is for its own constraint to say. */
const hasCondition = ({ violation, context, lacks, traits, before }: CorrectionRule): boolean =>
  context.length > 0 ||
  !!lacks ||
  !!traits ||
  !!before ||
  violation.some(([, s, o]) => !isVariable(s) || !isVariable(o));
