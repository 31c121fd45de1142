import type { Bindings } from "../../logic/atom.ts";
import { groupBy } from "../../logic/lists.ts";
import { hasBlank, type Term, type Variable } from "../../logic/term.ts";
import type { Budget } from "../../sources/budget.ts";

export type Table = readonly Bindings[];
export type Key = string | number;

/** A term of this many characters takes about as much memory as a row. */
const CHARACTERS_PER_ROW = 48;

const weightOf = (columns: number): number => Math.max(1, Math.ceil(columns / 4));

/** Relational operators over solutions held in memory, charged to the budget. Each distinct term is stored once. */
export class Tables {
  private readonly ids = new Map<Term, number>();
  private readonly terms: Term[] = [];

  constructor(private readonly budget: Budget) {}

  /** Takes in a row from outside, for as long as the budget lasts. */
  readonly keep = (row: Term[]): Term[] => {
    this.budget.spend("rows", weightOf(row.length));
    for (let index = 0; index < row.length; index++) row[index] = this.intern(row[index] as Term);
    return row;
  };

  /** The same for a solution, whose terms are replaced by their equals. */
  hold<Row extends Record<Variable, Term>>(row: Row): Row {
    let columns = 0;
    for (const variable in row) {
      row[variable] = this.intern(row[variable] as Term) as Row[typeof variable];
      columns++;
    }
    this.budget.spend("rows", weightOf(columns));
    return row;
  }

  has(term: Term): boolean {
    return this.ids.has(term);
  }

  intern(term: Term): Term {
    return this.terms[this.idOf(term)] as Term;
  }

  private idOf(term: Term): number {
    let id = this.ids.get(term);
    if (id === undefined) {
      this.budget.spend("rows", Math.ceil(term.length / CHARACTERS_PER_ROW));
      id = this.terms.push(term) - 1;
      this.ids.set(term, id);
    }
    return id;
  }

  /** Equal for two rows exactly if they agree on `columns`. */
  key<Column extends Key>(row: Readonly<Record<Column, Term | undefined>>, columns: readonly Column[]): Key {
    const first = row[columns[0] as Column] ?? "";
    if (columns.length < 2) return first;
    if (columns.length === 2) return this.idOf(first) * 2 ** 26 + this.idOf(row[columns[1] as Column] ?? "");
    return columns.map((column) => this.idOf(row[column] ?? "")).join();
  }

  groups<Column extends Key, Row extends Readonly<Record<Column, Term | undefined>>>(
    rows: readonly Row[],
    columns: readonly Column[],
  ): Map<Key, Row[]> {
    this.budget.spend("steps", rows.length);
    return groupBy(rows, (row) => this.key(row, columns));
  }

  /** The first of the rows that agree on `columns`, whole. */
  distinct<Column extends Key, Row extends Readonly<Record<Column, Term | undefined>>>(
    rows: readonly Row[],
    columns: readonly Column[],
  ): Row[] {
    this.budget.spend("steps", rows.length);
    const seen = new Set<Key>();
    return rows.filter((row) => seen.size < seen.add(this.key(row, columns)).size);
  }

  /** Indexes `right`, and gives for any row of `left` the rows that are compatible with it. */
  partners(left: Table, right: Table): (row: Bindings) => Table {
    const possible = variablesBound(right).filter((variable) => left.some((row) => row[variable]));
    const certain = alwaysBound(left, alwaysBound(right, possible));
    const uncertain = possible.filter((variable) => !certain.includes(variable));
    const index = this.groups(right, certain);
    return (row) => {
      const candidates = index.get(this.key(row, certain)) ?? [];
      this.budget.spend("steps", candidates.length + 1);
      if (uncertain.length === 0) return candidates;
      return candidates.filter((other) =>
        uncertain.every((name) => !row[name] || !other[name] || row[name] === other[name]),
      );
    };
  }

  join(left: Table, right: Table): Table {
    if (left.length === 1 && Object.keys(left[0] ?? {}).length === 0) return right;
    const partners = this.partners(left, right);
    return this.flatMap(left, (row) => partners(row).map((other) => ({ ...row, ...other })));
  }

  /** The join, about `size` rows at a time, each with the index of its row in `left`. */
  *pairs(left: Table, right: Table, size: number): Iterable<{ rows: Bindings[]; owners: number[] }> {
    const partners = this.partners(left, right);
    let batch = { rows: [] as Bindings[], owners: [] as number[] };
    for (const [index, row] of left.entries()) {
      for (const other of partners(row)) {
        batch.rows.push({ ...row, ...other });
        batch.owners.push(index);
      }
      if (batch.rows.length < size) continue;
      yield batch;
      batch = { rows: [], owners: [] };
    }
    if (batch.rows.length > 0) yield batch;
  }

  /** Stops as soon as the result outgrows the budget. */
  flatMap<T>(items: readonly T[], rowsOf: (item: T, index: number) => Table): Bindings[] {
    const rows: Bindings[] = [];
    let width = 0;
    items.forEach((item, index) => {
      for (const row of rowsOf(item, index)) rows.push(row);
      // The operators above a join each make their own copy or index of it.
      width ||= Object.keys(rows[0] ?? {}).length;
      this.budget.need("rows", 3 * weightOf(width) * rows.length);
    });
    return rows;
  }
}

export const alwaysBound = (rows: Table, variables: readonly Variable[]): Variable[] =>
  variables.filter((variable) => rows.every((row) => row[variable] !== undefined));

function variablesBound(rows: Table): Variable[] {
  const variables = new Set<Variable>();
  for (const row of rows) for (const variable in row) variables.add(variable);
  return [...variables];
}

export function project(row: Bindings, variables: readonly Variable[]): Bindings {
  const projected: Record<Variable, Term> = {};
  for (const variable of variables) {
    const term = row[variable];
    if (term !== undefined) projected[variable] = term;
  }
  return projected;
}

export function toBindings(tuple: readonly Term[], variables: readonly Variable[]): Bindings {
  const row: Record<Variable, Term> = {};
  for (let index = 0; index < variables.length; index++) row[variables[index] as Variable] = tuple[index] as Term;
  return row;
}

export const bind = (row: Bindings, variable: Variable, term: Term | undefined): Bindings =>
  term === undefined ? row : { ...row, [variable]: term };

/** Blank nodes' labels do not last from one request to the next, so they count last. */
export function compareByText(a: Bindings, b: Bindings, variables: readonly Variable[]): number {
  let byLabel = 0;
  for (const variable of variables) {
    const [x = "", y = ""] = [a[variable], b[variable]];
    if (x === y) continue;
    if (!hasBlank(x) || !hasBlank(y)) return x < y ? -1 : 1;
    byLabel ||= x < y ? -1 : 1;
  }
  return byLabel;
}

export const sortedByText = (rows: Table, variables: readonly Variable[]): Table =>
  rows.toSorted((a, b) => compareByText(a, b, variables));
