import type { Dataset, Expression, Filters, Path, Pattern, Query, Select, Values } from "../logic/algebra.ts";
import { writeTerm } from "../logic/n-triples.ts";
import { literal } from "../logic/term.ts";
import { inScope } from "./traverse.ts";

/** Writes a query that has the solutions of `query.select`: an ASK if that is its form, else a SELECT. */
export function printQuery({ form, select, dataset, base }: Query): string {
  const prologue = base ? `BASE <${base}>\n` : "";
  if (form.type !== "ask") return prologue + printSelect(select, dataset);
  const plain = select.groupBy.length + select.having.length + select.offset === 0 && select.limit === undefined;
  return `${prologue}ASK${printDataset(dataset)} ${group(plain ? select.where : select)}`;
}

function printSelect(select: Select, dataset?: Dataset): string {
  const { groupBy, having, orderBy, limit, offset, values } = select;
  const keys = groupBy.map(({ expression, variable }) =>
    expression === variable ? variable : `(${printExpression(expression)}${variable ? ` AS ${variable}` : ""})`,
  );
  const order = orderBy.map((key) => `${key.descending ? "DESC" : "ASC"}(${printExpression(key.expression)})`);
  return [
    `SELECT ${select.distinct ? "DISTINCT " : ""}${printProjection(select)}${printDataset(dataset)} WHERE ${group(select.where)}`,
    keys.length > 0 && `GROUP BY ${keys.join(" ")}`,
    having.length > 0 && `HAVING ${having.map((condition) => `(${printExpression(condition)})`).join(" ")}`,
    order.length > 0 && `ORDER BY ${order.join(" ")}`,
    limit !== undefined && `LIMIT ${limit}`,
    offset > 0 && `OFFSET ${offset}`,
    values && printValues(values),
  ]
    .filter(Boolean)
    .join("\n");
}

function printProjection({ variables, assignments, where }: Select): string {
  if (variables.length === 0) {
    // SPARQL cannot select no variable, and `*` would show the hidden ones.
    const longest = inScope(where).reduce((a, b) => (b.length > a.length ? b : a), "?_");
    return `(1 AS ${longest}_row)`;
  }
  return variables
    .map((variable) => {
      const assigned = assignments.find((assignment) => assignment.variable === variable);
      return assigned ? `(${printExpression(assigned.expression)} AS ${variable})` : variable;
    })
    .join(" ");
}

const printDataset = (dataset?: Dataset): string =>
  [...(dataset?.default ?? []), ...(dataset?.named ?? []).map((name) => `NAMED ${name}`)]
    .map((name) => ` FROM ${name}`)
    .join("");

const braces = (lines: readonly string[]): string =>
  lines.length === 0 ? "{}" : `{\n  ${lines.join("\n").replaceAll("\n", "\n  ")}\n}`;

function group(pattern: Pattern): string {
  if (pattern.type === "select") return braces([printSelect(pattern)]);
  if (pattern.type === "filter") return braces([...elements(pattern.input), ...printFilters(pattern.filters)]);
  return braces(elements(pattern));
}

/** The start of a group whose value so far is `pattern`, with no filter that would reach over the rest. */
function elements(pattern: Pattern): string[] {
  switch (pattern.type) {
    case "join":
      return pattern.parts.flatMap((part, index) => (index === 0 ? elements(part) : operand(part)));
    case "leftJoin":
      return [
        ...elements(pattern.left),
        `OPTIONAL ${braces([...elements(pattern.right), ...printFilters(pattern.filters)])}`,
      ];
    case "minus":
      return [...elements(pattern.left), `MINUS ${group(pattern.right)}`];
    case "extend":
      return [...elements(pattern.input), `BIND(${printExpression(pattern.expression)} AS ${pattern.variable})`];
    default:
      return operand(pattern);
  }
}

/** Elements that join `pattern` with whatever stands before them. */
function operand(pattern: Pattern): string[] {
  switch (pattern.type) {
    case "bgp": {
      const triples = pattern.triples.map(([p, s, o]) => `${writeTerm(s)} ${writeTerm(p)} ${writeTerm(o)} .`);
      return [...triples, ...printFilters(pattern.filters)];
    }
    case "closure":
      return [`${writeTerm(pattern.subject)} ${printPath(pattern.path)} ${writeTerm(pattern.object)} .`];
    case "values":
      return [printValues(pattern)];
    case "union":
      return [pattern.parts.length > 0 ? pattern.parts.map(group).join(" UNION ") : "{ FILTER(false) }"];
    case "graph":
      return [`GRAPH ${pattern.name} ${group(pattern.input)}`];
    case "service":
      return [`SERVICE ${pattern.silent ? "SILENT " : ""}${pattern.name} ${group(pattern.input)}`];
    default:
      return [group(pattern)];
  }
}

const printFilters = (filters: Filters): string[] =>
  filters.map((condition) => {
    const text = printExpression(condition);
    const tested =
      typeof condition === "object" && condition.type === "call" && condition.name === "!"
        ? condition.args[0]
        : condition;
    return typeof tested === "object" && tested.type === "exists" ? `FILTER ${text}` : `FILTER(${text})`;
  });

function printValues({ variables, rows }: Values): string {
  const list = (items: readonly string[]): string => (items.length === 1 ? items.join("") : `(${items.join(" ")})`);
  const data = rows.map((row) => list(variables.map((variable) => writeTerm(row[variable] ?? "UNDEF"))));
  return `VALUES ${list(variables)} { ${data.join(" ")} }`;
}

export function printPath(path: Path): string {
  const inner = (part: Path): string => (part.type === "link" ? part.predicate : `(${printPath(part)})`);
  if (path.type === "link") return path.predicate;
  if (path.type === "!") return `!(${path.excluded.join("|")})`;
  if ("parts" in path) return path.parts.map(inner).join(path.type);
  return path.type === "^" ? `^${inner(path.path)}` : inner(path.path) + path.type;
}

const isOperator = (name: string): boolean => /^([-+*/!=<>]|[<>!]=|&&|\|\||(NOT )?IN)$/.test(name);

export function printExpression(expression: Expression): string {
  if (typeof expression === "string") return writeTerm(expression);
  if (expression.type === "exists") return `EXISTS ${group(expression.pattern)}`;
  const { name, args } = expression;
  const distinct = expression.distinct ? "DISTINCT " : "";
  if (expression.type === "aggregate") {
    const separator =
      expression.separator === undefined ? "" : `; SEPARATOR=${writeTerm(literal(expression.separator))}`;
    return `${name}(${distinct}${args.map(printExpression).join("") || "*"}${separator})`;
  }
  if (!isOperator(name)) return `${name}(${distinct}${args.map(printExpression).join(", ")})`;
  const [first, ...rest] = args.map((arg) =>
    typeof arg !== "string" && arg.type === "call" && isOperator(arg.name)
      ? `(${printExpression(arg)})`
      : printExpression(arg),
  );
  if (name.endsWith("IN")) return `${first} ${name} (${rest.join(", ")})`;
  if (rest.length > 0) return [first, ...rest].join(` ${name} `);
  return name === "!" && first?.startsWith("EXISTS ") ? `NOT ${first}` : name + first;
}
