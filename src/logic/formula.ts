import type { Expression } from "./algebra.ts";
import { type Bindings, resolve, substitute, type Triple } from "./atom.ts";
import { hasHomomorphism } from "./homomorphism.ts";
import { withoutCovered } from "./lists.ts";
import { mapTerms } from "./rename.ts";
import { isLiteral, isVariable, type Term, type Variable } from "./term.ts";

/**
 * A first-order condition on the facts. Build one with the functions below: they simplify as they go.
 * A variable that `exists` binds is bound nowhere else.
 */
export type Formula =
  | { readonly type: "and"; readonly parts: readonly Formula[] }
  | { readonly type: "or"; readonly parts: readonly Formula[] }
  | { readonly type: "not"; readonly part: Formula }
  | { readonly type: "same"; readonly left: Term; readonly right: Term }
  | { readonly type: "test"; readonly expression: Expression }
  | Exists;

interface Exists {
  readonly type: "exists";
  readonly variables: readonly Variable[];
  readonly atoms: readonly Triple[];
  readonly where: Formula;
}

export const ALWAYS: Formula = { type: "and", parts: [] };
export const NEVER: Formula = { type: "or", parts: [] };

export const isNever = (formula: Formula): boolean => formula.type === "or" && formula.parts.length === 0;

export const conjuncts = (formula: Formula): readonly Formula[] => (formula.type === "and" ? formula.parts : [formula]);

export function same(left: Term, right: Term): Formula {
  if (left === right) return ALWAYS;
  if (!isVariable(left)) return isVariable(right) ? same(right, left) : NEVER;
  return isVariable(right) && right < left ? same(right, left) : { type: "same", left, right };
}

/** True where SPARQL's FILTER would be, and otherwise false: never an error. */
export const test = (expression: Expression): Formula => ({ type: "test", expression });

export function not(formula: Formula): Formula {
  if (formula.type === "not") return formula.part;
  if (formula.type === "and" || formula.type === "or") {
    return { type: formula.type === "and" ? "or" : "and", parts: formula.parts.map(not) };
  }
  return { type: "not", part: formula };
}

/** Drops parts that others imply, and finds contradictions between two parts. */
export function and(formulas: readonly Formula[]): Formula {
  const all = formulas.flatMap(conjuncts);
  if (all.some(isNever)) return NEVER;
  const parts = withoutCovered(all, implies);
  if (parts.some((a) => parts.some((b) => a !== b && implies(a, not(b))))) return NEVER;
  return parts.length === 1 && parts[0] ? parts[0] : { type: "and", parts };
}

/** Drops parts that are contained in others. */
export function or(formulas: readonly Formula[]): Formula {
  return not(and(formulas.map(not)));
}

export function exists(variables: readonly Variable[], atoms: readonly Triple[], where: Formula = ALWAYS): Formula {
  if (isNever(where) || atoms.some(isImpossible)) return NEVER;
  if (atoms.length === 0) return where;
  // ∃x (A ∧ ∃y B) is ∃x,y (A ∧ B): this is how the chase's atoms come to stand side by side.
  const inner = conjuncts(where).filter((part) => part.type === "exists");
  if (inner.length === 0) return { type: "exists", variables, atoms, where };
  return exists(
    [...variables, ...inner.flatMap((part) => part.variables)],
    distinctAtoms([...atoms, ...inner.flatMap((part) => part.atoms)]),
    and([...conjuncts(where).filter((part) => part.type !== "exists"), ...inner.map((part) => part.where)]),
  );
}

export const isImpossible = (atom: Triple): boolean => isLiteral(atom[0]) || (atom.length === 3 && isLiteral(atom[1]));

export const distinctAtoms = (atoms: readonly Triple[]): Triple[] => [
  ...new Map(atoms.map((atom) => [JSON.stringify(atom), atom])).values(),
];

/** Query containment: true only if `a` implies `b`, though not whenever it does. */
export function implies(a: Formula, b: Formula): boolean {
  if (b.type === "and") return b.parts.every((part) => implies(a, part));
  if (a.type === "or") return a.parts.every((part) => implies(part, b));
  if (a.type === "and" && a.parts.some((part) => implies(part, b))) return true;
  if (b.type === "or") return b.parts.some((part) => implies(a, part));
  if (a.type === "not" && b.type === "not") return implies(b.part, a.part);
  if (a.type === "same" && b.type === "same") return a.left === b.left && a.right === b.right;
  if (a.type === "test" && b.type === "test") return JSON.stringify(a) === JSON.stringify(b);
  if (a.type !== "exists" || b.type !== "exists") return false;
  return hasHomomorphism(b.atoms, a.atoms, b.variables, (mapping) => implies(a.where, instantiate(b.where, mapping)));
}

/** Replaces free variables. It folds equalities, but leaves the costlier simplifications to the caller. */
export function instantiate(formula: Formula, bindings: Bindings): Formula {
  switch (formula.type) {
    case "same":
      return same(resolve(formula.left, bindings), resolve(formula.right, bindings));
    case "test":
      return mapTerms(formula, (term) => resolve(term, bindings));
    case "not":
      return not(instantiate(formula.part, bindings));
    case "exists": {
      const atoms = formula.atoms.map((atom) => substitute(atom, bindings));
      return { ...formula, atoms, where: instantiate(formula.where, bindings) };
    }
    default:
      return { ...formula, parts: formula.parts.map((part) => instantiate(part, bindings)) };
  }
}
