import { type Bindings, resolve, substitute, type Triple } from "../logic/atom.ts";
import { isVariable } from "../logic/term.ts";
import { type Edit, sameEdit, type ViolationInContext } from "./correction.ts";
import type { CorrectionRule } from "./rule.ts";

/** The edit that a rule makes of a violation, if it applies. */
export function applyRule(rule: CorrectionRule, violation: ViolationInContext): Edit | undefined {
  if (rule.violation.length !== violation.facts.length) return undefined;
  let bindings: Bindings | undefined = {};
  for (const [index, atom] of rule.violation.entries()) {
    bindings = bindings && match(atom, violation.facts[index] as Triple, bindings);
  }
  for (const atom of rule.context) {
    const known: Bindings | undefined = bindings;
    if (!known) return undefined;
    bindings = undefined;
    for (const fact of violation.about(resolve(atom[1], known))) bindings ??= match(atom, fact, known);
  }
  if (!bindings) return undefined;
  const add = rule.add && substitute(rule.add, bindings);
  const deleted = rule.delete && substitute(rule.delete, bindings);
  return sameEdit({ add }, { add: deleted }) ? undefined : { add, delete: deleted };
}

function match(atom: Triple, fact: Triple, bindings: Bindings): Bindings | undefined {
  let extended = bindings;
  for (const [position, term] of atom.entries()) {
    const value = resolve(term, extended);
    if (isVariable(value)) extended = { ...extended, [value]: fact[position] as string };
    else if (value !== fact[position]) return undefined;
  }
  return extended;
}
