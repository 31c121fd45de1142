import { substitute, type Triple, triple } from "../../logic/atom.ts";
import type { Term, Variable } from "../../logic/term.ts";
import type { CorrectionRule } from "../rule.ts";
import type { Trait } from "../traits.ts";

/** One step of refinement. `value` may be another variable of the violation. */
export type Condition = { readonly of: Variable } & (
  | { readonly type: "is"; readonly value: Term }
  | { readonly type: "has"; readonly property: Term; readonly value?: Term }
  | { readonly type: "order"; readonly pair: readonly [Variable, Variable] }
  | { readonly type: "lacks"; readonly property: Term }
  | { readonly type: "trait"; readonly property?: Term; readonly trait: Trait }
);

/** The rule with these conditions added. */
export function withConditions(rule: CorrectionRule, conditions: readonly Condition[]): CorrectionRule {
  const [context, lacks, traits] = [[...rule.context], [...(rule.lacks ?? [])], [...(rule.traits ?? [])]];
  const before = conditions.flatMap((condition) => (condition.type === "order" ? [condition.pair] : []));
  const fixed: Record<Variable, Term> = {};
  for (const condition of conditions) {
    const { of } = condition;
    const fresh = `?x${context.length > 0 ? context.length + 1 : ""}`;
    if (condition.type === "is") fixed[of] = condition.value;
    else if (condition.type === "lacks") lacks.push([of, condition.property]);
    else if (condition.type === "has") context.push(triple(of, condition.property, condition.value ?? fresh));
    else if (condition.type === "trait") {
      if (condition.property) context.push(triple(of, condition.property, fresh));
      traits.push([condition.property ? fresh : of, ...condition.trait]);
    }
  }
  // Twice, since a variable may stand for one that stands for a constant.
  const fix = <T extends readonly Term[]>(terms: T): T => substitute(substitute(terms, fixed), fixed);
  const name = (variable: Variable): Term => fix([variable] as const)[0];
  const kept = traits.map(([of, ...trait]) => [name(of), ...trait] as const).filter(([of]) => of[0] === "?");
  const isNews = (atom: Triple): boolean => !rule.violation.some((own) => fix(own).join() === atom.join());
  const fixEdit = (atom: Triple | undefined): Triple | undefined => atom && fix(atom);
  return {
    ...rule,
    ...{ violation: rule.violation.map(fix), context: context.map(fix).filter(isNews) },
    ...{ add: fixEdit(rule.add), delete: fixEdit(rule.delete) },
    lacks: lacks.length > 0 ? lacks.map(fix) : undefined,
    before: before.length > 0 ? before.map(fix) : undefined,
    traits: kept.length > 0 ? kept : undefined,
    respell: rule.respell && { ...rule.respell, from: name(rule.respell.from) },
  };
}
