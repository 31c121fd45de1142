import type { CorrectionRule } from "../../corrections/rule.ts";
import { type RuleFile, readRuleFile, shardWarnings } from "../../corrections/rule-file.ts";
import { readLines } from "../../local/files/lines.ts";
import { warn } from "../output.ts";

export async function loadRules(path: string): Promise<RuleFile> {
  async function* text(): AsyncIterable<string> {
    for await (const lines of readLines(path)) yield `${lines.join("\n")}\n`;
  }
  const rules: CorrectionRule[] = [];
  const header = await readRuleFile(text(), path, (rule) => void rules.push(rule));
  return { ...header, rules };
}

/** For a command that applies them. */
export async function rulesIn(path: string): Promise<readonly CorrectionRule[]> {
  const file = await loadRules(path);
  warn(shardWarnings(file));
  return file.rules;
}
