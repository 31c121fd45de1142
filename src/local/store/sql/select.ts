import type { Aggregate, Expression, Select } from "../../../logic/algebra.ts";
import { isVariable, type Variable } from "../../../logic/term.ts";
import { aggregatesOf, isGrouped, replace } from "../../../sparql/traverse.ts";
import { conditionOf } from "./conditions.ts";
import { type Column, type Columns, giveUp, type Relation, type Statement, selectFrom, UNBOUND } from "./relation.ts";

/** A query's modifiers, as far as they count and compare identities. Order is a matter of values, and so is not here. */
export function selected(query: Select, solutions: Relation, statement: Statement): Relation {
  const { variables, distinct, offset, limit } = query;
  if (query.orderBy.length > 0 || query.values || (query.having.length > 0 && !isGrouped(query))) return giveUp();
  const aggregates: readonly Expression[] = aggregatesOf(query);
  const overColumns = (expression: Expression): Expression =>
    replace(expression, (part) => (aggregates.includes(part) ? countName(aggregates.indexOf(part)) : undefined));

  const rows = isGrouped(query) ? grouped(query, solutions, statement) : solutions;
  const sight = { statement, column: (name: Variable) => rows.columns.get(name), domain: giveUp, exists: giveUp };
  const where = [...rows.where, ...query.having.map((condition) => conditionOf(overColumns(condition), sight))];
  const columns = new Map(rows.columns);
  for (const { variable, expression } of query.assignments)
    columns.set(variable, copyOf(overColumns(expression), columns));

  const shown = variables.map((variable) => [variable, columns.get(variable) ?? UNBOUND] as const);
  const all = selectFrom(
    { ...rows, where },
    shown.map(([, column]) => column),
    distinct ? "SELECT DISTINCT" : "SELECT",
  );
  if (offset === 0 && limit === undefined) return statement.over(all, shown);
  // Threads finish in any order, and pages need one.
  const order = statement.hasProduct && offset === 0 ? "" : " ORDER BY ALL";
  const count = (rows: number): number => Math.min(rows, Number.MAX_SAFE_INTEGER);
  return statement.over(
    `${all}${order}${limit === undefined ? "" : ` LIMIT ${count(limit)}`} OFFSET ${count(offset)}`,
    shown,
  );
}

const countName = (index: number): Variable => `?count ${index}`;

const copyOf = (expression: Expression, columns: Columns): Column =>
  typeof expression === "string" && isVariable(expression) ? (columns.get(expression) ?? UNBOUND) : giveUp();

function grouped(query: Select, solutions: Relation, statement: Statement): Relation {
  const keys = query.groupBy.map(
    ({ expression, variable }, at) => [variable ?? `?key ${at}`, copyOf(expression, solutions.columns)] as const,
  );
  const counts = aggregatesOf(query).map((each, at) => [countName(at), countOf(each, solutions.columns)] as const);
  const columns = [...keys, ...counts];
  const groupBy = keys.length > 0 ? ` GROUP BY ${keys.map((_, at) => at + 1)}` : "";
  return statement.over(
    selectFrom(
      solutions,
      columns.map(([, column]) => column),
    ) + groupBy,
    columns,
  );
}

function countOf({ name, distinct, args: [argument] }: Aggregate, columns: Columns): Column {
  if (name !== "COUNT" || (distinct && !argument)) return giveUp();
  return {
    sql: `count(${distinct ? "DISTINCT " : ""}${argument ? copyOf(argument, columns).sql : "*"})`,
    isCount: true,
  };
}
