import { type Messages, quote } from "./messages.ts";
import type { RuleStatement } from "./syntax.ts";

const MAX_RULES = 20_000;
/** Of the body and all heads together, equalities included. */
const MAX_ATOMS = 256;
const MAX_BODY_ATOMS = 32;
const MAX_HEADS = 128;
const MAX_LABEL_LENGTH = 200;

/** What a rule is read as. */
type Noun = "constraint" | "view" | "rule";

export function checkSizes(rules: readonly RuleStatement[], noun: Noun, messages: Messages): void {
  for (const [index, { body, heads, label = "", position }] of rules.entries()) {
    const sizes = [
      [index + 1, MAX_RULES, `${noun}s in one text`],
      [body.length, MAX_BODY_ATOMS, "atoms in one body"],
      [heads.length, MAX_HEADS, `heads in one ${noun}`],
      [body.length + heads.flat().length, MAX_ATOMS, `atoms in one ${noun}`],
      [label.length, MAX_LABEL_LENGTH, "characters in one label"],
    ] as const;
    for (const [size, limit, what] of sizes) {
      if (size > limit) messages.fail(position, `there are more than ${limit} ${what}. Use fewer.`, "too-large");
    }
  }
}

/** Gives each rule its label, or else its line, with a number added where that is taken. */
export function identifier(
  rules: readonly RuleStatement[],
  noun: Noun,
  messages: Messages,
): (rule: RuleStatement) => string {
  const labels = new Set(rules.map(({ label }) => label));
  const given = new Set<string>();
  const lastNumber = new Map<string, number>();
  return ({ label, position }) => {
    const stem = label ?? `${noun === "view" ? "view" : "line"}-${position.line}`;
    let number = lastNumber.get(stem) ?? 1;
    let id = stem;
    while (given.has(id) || (id !== label && labels.has(id))) id = `${stem}-${++number}`;
    lastNumber.set(stem, number);
    given.add(id);
    if (label && id !== label) {
      messages.warn(position, `the label ${quote(label)} is already in use, so this ${noun} is ${quote(id)}.`);
    }
    return id;
  };
}
