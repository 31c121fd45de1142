import { call } from "../../logic/algebra.ts";
import { type Bindings, resolve, substitute, triple, variablesOf } from "../../logic/atom.ts";
import type { Constraint, Equality, Head } from "../../logic/constraint.ts";
import { isLiteral, isVariable, RDF_TYPE, type Variable } from "../../logic/term.ts";
import { replace } from "../../sparql/traverse.ts";
import { type Clause, Unsupported } from "./clauses.ts";
import { renaming, solve, substituteAll, X } from "./conjunctions.ts";

const MAX_BODY_ATOMS = 32;
const MAX_HEAD_ATOMS = 64;

type Form = Pick<Constraint, "body" | "heads">;

/** Substitutes a clause's equalities away. One that nothing can violate gives no constraint. */
export function normalise(clause: Clause): Form[] {
  const given = solve(clause.given);
  if (!given) return [];
  const body = substituteAll(clause.body, given);
  if (body.some(([, subject]) => isLiteral(subject))) return [];
  const bound = new Set([X, ...variablesOf(body)]);
  const heads = clause.heads.flatMap((head) => settle(rewrite(head, given), bound));
  if (heads.some(({ atoms, equalities, tests = [] }) => atoms.length + equalities.length + tests.length === 0))
    return [];
  if (body.length > MAX_BODY_ATOMS || heads.some(({ atoms }) => atoms.length > MAX_HEAD_ATOMS)) {
    throw new Unsupported(`an axiom with over ${MAX_BODY_ATOMS} atoms in a body or ${MAX_HEAD_ATOMS} in a head`);
  }
  const unbound = !given[X] && !variablesOf(body).includes(X);
  return (unbound ? ofEverything(heads) : [{ body, heads }]).map(rename);
}

/** What must hold of every individual is checked on every fact that mentions one. Classes and literals are none. */
function ofEverything(heads: readonly Head[]): Form[] {
  const noIndividual: Head[] = [
    { atoms: [], equalities: [["?P", RDF_TYPE]] },
    { atoms: [], equalities: [], tests: [call("ISLITERAL", X)] },
  ];
  return [
    { body: [triple(X, "?P", "?O")], heads },
    { body: [triple("?S", "?P", X)], heads: [...heads, ...noIndividual] },
  ];
}

/** Puts constants in place of the existential variables that equal them. A head that cannot hold is left out. */
function settle(head: Head, bound: ReadonlySet<Variable>): Head[] {
  const isOpen = (pair: Equality): boolean => pair.some((term) => bound.has(term));
  const solved = solve(head.equalities.filter((pair) => !isOpen(pair)));
  if (!solved) return [];
  const settled = rewrite({ ...head, equalities: head.equalities.filter(isOpen) }, solved);
  return settled.atoms.some(([, subject]) => isLiteral(subject)) ? [] : [settled];
}

function rewrite({ atoms, equalities, tests = [] }: Head, bindings: Bindings): Head {
  const rewritten = tests.map((test) =>
    replace(test, (part) => (typeof part === "string" && isVariable(part) ? resolve(part, bindings) : undefined)),
  );
  return {
    atoms: substituteAll(atoms, bindings),
    equalities: equalities.map((pair) => substitute(pair, bindings)),
    ...(tests.length > 0 && { tests: rewritten }),
  };
}

function rename({ body, heads }: Form): Form {
  const names = renaming([[X], ...[...body, ...heads.flatMap(({ atoms }) => atoms)].map((atom) => atom.slice(1))]);
  return { body: substituteAll(body, names), heads: heads.map((head) => rewrite(head, names)) };
}
