import type { Expression } from "../../../logic/algebra.ts";
import type { Term, Variable } from "../../../logic/term.ts";
import type { Tables } from "../tables.ts";

/** A variable's place in a relation. It holds a term's id, or NULL where the variable is unbound. */
export interface Column {
  readonly sql: string;
  readonly mayBeUnbound?: boolean | undefined;
  /** It is no literal, so `=` is identity. */
  readonly isNode?: boolean | undefined;
  /** It holds a count, and not an id. */
  readonly isCount?: boolean | undefined;
  /** A query for all the ids that it may hold, and perhaps more. */
  readonly domain?: string | undefined;
}

export type Columns = ReadonlyMap<Variable, Column>;

/** The solutions of a pattern, as the parts of one flat SELECT, which leaves DuckDB free to order the joins. */
export interface Relation {
  readonly from: readonly string[];
  readonly where: readonly string[];
  readonly columns: Columns;
}

/** Where a pattern stands. */
export interface Place {
  readonly graph: Term | undefined;
  /** Inside EXISTS, the columns outside it. */
  readonly outer: Columns;
}

/** A condition on the value of one term. It is not SQL's to decide: its verdicts are put in `table` beforehand. */
export interface ValueTest {
  readonly table: string;
  readonly condition: Expression;
  readonly variable: Variable;
  readonly domain: string;
}

/** SQL would not give the pattern's solutions, or not fast. The evaluator then takes it apart. */
export class NotForSql extends Error {}

/** Made once, since queries are tried at every level and a stack trace costs more than the try. */
const NOT_FOR_SQL = new NotForSql();

export function giveUp(): never {
  throw NOT_FOR_SQL;
}

/** What the translation of one query collects. */
export class Statement {
  readonly walks: string[] = [];
  readonly tests: ValueTest[] = [];
  /** It joins patterns that share no variable, so its solutions may be too many to put in order. */
  hasProduct = false;
  private names = 0;

  constructor(
    readonly tables: Tables,
    readonly idOf: (term: Term) => number,
    /** Starts the names of its own tables. */
    readonly prefix: string,
  ) {}

  name(): string {
    return `${this.prefix}${this.names++}`;
  }

  /** `sql` with the paths that it may refer to. */
  whole(sql: string): string {
    return this.walks.length > 0 ? `WITH RECURSIVE ${this.walks.join(", ")} ${sql}` : sql;
  }

  /** A relation over a subquery, whose columns are `c0`, `c1`, … in the order of `columns`. */
  over(sql: string, columns: Iterable<readonly [Variable, Omit<Column, "sql">]>): Relation {
    const name = this.name();
    const named = [...columns].map(
      ([variable, column], at) => [variable, { ...column, sql: `${name}.c${at}` }] as const,
    );
    return { from: [`(${sql}) ${name}`], where: [], columns: new Map(named) };
  }

  /** The same solutions behind one name, as an outer join needs them. */
  enclosed(relation: Relation): Relation {
    return this.over(selectFrom(relation, [...relation.columns.values()]), relation.columns);
  }
}

export const ONE_SOLUTION: Relation = { from: [], where: [], columns: new Map() };
export const UNBOUND: Column = { sql: "NULL::INTEGER", mayBeUnbound: true };

export function selectFrom({ from, where }: Relation, columns: readonly Column[], keyword = "SELECT"): string {
  const shown = columns.map(({ sql }, at) => `${sql} AS c${at}`).join(", ") || "1";
  const source = from.length > 0 ? ` FROM ${from.join(", ")}` : "";
  return `${keyword} ${shown}${source}${where.length > 0 ? ` WHERE ${where.join(" AND ")}` : ""}`;
}

/** That two sides agree on the variables that they share. One that may be unbound would take a nested loop. */
export function agreement(left: Columns, right: Columns): string[] {
  return [...left].flatMap(([variable, one]) => {
    const other = right.get(variable);
    if (!other) return [];
    return [one, other].some((each) => each.mayBeUnbound || each.isCount) ? giveUp() : [`${one.sql} = ${other.sql}`];
  });
}

export const merged = (first: Columns, second: Columns): Columns => new Map([...second, ...first]);
