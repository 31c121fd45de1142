import type { Constraint } from "../../logic/constraint.ts";
import { checkNames } from "./check-names.ts";
import { checkShape } from "./check-shape.ts";
import { Messages, quote } from "./messages.ts";
import { normalise } from "./normalise.ts";
import { parseDlgp } from "./parse.ts";
import type { DlgpOptions, RuleStatement } from "./syntax.ts";

const MAX_CONSTRAINTS = 20_000;
/** Of the body and all heads together, equalities included. */
const MAX_ATOMS = 256;
const MAX_BODY_ATOMS = 32;
const MAX_HEADS = 128;
const MAX_LABEL_LENGTH = 200;

const IGNORED = {
  fact: 'this fact is ignored: facts come from the sources. A constraint has ":-" in it, and "," between its atoms.',
  query: 'this query is ignored. To forbid its answers, start it with "!" in place of "?".',
};

export interface CompiledDlgp {
  readonly constraints: Constraint[];
  readonly warnings: string[];
  /** The declarations in force at the end, for texts that add to this one. */
  readonly prefixes: Record<string, string>;
  readonly base: string | undefined;
}

/** Reads the rules of a DLGP text as constraints. What would disable or distort one is an error or a warning. */
export function compileDlgp(text: string, options: DlgpOptions): CompiledDlgp {
  const messages = new Messages(options.name);
  const { statements, prefixes, base, top } = parseDlgp(text, options, messages);
  const rules = statements.filter((statement) => statement.type === "rule");
  checkSizes(rules, messages);
  checkNames(rules, top, messages);

  const identify = identifier(rules, messages);
  const constraints: Constraint[] = [];
  for (const rule of rules) {
    const id = identify(rule);
    const form = normalise(rule, top, messages);
    if (!form) continue;
    checkShape(form, (message) => messages.warn(rule.position, message));
    constraints.push({ id, ...form });
  }
  // Last, so that a long list of facts cannot crowd out the warnings about constraints.
  for (const { type, position } of statements) if (type !== "rule") messages.warn(position, IGNORED[type]);
  return { constraints, warnings: messages.warnings, prefixes, base };
}

function checkSizes(rules: readonly RuleStatement[], messages: Messages): void {
  for (const [index, { body, heads, label = "", position }] of rules.entries()) {
    const sizes = [
      [index + 1, MAX_CONSTRAINTS, "constraints in one text"],
      [body.length, MAX_BODY_ATOMS, "atoms in one body"],
      [heads.length, MAX_HEADS, "heads in one constraint"],
      [body.length + heads.flat().length, MAX_ATOMS, "atoms in one constraint"],
      [label.length, MAX_LABEL_LENGTH, "characters in one label"],
    ] as const;
    for (const [size, limit, what] of sizes) {
      if (size > limit) messages.fail(position, `there are more than ${limit} ${what}. Use fewer.`, "too-large");
    }
  }
}

/** Gives each rule its label, or else its line, with a number added where that is taken. */
function identifier(rules: readonly RuleStatement[], messages: Messages): (rule: RuleStatement) => string {
  const labels = new Set(rules.map(({ label }) => label));
  const given = new Set<string>();
  const lastNumber = new Map<string, number>();
  return ({ label, position }) => {
    const stem = label ?? `line-${position.line}`;
    let number = lastNumber.get(stem) ?? 1;
    let id = stem;
    while (given.has(id) || (id !== label && labels.has(id))) id = `${stem}-${++number}`;
    lastNumber.set(stem, number);
    given.add(id);
    if (label && id !== label) {
      messages.warn(position, `the label ${quote(label)} is already in use, so this constraint is ${quote(id)}.`);
    }
    return id;
  };
}
