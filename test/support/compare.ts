import type { Bindings } from "../../src/logic/atom.ts";
import { boolean, datatypeOf, isBlank, literal, type Term, textOf, type Variable, XSD } from "../../src/logic/term.ts";

/** Any result as a table: a graph has a row a triple, and a boolean has one cell. */
export interface Answer {
  readonly variables: readonly Variable[];
  readonly rows: readonly Bindings[];
}

type Row = readonly Term[];

export interface Comparison {
  readonly orderedBy?: readonly Variable[] | undefined;
  /** For REDUCED: a row may come less often than expected, but at least once. */
  readonly lax?: boolean;
}

const NUMBERS = new Set(["integer", "decimal", "float", "double"].map((name) => XSD + name));

/** Says how two answers differ as multisets, up to the labels of blank nodes and the spelling of values. */
export function differenceOf(
  expected: Answer,
  actual: Answer,
  { orderedBy, lax }: Comparison = {},
): string | undefined {
  const variables = expected.variables.toSorted();
  if (variables.join() !== actual.variables.toSorted().join()) return `variables ${actual.variables}, not ${variables}`;
  const table = ({ rows }: Answer, columns: readonly Variable[]): Row[] =>
    rows.map((row) => columns.map((column) => respell(row[column] ?? "")));
  const [wanted, found] = [table(expected, variables), table(actual, variables)];
  const same = lax
    ? pairUp(distinct(wanted), distinct(found)) && without(shapesOf(found), shapesOf(wanted)).length === 0
    : pairUp(wanted, found);
  if (!same) {
    const [missing, extra] = [without(shapesOf(wanted), shapesOf(found)), without(shapesOf(found), shapesOf(wanted))];
    if (missing.length + extra.length === 0) return "other blank nodes are shared";
    return `${missing.length} rows missing ${missing.slice(0, 2)}, ${extra.length} extra ${extra.slice(0, 2)}`;
  }
  if (!orderedBy || lax) return undefined;
  // Rows that tie may come in any order, so only the keys are compared where they are visible.
  const keys = orderedBy.length > 0 && orderedBy.every((key) => variables.includes(key)) ? orderedBy : variables;
  return shapesOf(table(expected, keys)).join() === shapesOf(table(actual, keys)).join() ? undefined : "another order";
}

function respell(term: Term): Term {
  const datatype = datatypeOf(term) ?? "";
  if (datatype === `${XSD}boolean` && /^[01]$/.test(textOf(term))) return boolean(textOf(term) === "1");
  const value = NUMBERS.has(datatype) ? Number(textOf(term)) : Number.NaN;
  return Number.isNaN(value) ? term : literal(String(value), { datatype });
}

const shapeOf = (row: Row): string => JSON.stringify(row.map((term) => (isBlank(term) ? "_" : term)));
const shapesOf = (rows: readonly Row[]): string[] => rows.map(shapeOf);
const distinct = (rows: readonly Row[]): Row[] => [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];

function without(items: readonly string[], removed: readonly string[]): string[] {
  return removed.reduce(
    (rest, item) => (rest.includes(item) ? rest.toSpliced(rest.indexOf(item), 1) : rest),
    [...items],
  );
}

function pairUp(wanted: readonly Row[], found: readonly Row[]): boolean {
  if (shapesOf(wanted).sort().join() !== shapesOf(found).sort().join()) return false;
  // Equal rows become one with their count, or the search would try them in every order.
  const withBlanks = (rows: readonly Row[]): Row[] => {
    const counts = new Map<string, number>();
    for (const row of rows)
      if (row.some(isBlank)) counts.set(JSON.stringify(row), (counts.get(JSON.stringify(row)) ?? 0) + 1);
    return [...counts].map(([row, count]) => [...JSON.parse(row), String(count)]);
  };
  return extend(withBlanks(wanted), withBlanks(found), new Map());
}

/** Backtracks to a one-to-one renaming of blank nodes. `pairs` holds both directions, told apart by a first character. */
function extend([row, ...rest]: readonly Row[], found: readonly Row[], pairs: ReadonlyMap<string, Term>): boolean {
  if (!row) return true;
  return found.some((other, index) => {
    if (shapeOf(other) !== shapeOf(row)) return false;
    const more = new Map(pairs);
    const link = (from: string, to: Term): boolean => (more.get(from) ?? more.set(from, to).get(from)) === to;
    const fits = row.every((a, column) => {
      const b = other[column] ?? "";
      return !isBlank(a) || (link(`>${a}`, b) && link(`<${b}`, a));
    });
    return fits && extend(rest, found.toSpliced(index, 1), more);
  });
}
