import { call, type Expression } from "../logic/algebra.ts";
import { chunks } from "../logic/lists.ts";

// Engines recurse on operands, and a few thousand overflow Oxigraph's stack for good. So long lists are cut into groups.

const MAX_OPERANDS = 24;
const MAX_LISTED = 500;

/** COALESCE keeps an engine from making one list of them again, and passes errors on. */
const apart = (group: Expression): Expression => call("COALESCE", group);

/** One or more operands of an associative operator. */
export function chain(operator: string, operands: readonly Expression[]): Expression {
  if (operands.length === 1) return operands[0] as Expression;
  if (operands.length <= MAX_OPERANDS) return call(operator, ...operands);
  const groups = chunks(operands, MAX_OPERANDS).map((group) => apart(chain(operator, group)));
  return chain(operator, groups);
}

/** How often `membership` writes its needle. */
export const groupsOf = (list: readonly unknown[]): number => Math.max(1, Math.ceil(list.length / MAX_LISTED));

export function membership(name: "IN" | "NOT IN", needle: Expression, list: readonly Expression[]): Expression {
  if (groupsOf(list) === 1) return call(name, needle, ...list);
  const groups = chunks(list, MAX_LISTED).map((group) => apart(call(name, needle, ...group)));
  return chain(name === "IN" ? "||" : "&&", groups);
}
