import { type Call, call, type Expression, type Filters, type Pattern } from "../logic/algebra.ts";
import {
  boolean,
  datatypeOf,
  FALSE,
  iri,
  isBlank,
  isLiteral,
  isVariable,
  literal,
  RDF,
  type Term,
  TRUE,
  textOf,
  XSD,
} from "../logic/term.ts";
import { isVolatile, replace } from "../sparql/traverse.ts";
import type { Federation } from "./federation.ts";
import { column } from "./oxigraph.ts";
import type { Table } from "./tables.ts";

/** One value a row; undefined for an error or an unbound variable. */
export type Column = readonly (Term | undefined)[];

export interface Calculator extends Pick<Federation, "oxigraph" | "tables"> {
  /** For each row, whether the pattern has a solution. */
  readonly exists?: (pattern: Pattern, rows: Table) => Promise<readonly boolean[]>;
}

type Accessor = (...args: (Term | undefined)[]) => Term | undefined;

/**
 * Oxigraph turns 01 and "1"^^xsd:int into 1. These few forms show or pass on a term as it is, so they are done here.
 * Every other one goes to Oxigraph.
 */
const ACCESSORS: Record<string, Accessor> = {
  BOUND: (term) => boolean(term !== undefined),
  SAMETERM: (a, b) => a && b && boolean(a === b),
  STR: (term) => (term && !isBlank(term) ? literal(textOf(term)) : undefined),
  DATATYPE: (term) => term && declaredType(term),
  COALESCE: (...terms) => terms.find((term) => term !== undefined),
  IF: (condition, yes, no) => condition && (condition === TRUE ? yes : no),
};

function declaredType(term: Term): Term | undefined {
  if (!isLiteral(term)) return undefined;
  const plain = term.endsWith('"') ? `${XSD}string` : `${RDF}langString`;
  return iri(datatypeOf(term) ?? plain);
}

export async function valuesOf(expression: Expression, rows: Table, calculator: Calculator): Promise<Column> {
  if (typeof expression === "string") return rows.map((row) => (isVariable(expression) ? row[expression] : expression));
  if (expression.type === "aggregate") throw new Error("An aggregate outlived its grouping.");
  if (expression.type === "exists") {
    if (!calculator.exists) throw new Error("EXISTS was pushed into a triple pattern.");
    return (await calculator.exists(expression.pattern, rows)).map(boolean);
  }
  const accessor = ACCESSORS[expression.name];
  if (!accessor) return compute(expression, rows, calculator);
  const args = await Promise.all(
    expression.args.map((arg, index) =>
      (expression.name === "IF" && index === 0 ? truthOf : valuesOf)(arg, rows, calculator),
    ),
  );
  return rows.map((_, index) => accessor(...args.map((values) => values[index])));
}

/** The effective boolean value. Oxigraph is spared what is a boolean already, so EXISTS alone never starts it. */
async function truthOf(expression: Expression, rows: Table, calculator: Calculator): Promise<Column> {
  const negated =
    typeof expression !== "string" && expression.type === "call" && expression.name === "!" && expression.args[0];
  if (negated) return (await truthOf(negated, rows, calculator)).map((value) => value && boolean(value === FALSE));
  const values = await valuesOf(expression, rows, calculator);
  if (values.every((value) => value === undefined || value === TRUE || value === FALSE)) return values;
  const table = values.map((value) => (value === undefined ? {} : { "?value": value }));
  return compute(call("!", call("!", "?value")), table as Table, calculator);
}

/** Has Oxigraph compute the expression once for each distinct combination of its inputs. */
async function compute(expression: Call, rows: Table, calculator: Calculator): Promise<Column> {
  const inputs: Expression[] = [];
  const overColumns = replace(expression, (part) => {
    const isInput = typeof part === "string" ? isVariable(part) : part.type !== "call" || part.name in ACCESSORS;
    if (!isInput) return undefined;
    return column(inputs.includes(part) ? inputs.indexOf(part) : inputs.push(part) - 1);
  });
  const columns = await Promise.all(inputs.map((input) => valuesOf(input, rows, calculator)));
  const tuples = rows.map((_, index) => columns.map((values) => values[index]));
  const { oxigraph, tables } = calculator;
  if (isVolatile(overColumns)) {
    // BNODE("a") is one node within a solution and another in the next.
    return oxigraph
      .compute(overColumns, tuples)
      .map((value, index) => (value && isBlank(value) ? `${value}_${index}` : value));
  }
  const positions = inputs.map((_, index) => index);
  const distinct = tables.distinct(tuples, positions);
  const values = oxigraph.compute(overColumns, distinct);
  const known = new Map(distinct.map((tuple, index) => [tables.key(tuple, positions), values[index]]));
  return tuples.map((tuple) => known.get(tables.key(tuple, positions)));
}

export async function keepMatching(rows: Table, filters: Filters, calculator: Calculator): Promise<Table> {
  let kept = rows;
  for (const condition of filters) {
    if (kept.length === 0) break;
    const verdicts = await truthOf(condition, kept, calculator);
    kept = kept.filter((_, index) => verdicts[index] === TRUE);
  }
  return kept;
}
