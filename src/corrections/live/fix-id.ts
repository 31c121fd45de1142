import { digest, ruleId } from "../rule.ts";
import type { Candidate } from "./candidates.ts";
import { shelfOf } from "./shelves.ts";

/** The rule's id, the edit's hash and, unless it is a baseline, the shelf on which a review can find the rule. */
export const FIX_ID = /^(?:baseline-(?:add|delete)\.[\da-f]{16}|[\da-f]{16}\.[\da-f]{16}\.[\da-z]{1,11})$/;

export const BASELINE_WORDS: Readonly<Record<string, string>> = {
  "baseline-add": "Baseline: add the one fact that the constraint asks for.",
  "baseline-delete": "Baseline: delete a fact of the violation.",
};

export const ruleIdOf = ({ edit, rule }: Candidate): string =>
  rule ? ruleId(rule) : `baseline-${edit.add ? "add" : "delete"}`;

export function fixId(fix: Candidate): string {
  const edit = digest(JSON.stringify([fix.edit.add, fix.edit.delete]));
  return [ruleIdOf(fix), edit, ...(fix.rule ? [shelfOf(fix.rule).toString(36)] : [])].join(".");
}

export function readFixId(id: string): { rule: string; shelf: number | undefined } {
  const [rule = "", , shelf] = id.split(".");
  return { rule, shelf: shelf === undefined ? undefined : Number.parseInt(shelf, 36) };
}
