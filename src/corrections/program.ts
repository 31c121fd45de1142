import { groupBy, lookUp } from "../logic/lists.ts";
import { isVariable, type Term } from "../logic/term.ts";
import { applyRule } from "./apply.ts";
import { contextTerms, type Edit, sameEdit, type ViolationInContext } from "./correction.ts";
import { groupsOf } from "./groups.ts";
import { byRank, type CorrectionRule, hasEdit, UNSEEN } from "./rule.ts";
import { Situation } from "./situation.ts";

interface Fix {
  readonly edit: Edit;
  readonly rule: CorrectionRule;
}

type Index = ReadonlyMap<Term, readonly CorrectionRule[]>;

const ALWAYS = "";
const EVERY_KIND = "";

/** Rules, indexed so that a violation meets only those that mention one of its terms, or none. Worth keeping. */
export class Program {
  /** By group and kind. */
  private readonly indexes = new Map<string, Map<string, Index>>();
  private readonly kinds = new Map<string, string[]>();

  constructor(rules: Iterable<CorrectionRule>) {
    for (const [group, members] of groupBy(rules, (rule) => rule.group)) {
      const indexes = lookUp(this.indexes, group, () => new Map());
      for (const [kind, same] of groupBy(members.filter(hasEdit), (rule) => rule.kind ?? EVERY_KIND)) {
        indexes.set(kind, groupBy(same, neededTerm));
      }
      this.kinds.set(
        group,
        members.flatMap((rule) => (hasEdit(rule) ? [] : (rule.kind ?? []))),
      );
    }
  }

  /** Undefined if there is no rule in the constraint's group. */
  kindsOf(group: string): readonly string[] | undefined {
    return this.kinds.get(group);
  }

  *candidates(groups: readonly string[], kinds: readonly string[], terms: ReadonlySet<Term>): Iterable<CorrectionRule> {
    for (const index of groups.flatMap((group) => kinds.flatMap((kind) => this.indexes.get(group)?.get(kind) ?? []))) {
      for (const term of index.size < terms.size ? index.keys() : terms) {
        if (terms.has(term)) yield* index.get(term) ?? [];
      }
    }
  }
}

/** A term that the rule cannot apply without. Values are rarer than properties. */
function neededTerm({ violation, context }: CorrectionRule): Term {
  const values = [...violation, ...context].flatMap(([, subject, object]) => [subject, object]);
  return [...values, ...context.map(([predicate]) => predicate)].find((term) => !isVariable(term)) ?? ALWAYS;
}

/** The distinct edits that the rules make of a violation, best first, each with its best rule. */
export function rankFixes(programs: readonly Program[], violation: ViolationInContext, limit = 10): Fix[] {
  const situation = new Situation(violation);
  const groups = groupsOf(violation);
  const own = programs.map((program) => program.kindsOf(groups[0] as string)).filter((kinds) => kinds !== undefined);
  const kinds = [EVERY_KIND, ...(own.length > 0 ? own.flat() : [UNSEEN])];
  const terms = termsOf(situation);

  const fixes: Fix[] = [];
  for (const rule of programs.flatMap((program) => [...program.candidates(groups, kinds, terms)]).sort(byRank)) {
    const edit = applyRule(rule, situation);
    if (!edit || fixes.some((fix) => sameEdit(fix.edit, edit))) continue;
    if (fixes.push({ edit, rule }) >= limit) break;
  }
  return fixes;
}

function termsOf(situation: Situation): Set<Term> {
  const { facts } = situation.violation;
  const terms = new Set([ALWAYS, ...facts.flat()]);
  for (const term of contextTerms(facts)) {
    for (const [property, values] of situation.describe(term)) {
      terms.add(property);
      for (const value of values) terms.add(value);
    }
  }
  return terms;
}
