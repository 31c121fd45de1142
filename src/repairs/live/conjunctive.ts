import type { Pattern, Query, Select } from "../../logic/algebra.ts";
import { Problem } from "../../logic/problem.ts";
import { aggregatesOf, descendants, expressionsOf, isVolatile, partsOf, variablesIn } from "../../sparql/traverse.ts";

const FORMS: Partial<Record<Pattern["type"], string>> = {
  leftJoin: "OPTIONAL",
  minus: "MINUS",
  union: "UNION, or a path with |",
  closure: "a path with *, + or ?",
  select: "a subquery",
  graph: "GRAPH (FROM can choose the graph)",
  service: "SERVICE",
};

/**
 * The solutions that a conjunctive query asks for, each once; any other query is refused in the name of `who`. Each
 * solution of its pattern is then one match of all its triples, and no further fact can take it away.
 */
export function conjunctive({ form, select }: Query, who: string): Select {
  const refuse = (what: string): never => {
    const forms = "SELECT or ASK over triple patterns, with FILTER, VALUES and BIND";
    throw new Problem("unsupported", `${who} takes conjunctive queries, and this one has ${what}. Use ${forms}.`);
  };
  if (form.type !== "select" && form.type !== "ask") refuse(`the form ${form.type.toUpperCase()}`);
  if (select.groupBy.length > 0) refuse("GROUP BY");
  for (const { name } of aggregatesOf(select)) refuse(`the aggregate ${name}`);
  if (select.having.length > 0) refuse("HAVING");
  for (const pattern of descendants(select)) {
    // A DLGP query that equates two constants is the union of nothing.
    const isPlain = pattern === select || (pattern.type === "union" && pattern.parts.length === 0);
    if (FORMS[pattern.type] && !isPlain) refuse(FORMS[pattern.type] as string);
    for (const part of expressionsOf(pattern).flatMap(partsOf).toReversed()) {
      if (typeof part === "string") continue;
      if (part.type === "exists") refuse("EXISTS or NOT EXISTS");
      else if (isVolatile(part)) refuse(`${part.name}(), which has no fixed value`);
    }
  }
  if (form.type === "ask")
    return { ...select, variables: [], orderBy: [], distinct: true, limit: Math.min(select.limit ?? 1, 1) };
  const unselected = select.orderBy
    .flatMap(({ expression }) => variablesIn(expression))
    .find((variable) => !select.variables.includes(variable));
  if (unselected) {
    const cause = "an answer may owe its place to a value that only some repairs have";
    throw new Problem("unsupported", `${who} cannot ORDER BY ${unselected} unless it is selected: ${cause}.`);
  }
  return { ...select, distinct: true };
}
