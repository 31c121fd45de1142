import type { DuckDBDataChunk } from "@duckdb/node-api";
import { call, type Select } from "../../logic/algebra.ts";
import type { Bindings } from "../../logic/atom.ts";
import type { Stream } from "../../logic/streams.ts";
import { integer, type Term, TRUE, type Variable } from "../../logic/term.ts";
import type { Calculate } from "../../query/federation/files.ts";
import type { Database } from "./database.ts";
import type { Dictionary } from "./dictionary.ts";
import { relationOf } from "./sql/patterns.ts";
import { NotForSql, Statement, selectFrom, type ValueTest } from "./sql/relation.ts";
import type { Contents, Tables } from "./tables.ts";

interface Connection {
  readonly database: Database;
  readonly dictionary: Dictionary;
  readonly contents: Contents;
  /** The part of the contents that is asked. */
  tables(): Promise<Tables>;
}

const [FIRST_ROWS, MOST_ROWS] = [5000, 50_000];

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
    const sql = statement.whole(selectFrom({ from, where, columns }, [...columns.values()]));
    for await (const { ids: numbers, length } of gathered(database.chunks(sql), columns.size)) {
      const texts = await dictionary.textsOf(numbers.filter((_, at) => ![...columns.values()][at]?.isCount));
      const rows = Array.from({ length }, (): Record<Variable, Term> => ({}));
      for (const [at, [variable, { isCount }]] of [...columns].entries()) {
        for (const [index, id] of (numbers[at] as number[]).entries()) {
          if (Number.isNaN(id)) continue;
          const term = isCount ? integer(id) : (id < 0 ? own : texts).get(id);
          if (term === undefined) throw database.failure(new Error("A term is missing from a corrupt table"));
          (rows[index] as Record<Variable, Term>)[variable] = term;
        }
      }
      yield rows;
    }
  } finally {
    if (statement.tests.length > 0)
      await database.all(statement.tests.map(({ table }) => `DROP TABLE IF EXISTS ${table};`).join(""));
  }
}

/** Columns of numbers, with NaN for NULL. The first rows come soon, and then enough to be worth a search for their texts. */
async function* gathered(
  chunks: AsyncIterable<DuckDBDataChunk>,
  width: number,
): AsyncIterable<{ ids: number[][]; length: number }> {
  const empty = () => ({ ids: Array.from({ length: width }, (): number[] => []), length: 0 });
  let [batch, wanted] = [empty(), FIRST_ROWS];
  for await (const chunk of chunks) {
    for (const [column, ids] of batch.ids.entries()) {
      const vector = chunk.getColumnVector(column);
      for (let at = 0; at < vector.itemCount; at++) ids.push(Number(vector.getItem(at) ?? Number.NaN));
    }
    batch.length += chunk.rowCount;
    if (batch.length < wanted) continue;
    yield batch;
    [batch, wanted] = [empty(), Math.min(4 * wanted, MOST_ROWS)];
  }
  if (batch.length > 0) yield batch;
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
