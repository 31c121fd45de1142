import type { Constraint } from "../../logic/constraint.ts";
import { checkNames } from "./check-names.ts";
import { checkShape } from "./check-shape.ts";
import { Messages } from "./messages.ts";
import { normalise } from "./normalise.ts";
import { parseDlgp } from "./parse.ts";
import { checkSizes, identifier } from "./rules.ts";
import type { DlgpOptions } from "./syntax.ts";

const IGNORED = {
  fact: 'this fact is ignored: facts come from the sources. A constraint has ":-" in it, and "," between its atoms.',
  query: 'this query is ignored. To forbid its answers, start it with "!" in place of "?".',
};

interface CompiledDlgp {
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
  checkSizes(rules, "constraint", messages);
  checkNames(rules, top, options.arities ?? {}, messages);

  const identify = identifier(rules, "constraint", messages);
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
