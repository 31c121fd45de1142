import { call, type Select } from "../../logic/algebra.ts";
import type { Bindings } from "../../logic/atom.ts";
import type { Stream } from "../../logic/streams.ts";
import { integer, type Term, TRUE, type Variable } from "../../logic/term.ts";
import type { Calculate } from "../../query/federation/files.ts";
import type { Database } from "./database.ts";
import type { Dictionary } from "./dictionary.ts";
import { relationOf } from "./sql/patterns.ts";
import { type Column, NotForSql, Statement, selectFrom, type ValueTest } from "./sql/relation.ts";
import type { Contents, Tables } from "./tables.ts";

export interface Connection {
  readonly database: Database;
  readonly dictionary: Dictionary;
  readonly contents: Contents;
  /** The part of the contents that is asked. */
  tables(): Promise<Tables>;
}

let statements = 0;

/** The solutions of a query, unless SQL cannot give them. Without `calculate`, it can test no term's value. */
export function solve(query: Select, connection: Connection, calculate?: Calculate): Stream<Bindings> | undefined {
  // A first translation shows whether there is one, and which terms it needs the ids of.
  const terms = new Set<Term>();
  const draft = new Statement(connection.contents, (term) => terms.add(term).size, "t");
  try {
    translate(query, draft);
  } catch (error) {
    if (error instanceof NotForSql) return undefined;
    throw error;
  }
  return calculate || draft.tests.length === 0 ? run(query, terms, connection, calculate) : undefined;
}

const translate = (query: Select, statement: Statement): ReturnType<typeof relationOf> =>
  relationOf(query, { graph: undefined, outer: new Map() }, statement);

async function* run(
  query: Select,
  terms: ReadonlySet<Term>,
  connection: Connection,
  calculate: Calculate | undefined,
): Stream<Bindings> {
  const { database, dictionary } = connection;
  const [ids, tables] = [await dictionary.idsOf(terms), await connection.tables()];
  const statement = new Statement(tables, (term) => ids.get(term) as number, `q${statements++}_`);
  const { from, where, columns } = translate(query, statement);
  const own = new Map([...ids].flatMap(([term, id]) => (id < 0 ? [[id, term] as const] : [])));
  try {
    for (const test of statement.tests) await decide(test, own, connection, calculate as Calculate);
    const shown = [...columns.values()].map((column, at) => withText(column, `text${at}`, tables, own.size > 0));
    const source = { from: [[...from, ...shown.map(({ join }) => join)].join(" ")], where, columns };
    const sql = selectFrom(
      source,
      shown.flatMap(({ outputs }) => outputs),
    );
    const variables = [...columns.keys()];
    const counts = [...columns.values()].map(({ isCount }) => isCount);
    for await (const chunk of database.chunks(statement.whole(sql))) {
      const rows = Array.from({ length: chunk.rowCount }, (): Record<Variable, Term> => ({}));
      for (const [at, variable] of variables.entries()) {
        const [numbers, texts] = [chunk.getColumnVector(2 * at), chunk.getColumnVector(2 * at + 1)];
        // Making a string costs more than all the rest, and a column has many repeats.
        const known = new Map<number, Term>();
        for (const [index, row] of rows.entries()) {
          const id = numbers.getItem(index) as number | null;
          if (id === null) continue;
          let term = counts[at] ? integer(id) : id < 0 ? own.get(id) : known.get(id);
          if (term === undefined) {
            term = texts.getItem(index) as Term;
            known.set(id, term);
          }
          row[variable] = term;
        }
      }
      yield rows;
    }
  } finally {
    if (statement.tests.length > 0)
      await database.all(statement.tests.map(({ table }) => `DROP TABLE IF EXISTS ${table};`).join(""));
  }
}

/** A column's ids and their texts. An inner join, where it loses nothing, lets DuckDB skip most of the terms. */
function withText(
  column: Column,
  name: string,
  { terms }: Tables,
  hasOwnTerms: boolean,
): { join: string; outputs: Column[] } {
  if (column.isCount) return { join: "", outputs: [column, { sql: "NULL" }] };
  const kind = column.mayBeUnbound || hasOwnTerms ? "LEFT JOIN" : "JOIN";
  return { join: `${kind} ${terms} ${name} ON ${name}.id = ${column.sql}`, outputs: [column, { sql: `${name}.text` }] };
}

/** Fills a test's table with a verdict for each term that it may meet. A term for which it is an error gets none. */
async function decide(
  { table, condition, variable, domain }: ValueTest,
  own: ReadonlyMap<number, Term>,
  { database, contents }: Connection,
  calculate: Calculate,
): Promise<void> {
  await database.all(`CREATE TABLE ${table} (id INTEGER, holds BOOLEAN)`);
  await database.appending("memory", table, async (appender) => {
    const judge = async (terms: readonly (readonly [number, Term])[]): Promise<void> => {
      const fails = await calculate(
        call("!", condition),
        terms.map(([, term]) => ({ [variable]: term })),
      );
      for (const [index, [id]] of terms.entries()) {
        if (!fails[index]) continue;
        appender.appendInteger(id);
        appender.appendBoolean(fails[index] !== TRUE);
        appender.endRow();
      }
    };
    await judge([...own]);
    for await (const chunk of database.chunks(`SELECT id, text FROM ${contents.terms} WHERE id IN (${domain})`))
      await judge(chunk.getRows() as [number, Term][]);
  });
}
