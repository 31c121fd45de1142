import type { Call, Expression, Pattern } from "../../../logic/algebra.ts";
import { datatypeOf, FALSE, isIri, isVariable, TRUE, textOf, XSD } from "../../../logic/term.ts";
import { hasExists, isRepeatable, partsOf, variablesIn } from "../../../sparql/traverse.ts";
import { KINDS } from "../tables.ts";
import { type Column, giveUp, type Statement, UNBOUND } from "./relation.ts";

// SQL's NULL stands for SPARQL's error: AND, OR, NOT and WHERE treat the two alike.

/** What a condition can see. */
export interface Sight {
  readonly statement: Statement;
  column(variable: string): Column | undefined;
  exists(pattern: Pattern): string;
  /** A query for the ids that a variable may have here. */
  domain(variable: string): string | undefined;
}

const KIND_TESTS: Record<string, number> = {
  ISIRI: KINDS.iri,
  ISURI: KINDS.iri,
  ISBLANK: KINDS.blank,
  ISLITERAL: KINDS.literal,
};
const COMPARISONS = ["=", "!=", "<", "<=", ">", ">="];
const CONNECTIVES = ["!", "&&", "||", "COALESCE"];

export function conditionOf(expression: Expression, sight: Sight): string {
  if (expression === TRUE || expression === FALSE) return textOf(expression);
  if (typeof expression === "string") return byValue(expression, sight);
  if (expression.type === "exists") return sight.exists(expression.pattern);
  if (expression.type === "aggregate") return giveUp();
  const { name, args } = expression;
  if (!CONNECTIVES.includes(name)) return byIdentity(expression, sight) ?? byValue(expression, sight);
  if (isAboutOneValue(expression, sight)) return byValue(expression, sight);
  if (name === "COALESCE" && !args.every(isBoolean)) return giveUp();
  const parts = args.map((arg) => conditionOf(arg, sight));
  if (name === "COALESCE") return `COALESCE(${[...parts, "NULL"].join(", ")})`;
  return name === "!" ? `(NOT ${parts[0]})` : `(${parts.join(name === "&&" ? " AND " : " OR ")})`;
}

/** COALESCE passes on a value that has no truth, where its translation would go on to the next. */
function isBoolean(expression: Expression): boolean {
  if (typeof expression === "string") return expression === TRUE || expression === FALSE;
  if (expression.type !== "call") return expression.type === "exists";
  const { name, args } = expression;
  if (name === "COALESCE") return args.every(isBoolean);
  return [...CONNECTIVES, ...COMPARISONS].includes(name) || /^(IS\w+|SAMETERM|BOUND|(NOT )?IN|REGEX)$/.test(name);
}

/** Such a condition is decided in one go, and not part by part. */
function isAboutOneValue(expression: Call, sight: Sight): boolean {
  const needsValue = (part: Expression): boolean =>
    typeof part === "object" && part.type === "call" && !CONNECTIVES.includes(part.name) && !byIdentity(part, sight);
  return !hasExists(expression) && new Set(variablesIn(expression)).size === 1 && partsOf(expression).some(needsValue);
}

/** The conditions that ids and counts decide. */
function byIdentity({ name, args }: Call, sight: Sight): string | undefined {
  const terms = args.filter((arg) => typeof arg === "string");
  if (terms.length < args.length) return undefined;
  const columns = terms.map(
    (term): Column => (isVariable(term) ? (sight.column(term) ?? UNBOUND) : { sql: "", isNode: isIri(term) }),
  );
  const ids = (): string[] => terms.map((term, at) => columns[at]?.sql || String(sight.statement.idOf(term)));
  const [first, ...others] = columns;
  if (!first) return undefined;
  if (name === "BOUND") return `(${ids()[0]} IS NOT NULL)`;
  if (columns.some(({ isCount }) => isCount)) {
    const numbers = terms.map((term, at) => (columns[at]?.isCount ? columns[at].sql : smallInteger(term)));
    return COMPARISONS.includes(name) && !numbers.includes(undefined) ? `(${numbers.join(` ${name} `)})` : undefined;
  }
  if (name in KIND_TESTS) return `(${ids()[0]} & 3 = ${KIND_TESTS[name]})`;
  if (name === "SAMETERM") return `(${ids().join(" = ")})`;
  if (!first.isNode && !others.every(({ isNode }) => isNode)) return undefined;
  if (name === "=" || name === "!=") return `(${ids().join(` ${name} `)})`;
  if ((name !== "IN" && name !== "NOT IN") || others.length === 0) return undefined;
  return `(${ids()[0]} ${name} (${ids().slice(1).join(", ")}))`;
}

const smallInteger = (term: string): string | undefined =>
  datatypeOf(term) === `${XSD}integer` && /^\d{1,15}$/.test(textOf(term)) ? textOf(term) : undefined;

/** Any other condition on one term is decided by the evaluator, once for each term. So the two cannot disagree. */
function byValue(condition: Expression, { statement, column, domain }: Sight): string {
  const [variable = "", other] = new Set(variablesIn(condition));
  const [found, ids] = [column(variable), domain(variable)];
  const isPure = isRepeatable({ type: "bgp", triples: [], filters: [condition] }) && !hasExists(condition);
  if (other || !found || found.mayBeUnbound || found.isCount || !ids || !isPure) return giveUp();
  const table = statement.name();
  statement.tests.push({ table, condition, variable, domain: statement.whole(ids) });
  const among = (verdict: string): string => `${found.sql} IN (SELECT id FROM ${table} WHERE ${verdict})`;
  return `(CASE WHEN ${among("holds")} THEN true WHEN ${among("NOT holds")} THEN false END)`;
}
