import type { DuckDBAppender, DuckDBType } from "@duckdb/node-api";
import type { Triple } from "../../logic/atom.ts";
import { Problem } from "../../logic/problem.ts";
import type { Term } from "../../logic/term.ts";
import { type Database, duckdb } from "./database.ts";
import { type Contents, DEFAULT_GRAPH, idFor } from "./tables.ts";

/** Most terms come again soon or never, so only the recent ones are known here. DuckDB merges the other repeats. */
const RECENT_CHARACTERS = 5_000_000;
/** An id is a 32-bit integer, of which two bits tell the kind. */
const MAX_SERIAL = 2 ** 29 - 1;
const CHUNK_ROWS = 2048;
const COLUMNS = ["p", "s", "o", "g", "file"];

/** The tables of a catalog that a loader has filled. */
export const contentsOf = (catalog: string): Contents => ({
  terms: `${catalog}.terms`,
  quads: `${catalog}.quads`,
  facts: `${catalog}.facts`,
  named: `${catalog}.named`,
});

/** A catalog that is loaded already, and the place of its file among the inputs. */
export interface Part {
  readonly catalog: string;
  readonly file: number;
}

/** Turns facts into a catalog's tables. Ids are numbers in sequence and not hashes, so two terms never share one. */
export class Loader {
  private readonly recent = new Map<Term, number>();
  private readonly rows = COLUMNS.map(() => new Int32Array(CHUNK_ROWS));
  private terms: [ids: number[], texts: Term[]] = [[], []];
  private count = 0;
  private characters = 0;
  private last = { subject: "", id: 0 };

  private constructor(
    private readonly database: Database,
    private readonly catalog: string,
    private readonly base: Part | undefined,
    private serial: number,
    private readonly appenders: { terms: DuckDBAppender; quads: DuckDBAppender },
  ) {}

  /** The tables will take in those of `base`, whose ids stay as they are. */
  static async start(database: Database, catalog: string, base?: Part): Promise<Loader> {
    await database.all(`
      CREATE TABLE ${catalog}.own_terms (id INTEGER, text VARCHAR);
      CREATE TABLE memory.read_${catalog} (${COLUMNS.map((name) => `${name} INTEGER`)})`);
    const [terms, quads] = [
      await database.appender(catalog, "own_terms"),
      await database.appender("memory", `read_${catalog}`),
    ];
    return new Loader(database, catalog, base, base ? await lastSerial(database, base) : 0, { terms, quads });
  }

  add([predicate, subject, object]: Triple, graph: Term | undefined, file: number): void {
    const [p, s, o, g, f] = this.rows as [Int32Array, Int32Array, Int32Array, Int32Array, Int32Array];
    const at = this.count++ % CHUNK_ROWS;
    try {
      if (subject !== this.last.subject) this.last = { subject, id: this.idOf(subject) };
      p[at] = this.idOf(predicate);
      s[at] = this.last.id;
      o[at] = this.idOf(object);
      g[at] = graph ? this.idOf(graph) : DEFAULT_GRAPH;
      f[at] = file;
      if (at === CHUNK_ROWS - 1) this.flush(CHUNK_ROWS);
    } catch (error) {
      throw this.database.failure(error);
    }
    if (this.characters < RECENT_CHARACTERS) return;
    this.recent.clear();
    this.characters = 0;
  }

  /** Takes in a loaded catalog, without reading its file again. */
  async copy(part: Part): Promise<void> {
    const offset = 4 * this.serial;
    this.advance(await lastSerial(this.database, part));
    await this.database.all(`
      INSERT INTO ${this.catalog}.own_terms SELECT id + ${offset}, text FROM ${part.catalog}.terms;
      INSERT INTO memory.read_${this.catalog} SELECT p + ${offset}, s + ${offset}, o + ${offset},
        if(g = ${DEFAULT_GRAPH}, g, g + ${offset}), ${part.file} FROM ${part.catalog}.quads`);
  }

  /** Gives each term one id and each fact one row, in the order that lets a query skip other predicates. */
  async finish(): Promise<void> {
    const { database, catalog, base } = this;
    try {
      this.flush(this.count % CHUNK_ROWS);
      this.flushTerms();
      for (const appender of Object.values(this.appenders)) appender.closeSync();
    } catch (error) {
      throw database.failure(error);
    }
    const andBase = (rows: string): string => (base ? ` UNION ALL SELECT ${rows}` : "");
    const nodes = COLUMNS.slice(0, 4);
    // Views name their own catalog's tables without it, since a cached one is attached under any name.
    await database.all(`
      USE ${catalog};
      CREATE VIEW terms AS FROM own_terms${andBase(`* FROM ${base?.catalog}.terms`)};
      CREATE TEMP TABLE repeats AS
        FROM terms WHERE hash(text) IN (SELECT hash(text) FROM terms GROUP BY ALL HAVING count(*) > 1);
      CREATE TEMP TABLE moves AS
        SELECT id, first FROM repeats JOIN (SELECT text, min(id) AS first FROM repeats GROUP BY text) USING (text)
        WHERE id <> first;
      DROP TABLE repeats;
      DELETE FROM own_terms WHERE id IN (SELECT id FROM moves);
      SET preserve_insertion_order = true;
      CREATE TABLE own_quads AS
        SELECT DISTINCT ${nodes.map((name) => `coalesce(new_${name}.first, ${name}) AS ${name}`)}, file
        FROM memory.read_${catalog} ${nodes.map((name) => `LEFT JOIN moves new_${name} ON new_${name}.id = ${name}`).join(" ")}
        ORDER BY ALL;
      DROP TABLE moves;
      DROP TABLE memory.read_${catalog};
      CREATE VIEW quads AS FROM own_quads${andBase(`p, s, o, g, ${base?.file} FROM ${base?.catalog}.quads`)};
      USE memory`);
    const [[files, places]] = (await database.all(
      `SELECT count(DISTINCT file), count(*) FROM (SELECT DISTINCT g, file FROM ${catalog}.own_quads)`,
    )) as [[bigint, bigint]];
    // A fact that two graphs or files state is still one fact.
    const isOnce = places <= 1n && !base;
    const unlessInBase = base ? `ANTI JOIN ${base.catalog}.facts USING (p, s, o)` : "";
    await database.all(`
      USE ${catalog};
      CREATE ${isOnce ? "VIEW" : "TABLE"} own_facts AS
        ${isOnce ? "SELECT p, s, o FROM own_quads" : `SELECT DISTINCT p, s, o FROM own_quads ${unlessInBase} ORDER BY ALL`};
      CREATE VIEW facts AS FROM own_facts${andBase(`* FROM ${base?.catalog}.facts`)};
      CREATE VIEW named AS
        SELECT ${files > 1n || base ? "DISTINCT" : ""} p, s, o, g FROM quads WHERE g <> ${DEFAULT_GRAPH};
      SET preserve_insertion_order = false;
      USE memory`);
  }

  private idOf(term: Term): number {
    const known = this.recent.get(term);
    if (known !== undefined) return known;
    const id = idFor(term, this.advance(1));
    const [ids, texts] = this.terms;
    ids.push(id);
    if (texts.push(term) === CHUNK_ROWS) this.flushTerms();
    // A slice would keep its whole piece of the file alive.
    this.recent.set(` ${term}`.slice(1), id);
    this.characters += term.length;
    return id;
  }

  private advance(terms: number): number {
    this.serial += terms;
    if (this.serial <= MAX_SERIAL) return this.serial;
    throw new Problem(
      "too-large",
      `The files have about ${MAX_SERIAL} terms or more. Serve them from a SPARQL endpoint.`,
    );
  }

  private flushTerms(): void {
    const { INTEGER, VARCHAR } = duckdb();
    append(this.appenders.terms, [INTEGER, VARCHAR], this.terms, this.terms[0].length);
    this.terms = [[], []];
  }

  private flush(length: number): void {
    append(
      this.appenders.quads,
      COLUMNS.map(() => duckdb().INTEGER),
      this.rows,
      length,
    );
  }
}

/** A call to DuckDB for each value would take longer than reading the file. */
function append(
  appender: DuckDBAppender,
  types: readonly DuckDBType[],
  columns: readonly ArrayLike<number | string>[],
  length: number,
): void {
  if (length === 0) return;
  const chunk = duckdb().DuckDBDataChunk.create(types, length);
  for (const [column, values] of columns.entries()) {
    const vector = chunk.getColumnVector(column);
    for (let at = 0; at < length; at++) vector.setItem(at, values[at] as number | string);
    vector.flush();
  }
  appender.appendDataChunk(chunk);
}

async function lastSerial(database: Database, { catalog }: Part): Promise<number> {
  const [[last]] = (await database.all(`SELECT coalesce(max(id), 0) // 4 FROM ${catalog}.terms`)) as [[number]];
  return last;
}
