import { conjuncts, type Formula } from "../logic/formula.ts";
import { FALSE, TRUE } from "../logic/term.ts";
import { type Bgp, bgp, call, type Expression, filter, type Pattern, union } from "../sparql/algebra.ts";
import { type Branch, splitOnConstants, unsplit } from "./branches.ts";
import { type ChaseOptions, chase, type Obligation } from "./chase.ts";

export interface Rewriting {
  /** Has the solutions of the original that pass the integrated constraints, each once. */
  readonly pattern: Pattern;
  /** None if the pattern contradicts the constraints. */
  readonly branches: readonly Branch[];
  readonly remaining: readonly Obligation[];
}

/** Integrates constraints into a basic graph pattern, as one factored query or, with `split`, as a union. */
export function rewrite({ triples, filters }: Bgp, options: ChaseOptions & { readonly split: boolean }): Rewriting {
  const { condition, remaining } = chase(triples, options);
  const branches = options.split ? splitOnConstants(triples, condition, options) : unsplit(triples, condition);
  const [only] = branches;
  if (only && branches.length === 1 && Object.keys(only.constants).length === 0) {
    return { pattern: bgp(triples, [...filters, ...toFilters(only.condition)]), branches, remaining };
  }
  return { pattern: filter(union(branches.map(toPattern)), filters), branches, remaining };
}

function toPattern({ triples, constants, condition }: Branch): Pattern {
  return Object.entries(constants).reduce<Pattern>(
    (input, [variable, expression]) => ({ type: "extend", input, variable, expression }),
    bgp(triples, toFilters(condition)),
  );
}

const toFilters = (condition: Formula): Expression[] => conjuncts(condition).map(toExpression);

/** The chase's atoms go under EXISTS, not into the join, so that a row with two witnesses is still one row. */
function toExpression(formula: Formula): Expression {
  switch (formula.type) {
    case "same":
      return call("SAMETERM", formula.left, formula.right);
    case "not":
      return call("!", toExpression(formula.part));
    case "exists":
      return { type: "exists", pattern: bgp(formula.atoms, toFilters(formula.where)) };
    case "and":
      return formula.parts.length > 0 ? call("&&", ...formula.parts.map(toExpression)) : TRUE;
    case "or":
      return formula.parts.length > 0 ? call("||", ...formula.parts.map(toExpression)) : FALSE;
  }
}
