import { groupBy } from "../logic/lists.ts";
import { isVariable, type Term } from "../logic/term.ts";
import { applyRule } from "./apply.ts";
import { contextTerms, type Edit, sameEdit, type ViolationInContext } from "./correction.ts";
import { groupsOf } from "./groups.ts";
import { byRank, type CorrectionRule } from "./rule.ts";

export interface Fix {
  readonly edit: Edit;
  readonly rule: CorrectionRule;
}

const ALWAYS = "";

/** Rules, indexed so that a violation meets only those that mention one of its terms, or none. Worth keeping. */
export class Program {
  private readonly groups = new Map<string, Map<Term, CorrectionRule[]>>();

  constructor(rules: Iterable<CorrectionRule>) {
    for (const [group, members] of groupBy(rules, (rule) => rule.group)) {
      this.groups.set(group, groupBy(members, neededTerm));
    }
  }

  candidates(groups: readonly string[], terms: ReadonlySet<Term>): CorrectionRule[] {
    const found: CorrectionRule[][] = [];
    for (const group of groups) {
      const index = this.groups.get(group);
      if (!index) continue;
      for (const term of index.size < terms.size ? index.keys() : terms) {
        const rules = index.get(term);
        if (rules && terms.has(term)) found.push(rules);
      }
    }
    return found.flat();
  }
}

/** A term that the rule cannot apply without. Values are rarer than properties. */
function neededTerm({ violation, context }: CorrectionRule): Term {
  const values = [...violation, ...context].flatMap(([, subject, object]) => [subject, object]);
  return [...values, ...context.map(([predicate]) => predicate)].find((term) => !isVariable(term)) ?? ALWAYS;
}

/** The distinct edits that the rules make of a violation, best first, each with its best rule. */
export function rankFixes(programs: readonly Program[], violation: ViolationInContext, limit = 10): Fix[] {
  const terms = new Set([ALWAYS, ...violation.facts.flat()]);
  for (const term of contextTerms(violation.facts)) {
    for (const fact of violation.about(term)) terms.add(fact[0]).add(fact[2]);
  }
  const groups = groupsOf(violation);
  const fixes: Fix[] = [];
  for (const rule of programs.flatMap((program) => program.candidates(groups, terms)).sort(byRank)) {
    const edit = applyRule(rule, violation);
    if (!edit || fixes.some((fix) => sameEdit(fix.edit, edit))) continue;
    if (fixes.push({ edit, rule }) >= limit) break;
  }
  return fixes;
}
