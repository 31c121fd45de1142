import { type Call, call, type Expression, type Filters, type Pattern } from "../../logic/algebra.ts";
import { Problem } from "../../logic/problem.ts";
import {
  boolean,
  datatypeOf,
  directionOf,
  FALSE,
  iri,
  isBlank,
  isIri,
  isLiteral,
  isTripleTerm,
  isVariable,
  literal,
  needsRdf12,
  partsOf,
  RDF,
  type Term,
  TRUE,
  textOf,
  XSD,
} from "../../logic/term.ts";
import { isVolatile, replace } from "../../sparql/traverse.ts";
import type { Federation } from "./federation.ts";
import { EXACT_OPERATORS, exactOf } from "./numbers.ts";
import { column } from "./oxigraph.ts";
import type { Table } from "./tables.ts";

/** One value a row; undefined for an error or an unbound variable. */
export type Column = readonly (Term | undefined)[];

export interface Calculator extends Pick<Federation, "oxigraph" | "tables" | "budget"> {
  /** Tells apart the blank nodes that different operators make. */
  readonly serial?: number;
  /** For each row, whether the pattern has a solution. */
  readonly exists?: (pattern: Pattern, rows: Table) => Promise<readonly boolean[]>;
}

type Accessor = (...args: (Term | undefined)[]) => Term | undefined;

/**
 * Oxigraph turns 01 and "1"^^xsd:int into 1. These few forms show or pass on a term as it is, or only
 * combine verdicts, so they are done here.
 */
const ACCESSORS: Record<string, Accessor> = {
  BOUND: (term) => boolean(term !== undefined),
  ISIRI: (term) => term && boolean(isIri(term)),
  ISBLANK: (term) => term && boolean(isBlank(term)),
  ISLITERAL: (term) => term && boolean(isLiteral(term)),
  SAMETERM: (a, b) => a && b && boolean(a === b),
  STR: (term) => (term && (isIri(term) || isLiteral(term)) ? literal(textOf(term)) : undefined),
  DATATYPE: (term) => term && declaredType(term),
  COALESCE: (...terms) => terms.find((term) => term !== undefined),
  "!": (truth) => truth && boolean(truth === FALSE),
  "&&": (...truths) => (truths.includes(FALSE) ? FALSE : truths.includes(undefined) ? undefined : TRUE),
  "||": (...truths) => (truths.includes(TRUE) ? TRUE : truths.includes(undefined) ? undefined : FALSE),
  IF: (condition, yes, no) => condition && (condition === TRUE ? yes : no),
};

function declaredType(term: Term): Term | undefined {
  if (!isLiteral(term)) return undefined;
  if (directionOf(term)) return iri(`${RDF}dirLangString`);
  const plain = term.endsWith('"') ? `${XSD}string` : `${RDF}langString`;
  return iri(datatypeOf(term) ?? plain);
}

/** Oxigraph's parser takes exponential time over nested calls that may have one more argument. */
const OPTIONAL_ARGUMENT = new Set(["REPLACE", "SUBSTR", "REGEX"]);

const isBinary = ({ name, args }: Call): boolean => name in EXACT_OPERATORS && args.length === 2;

/** Oxigraph crashes when it compares two strings with a direction, so a list that may hold one is compared here. */
const isOpenList = ({ name, args }: Call): boolean =>
  (name === "IN" || name === "NOT IN") &&
  args.some((arg, index) => index > 0 && (typeof arg !== "string" || isVariable(arg) || needsRdf12(arg)));

function amongList(name: string, [needles = [], ...list]: readonly Column[], calculator: Calculator): Column {
  const [operator, connective] = name === "IN" ? ["=", "||"] : ["!=", "&&"];
  const verdicts = list.map((members) => operate(operator, [needles, members], calculator));
  return needles.map((_, index) => ACCESSORS[connective]?.(...verdicts.map((each) => each[index])));
}

export async function valuesOf(expression: Expression, rows: Table, calculator: Calculator): Promise<Column> {
  if (typeof expression === "string") return rows.map((row) => (isVariable(expression) ? row[expression] : expression));
  if (expression.type === "aggregate") throw new Error("An aggregate outlived its grouping.");
  if (expression.type === "exists") {
    if (!calculator.exists) throw new Error("EXISTS was pushed into a triple pattern.");
    return (await calculator.exists(expression.pattern, rows)).map(boolean);
  }
  const { name } = expression;
  if (name === "NOW") return valuesOf(calculator.oxigraph.now, rows, calculator);
  const accessor = ACCESSORS[name];
  const combine = isBinary(expression) ? operate : isOpenList(expression) ? amongList : undefined;
  if (!accessor && !combine) return held(await compute(expression, rows, calculator), calculator);
  const isCondition = (index: number): boolean => ["!", "&&", "||"].includes(name) || (name === "IF" && index === 0);
  const args = await Promise.all(
    expression.args.map((arg, index) => (isCondition(index) ? truthOf : valuesOf)(arg, rows, calculator)),
  );
  calculator.budget.spend("steps", rows.length);
  const values = combine
    ? combine(name, args, calculator)
    : rows.map((_, index) => accessor?.(...args.map((each) => each[index])));
  return held(values, calculator);
}

/** New terms take memory as fetched ones do. */
const held = (values: Column, { tables }: Calculator): Column => values.map((value) => value && tables.intern(value));

/** An arithmetic or comparison operator, on two columns. */
export function operate(name: string, [left = [], right = []]: readonly Column[], calculator: Calculator): Column {
  const isEquality = name === "=" || name === "!=";
  const others: number[] = [];
  const operands: Column[] = [];
  const values = left.map((first, index) => {
    const second = right[index];
    if (first === undefined || second === undefined) return undefined;
    const [a, b] = isEquality ? deciding(first, second) : [first, second];
    if (needsRdf12(a) || needsRdf12(b) || (isEquality && !(isLiteral(a) && isLiteral(b))))
      return isEquality ? boolean((a === b) === (name === "=")) : undefined;
    const [x, y] = [exactOf(a), exactOf(b)];
    if (x && y) return EXACT_OPERATORS[name]?.(x, y);
    others.push(index);
    return void operands.push([a, b]);
  });
  const computed = computeOnce(call(name, column(0), column(1)), operands, calculator);
  for (const [place, index] of others.entries()) values[index] = computed[place];
  return values;
}

/** Triple terms that agree in the rest are equal if their objects are. */
function deciding(a: Term, b: Term): [Term, Term] {
  if (!isTripleTerm(a) || !isTripleTerm(b)) return [a, b];
  const [x, y] = [partsOf(a), partsOf(b)];
  return x[0] === y[0] && x[1] === y[1] ? deciding(x[2], y[2]) : [a, b];
}

/** The effective boolean value. */
async function truthOf(expression: Expression, rows: Table, calculator: Calculator): Promise<Column> {
  const values = await valuesOf(expression, rows, calculator);
  if (values.every((value) => value === undefined || value === TRUE || value === FALSE)) return values;
  return computeOnce(
    call("!", call("!", column(0))),
    values.map((value) => [value]),
    calculator,
  );
}

/** Gives Oxigraph as much of the expression as is its to compute, with the rest as its inputs. */
async function compute(expression: Call, rows: Table, calculator: Calculator): Promise<Column> {
  const inputs: Expression[] = [];
  const isInput = (part: Expression): boolean => {
    if (typeof part === "string") return isVariable(part);
    if (part === expression) return false;
    return (
      part.type !== "call" ||
      part.name in ACCESSORS ||
      part.name === "NOW" ||
      OPTIONAL_ARGUMENT.has(part.name) ||
      isOpenList(part) ||
      isBinary(part)
    );
  };
  const overColumns = replace(expression, (part) =>
    isInput(part) ? column(inputs.includes(part) ? inputs.indexOf(part) : inputs.push(part) - 1) : undefined,
  );
  const columns = await Promise.all(inputs.map((input) => valuesOf(input, rows, calculator)));
  const tuples = rows.map((_, index) => columns.map((values) => values[index]));
  if (!isVolatile(overColumns))
    return requireRegex(expression, computeOnce(overColumns, tuples, calculator), calculator);
  // BNODE("a") is one node within a solution and another in the next.
  const fresh = (node: Term, index: number): Term => `${node}_${calculator.serial ?? 0}_${index}`;
  return calculator.oxigraph
    .compute(overColumns, tuples)
    .map((value, index) => (value && isBlank(value) ? fresh(value, index) : value));
}

/** Each distinct tuple is computed once. */
function computeOnce(expression: Expression, tuples: readonly Column[], { oxigraph, tables }: Calculator): Column {
  const positions = [...(tuples[0] ?? []).keys()];
  const distinct = tables.distinct(tuples, positions);
  const values = oxigraph.compute(expression, distinct);
  const known = new Map(distinct.map((tuple, index) => [tables.key(tuple, positions), values[index]]));
  return tuples.map((tuple) => known.get(tables.key(tuple, positions)));
}

/** Oxigraph takes a pattern that it cannot compile, such as one with a back-reference, for an error in every row. */
function requireRegex({ name, args }: Call, values: Column, { oxigraph }: Calculator): Column {
  const regex = name === "REGEX" ? args.slice(1) : name === "REPLACE" ? args.slice(1).toSpliced(1, 1) : [];
  const isConstant = regex.length > 0 && regex.every((arg) => typeof arg === "string" && isLiteral(arg));
  if (
    !isConstant ||
    values.length === 0 ||
    values.some(Boolean) ||
    oxigraph.compute(call("REGEX", literal(""), ...regex), [[]])[0]
  )
    return values;
  throw new Problem(
    "unsupported",
    `The gateway has to evaluate the regular expression ${regex[0]} itself, and cannot: it is invalid, too large, or has back-references.`,
  );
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
