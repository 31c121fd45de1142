import * as z from "zod";
import { checked, strictObject } from "../formats/schema.ts";
import { type Triple, triple, variablesOf } from "../logic/atom.ts";
import { Problem } from "../logic/problem.ts";
import type { CorrectionRule } from "./rule.ts";
import { describeRule } from "./words.ts";

const FORMAT = "winnow-rules";
const VERSION = 1;
const MAX_ATOMS = 64;

const atom = z.tuple([z.string(), z.string(), z.string()]).transform(([s, p, o]) => triple(s, p, o));

const RULE = strictObject({
  words: z.string().optional(),
  confidence: z.number().min(0).max(1),
  support: z.int().min(0),
  group: z.string(),
  violation: z.array(atom).max(MAX_ATOMS),
  context: z.array(atom).max(MAX_ATOMS).default([]),
  add: atom.optional(),
  delete: atom.optional(),
});

const HEADER = z.object({ method: z.string(), prefixes: z.record(z.string(), z.string()).default({}) });

/** What a rule file says besides its rules. */
export type RuleHeader = z.infer<typeof HEADER>;

export interface RuleFile extends RuleHeader {
  readonly rules: readonly CorrectionRule[];
}

/** A rule as JSON, as in a rule file but without its words. */
export function encodeRule(rule: CorrectionRule): object {
  const { confidence, support, group } = rule;
  const terms = ([predicate, subject, object]: Triple): string[] => [subject, predicate, object];
  return {
    ...{ confidence, support, group, violation: rule.violation.map(terms) },
    ...(rule.context.length > 0 && { context: rule.context.map(terms) }),
    ...(rule.add && { add: terms(rule.add) }),
    ...(rule.delete && { delete: terms(rule.delete) }),
  };
}

export function decodeRule(json: unknown, name: string): CorrectionRule {
  const { words: _words, ...rule } = checked(RULE, json, name);
  const edit = [rule.add, rule.delete].filter((each) => each !== undefined);
  if (edit.length === 0) throw new Problem("invalid", `${name}: a rule needs "add", "delete" or both.`);
  const bound = variablesOf([...rule.violation, ...rule.context]);
  const free = variablesOf(edit).find((each) => !bound.includes(each));
  if (free) throw new Problem("invalid", `${name}: ${free} is neither in the violation nor in the context.`);
  return rule;
}

/** One JSON document with a line for each rule, so that it can be searched, compared and streamed. */
export function* writeRuleFile({ rules, ...header }: RuleFile): Generator<string> {
  yield `${JSON.stringify({ format: FORMAT, version: VERSION, ...header }).slice(0, -1)},"rules":[\n`;
  for (const [index, rule] of rules.entries()) {
    const line = JSON.stringify({ words: describeRule(rule, header.prefixes), ...encodeRule(rule) });
    yield `${line}${index < rules.length - 1 ? "," : ""}\n`;
  }
  yield "]}\n";
}

/**
 * Hands over a file's rules one by one, in its order. Until it returns, the file may yet turn out to be damaged or
 * cut short. Mined files keep the rules of a group together.
 */
export async function readRuleFile(
  text: AsyncIterable<string> | Iterable<string>,
  name: string,
  take: (rule: CorrectionRule) => void | Promise<void>,
): Promise<RuleHeader> {
  let whole = "";
  for await (const piece of text) whole += piece;
  let document: { format?: unknown; version?: unknown; rules?: unknown };
  try {
    document = Object(JSON.parse(whole));
  } catch {
    throw new Problem("syntax", `${name} is cut short, or is not JSON.`);
  }
  if (document.format !== FORMAT || document.version !== VERSION || !Array.isArray(document.rules)) {
    throw new Problem("invalid", `${name} is not a rule file of version ${VERSION}. Make one with "winnow mine".`);
  }
  for (const [index, rule] of document.rules.entries()) await take(decodeRule(rule, `${name}: rules[${index}]`));
  return checked(HEADER, document, name);
}
