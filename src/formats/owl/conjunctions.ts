import { type Bindings, resolve, substitute, type Triple, variablesOf } from "../../logic/atom.ts";
import type { Equality } from "../../logic/constraint.ts";
import { distinctAtoms } from "../../logic/formula.ts";
import { isVariable, type Term, type Variable } from "../../logic/term.ts";
import { atomOf, type Role } from "./syntax.ts";

/** The individual that an inclusion speaks of. */
export const X: Variable = "?X";
export const Y: Variable = "?Y";

/** `X`, `Y`, `Z`, `Z2` and so on. */
const nthVariable = (index: number): Variable => [X, Y, "?Z"][index] ?? `?Z${index - 1}`;

/** The atoms that lead along `chain`, and the variable that they end at. They start at `X`. */
export function follow(chain: readonly Role[]): { atoms: Triple[]; end: Variable } {
  const atoms = chain.map((role, index) => atomOf(role, nthVariable(index), nthVariable(index + 1)));
  return { atoms, end: nthVariable(chain.length) };
}

/** Solves equalities between a term and a constant. Two different constants are never equal. */
export function solve(equalities: readonly Equality[]): Bindings | undefined {
  const bindings: Record<Variable, Term> = {};
  for (const [term, constant] of equalities) {
    const value = resolve(term, bindings);
    if (isVariable(value)) bindings[value] = constant;
    else if (value !== constant) return undefined;
  }
  return bindings;
}

/** Renames variables in their order, so that equal rules are spelt alike and read well. */
export function renaming(atoms: readonly (readonly Term[])[]): Bindings {
  return Object.fromEntries(variablesOf(atoms).map((variable, index) => [variable, nthVariable(index)]));
}

export const substituteAll = (atoms: readonly Triple[], bindings: Bindings): Triple[] =>
  distinctAtoms(atoms.map((atom) => substitute(atom, bindings)));

/** Each way to take one item of every list, the first items first. It stops after `limit` ways. */
export function product<T>(lists: readonly (readonly T[])[], limit: number): T[][] {
  const count = Math.min(limit, lists.some(({ length }) => length === 0) ? 0 : combinations(lists));
  return Array.from({ length: count }, (_, index) => {
    let rest = index;
    return lists.map((list) => {
      const item = list[rest % list.length] as T;
      rest = Math.floor(rest / list.length);
      return item;
    });
  });
}

export const combinations = (lists: readonly (readonly unknown[])[]): number =>
  lists.reduce((count, { length }) => count * length, 1);
