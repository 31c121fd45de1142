import { type Bindings, resolve, substitute, type Triple } from "../logic/atom.ts";
import { isIri, isLiteral, isVariable, type Term, type Variable } from "../logic/term.ts";
import type { Edit } from "./correction.ts";
import { type CorrectionRule, RESPELT } from "./rule.ts";
import type { Situation } from "./situation.ts";
import { comesBefore, respell, traitsOf } from "./traits.ts";

type Values = Record<Variable, Term>;

/**
 * The edit that a rule makes of a violation, if it applies. It never adds a fact that is there already (Definition 3),
 * and it copies a value from the context only where there is no choice.
 */
export function applyRule(rule: CorrectionRule, situation: Situation): Edit | undefined {
  const bindings = matchViolation(rule.violation, situation.violation.facts);
  if (!bindings) return undefined;
  const valuesOf = (subject: Term, property: Term): readonly Term[] =>
    situation.values(resolve(subject, bindings), resolve(property, bindings));
  const fits = (name: Variable, value: Term): boolean =>
    (rule.traits ?? []).every(
      ([of, kind, text]) => of !== name || traitsOf(value).some((trait) => trait[0] === kind && trait[1] === text),
    ) &&
    (rule.respell?.from !== name || respell(value, rule.respell) !== undefined);

  if (rule.lacks?.some(([subject, property]) => valuesOf(subject, property).length > 0)) return undefined;
  if (rule.before?.some(([a, b]) => !comesBefore(resolve(a, bindings), resolve(b, bindings)))) return undefined;
  for (const name in bindings) if (!fits(name, bindings[name] as Term)) return undefined;
  for (const [property, subject, object] of rule.context) {
    const wanted = resolve(object, bindings);
    const values = valuesOf(subject, property);
    if (!isVariable(wanted)) {
      if (!values.includes(wanted)) return undefined;
      continue;
    }
    const [value, other] = values.filter((each) => fits(wanted, each));
    const copied = rule.respell?.from === wanted || rule.add?.includes(wanted) || rule.delete?.includes(wanted);
    if (value === undefined || (copied && other !== undefined)) return undefined;
    bindings[wanted] = value;
  }
  if (rule.respell) bindings[RESPELT] = respell(resolve(rule.respell.from, bindings), rule.respell) as Term;
  return editOf(rule, bindings, situation);
}

function matchViolation(atoms: readonly Triple[], facts: readonly Triple[]): Values | undefined {
  if (atoms.length !== facts.length) return undefined;
  const bindings: Values = {};
  for (const [index, atom] of atoms.entries()) {
    for (let position = 0; position < 3; position++) {
      const [term, value] = [atom[position] as Term, facts[index]?.[position] as Term];
      if (isVariable(term)) bindings[term] ??= value;
      if (resolve(term, bindings) !== value) return undefined;
    }
  }
  return bindings;
}

function editOf(rule: Edit, bindings: Bindings, situation: Situation): Edit | undefined {
  const add = rule.add && substitute(rule.add, bindings);
  if (add && (!isIri(add[0]) || isLiteral(add[1]) || situation.has(add))) return undefined;
  return { add, delete: rule.delete && substitute(rule.delete, bindings) };
}
