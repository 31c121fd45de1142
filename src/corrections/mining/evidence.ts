import { groupBy } from "../../logic/lists.ts";
import { isVariable, type Variable } from "../../logic/term.ts";
import type { Candidate } from "./candidate.ts";
import type { Table } from "./table.ts";

/** A candidate's successes and trials, each weighed by how much it tells of violations to come. */
export interface Evidence {
  readonly right: number;
  readonly trials: number;
}

/**
 * Corrections are not independent trials. One edit that solves a thousand violations is one trial, except for a rule
 * about the very term that they share. And a script that makes n edits in one revision is little more than one
 * decision, so they count as 1 + ln n.
 */
export function evidenceIn(table: Table): (rule: Candidate) => Evidence {
  const shareOfEdit = new Float64Array(table.all.size);
  const revisionOf = new Uint32Array(table.all.size);
  const revisions = [...groupBy(table.all.members, (member) => table.entry(member).revision).values()];
  for (const [revision, members] of revisions.entries()) {
    for (const same of groupBy(members, (member) => JSON.stringify(table.entry(member).edit)).values()) {
      for (const member of same) [shareOfEdit[member], revisionOf[member]] = [1 / same.length, revision];
    }
  }
  const edits = new Float64Array(revisions.length);

  return (rule) => {
    const condition = rule.columns.at(-1)?.condition;
    const tried = rule.seed.applicable(rule.meeting).members;
    for (const member of tried) {
      const revision = revisionOf[member] as number;
      edits[revision] = (edits[revision] as number) + (shareOfEdit[member] as number);
    }
    const weigh = (members: readonly number[]): number => {
      let sum = 0;
      for (const member of members) {
        const count = edits[revisionOf[member] as number] as number;
        const weight = condition?.type === "is" ? 1 : (shareOfEdit[member] as number);
        sum += count > 1 ? (weight * (1 + Math.log(count))) / count : weight;
      }
      return sum;
    };
    const [right, trials] = [weigh(rule.right.members), weigh(tried)];
    for (const member of tried) edits[revisionOf[member] as number] = 0;

    // Many edits about one term say little about other terms.
    const general = condition ? condition.type !== "is" && condition.of : replacesByConstant(rule);
    const terms = general ? table.countValues(general, rule.right) : right;
    // And a condition that one term alone has met is only another name for that term.
    if (condition && general && terms < 2) return { right: 0, trials };
    const share = Math.sqrt(Math.min(terms / right, 1));
    return { right: share * right, trials: share * trials };
  };
}

/** The variable whose value the rule replaces by a constant, if it does. */
export function replacesByConstant({ seed: { rule } }: Candidate): Variable | undefined {
  return rule.add && rule.delete && !isVariable(rule.add[2]) && isVariable(rule.delete[2]) ? rule.delete[2] : undefined;
}
