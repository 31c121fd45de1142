import * as z from "zod";
import { checked } from "../formats/schema.ts";
import { Problem } from "../logic/problem.ts";
import type { CorrectionRule } from "./rule.ts";
import { decodeRule, encodeRule } from "./rule-json.ts";
import { describeRule } from "./words.ts";

const FORMAT = "winnow-rules";
const VERSION = 1;
const OPENING = ',"rules":[';
const CLOSING = "]}";
/** Of a line, and of a file that was laid out anew and so has to be parsed whole. */
const MAX_MIB_AT_ONCE = 8;

const HEADER = z.object({
  method: z.string(),
  prefixes: z.record(z.string(), z.string()).default({}),
  /** `inputs` is the same in the shards of one run. */
  shard: z.object({ index: z.int().min(1), count: z.int().min(1), inputs: z.string() }).optional(),
});

/** What a rule file says besides its rules. */
export type RuleHeader = z.infer<typeof HEADER>;

export interface RuleFile extends RuleHeader {
  readonly rules: readonly CorrectionRule[];
}

export const shardWarnings = ({ shard }: RuleHeader): string[] =>
  shard && shard.count > 1
    ? [`These rules are only shard ${shard.index}/${shard.count}. Join all shards with "winnow mine --merge".`]
    : [];

/** One JSON document with a line for each rule, so that it can be searched, compared and streamed. */
export function* writeRuleFile({ rules, ...header }: RuleFile): Generator<string> {
  yield openingOf(header);
  for (const [index, rule] of rules.entries()) yield lineOf(rule, header, index);
  yield `\n${CLOSING}\n`;
}

/** The same, for rules that come in batches. */
export async function* streamRuleFile(
  header: RuleHeader,
  batches: AsyncIterable<readonly CorrectionRule[]>,
): AsyncGenerator<string> {
  yield openingOf(header);
  let index = 0;
  for await (const rules of batches)
    if (rules.length > 0) yield rules.map((rule) => lineOf(rule, header, index++)).join("");
  yield `\n${CLOSING}\n`;
}

const openingOf = ({ method, prefixes, shard }: RuleHeader): string =>
  JSON.stringify({ format: FORMAT, version: VERSION, method, prefixes, shard }).slice(0, -1) + OPENING;

const lineOf = (rule: CorrectionRule, { prefixes }: RuleHeader, index: number): string =>
  `${index > 0 ? "," : ""}\n${JSON.stringify({ words: describeRule(rule, prefixes), ...encodeRule(rule) })}`;

/**
 * Hands over a file's rules one by one, in its order. Until it returns, the file may yet turn out to be damaged or
 * cut short. Mined files keep the rules of a group together.
 */
export async function readRuleFile(
  text: AsyncIterable<string> | Iterable<string>,
  name: string,
  take: (rule: CorrectionRule) => void | Promise<void>,
): Promise<RuleHeader> {
  let header: RuleHeader | undefined;
  let [number, whole, closed] = [0, "", false];
  for await (const line of trimmedLines(text, name)) {
    const place = `${name}:${++number}`;
    if (line === "") continue;
    if (closed) throw new Problem("syntax", `${place}: there is text after the end of the rules.`);
    if (header && line === CLOSING) closed = true;
    else if (header) await take(decodeRule(parse(line.replace(/,$/, ""), place), `${place}: rule`));
    else if (whole === "" && line.endsWith(OPENING)) header = headerOf(parse(line + CLOSING, place), name);
    else whole = bounded(whole + line, `${name} does not have a line for each rule, and`);
  }
  if (header && !closed) throw new Problem("syntax", `${name} is cut short after line ${number}.`);
  if (header) return header;

  const document = parse(whole, name);
  header = headerOf(document, name);
  for (const [index, rule] of (document as { rules: unknown[] }).rules.entries()) {
    await take(decodeRule(rule, `${name}: rules[${index}]`));
  }
  return header;
}

async function* trimmedLines(text: AsyncIterable<string> | Iterable<string>, name: string): AsyncIterable<string> {
  let open = "";
  for await (const piece of text) {
    for (const [index, part] of piece.split("\n").entries()) {
      if (index > 0) yield open.trim();
      open = bounded(index > 0 ? part : open + part, `A line of ${name}`);
    }
  }
  if (open !== "") yield open.trim();
}

function bounded(text: string, what: string): string {
  if (text.length <= MAX_MIB_AT_ONCE * 2 ** 20) return text;
  throw new Problem("too-large", `${what} is over ${MAX_MIB_AT_ONCE} MiB. Keep the layout that "winnow mine" writes.`);
}

function parse(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Problem("syntax", `${place}: not valid JSON. The file may be cut short, or not a rule file.`);
  }
}

function headerOf(document: unknown, name: string): RuleHeader {
  const { format, version, rules } = Object(document);
  if (format === FORMAT && typeof version === "number" && version > VERSION) {
    throw new Problem("unsupported", `${name} is of version ${version}, and this Winnow reads ${VERSION}. Upgrade it.`);
  }
  if (format !== FORMAT || version !== VERSION || !Array.isArray(rules)) {
    throw new Problem("invalid", `${name} is not a rule file. Make one with "winnow mine".`);
  }
  return checked(HEADER, document, name);
}
