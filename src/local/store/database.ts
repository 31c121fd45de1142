import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type * as DuckDB from "@duckdb/node-api";
import pLimit from "p-limit";
import { Problem } from "../../logic/problem.ts";
import { numberIn } from "./settings.ts";

/** DuckDB spills past this. With Node's heap beside it, a command stays under 2 GB. */
const DEFAULT_MEMORY_MB = 1000;
/** Each thread needs room of its own for a sort or a join. */
const MB_PER_THREAD = 250;

type Row = DuckDB.DuckDBValue[];

/** It takes a tenth of a second to load, which small files are spared. */
export function duckdb(): typeof DuckDB {
  loaded ??= createRequire(import.meta.url)("@duckdb/node-api") as typeof DuckDB;
  return loaded;
}

let loaded: typeof DuckDB | undefined;

export const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** One DuckDB in this process. Terms reach it as parameters or appended rows, and never in the text of a statement. */
export class Database {
  private readonly idle: DuckDB.DuckDBConnection[] = [];

  /** Queries share the memory, and each uses every core. A second is let in so that a long one holds nobody up. */
  private readonly turn = pLimit(2);

  private constructor(
    private readonly instance: DuckDB.DuckDBInstance,
    /** Says what an error of DuckDB's means to the user. */
    private readonly explain: (message: string) => string,
  ) {}

  /** `share` is the part of the memory that it may take. */
  static async open(spillFolder: string, share: number, explain: Database["explain"]): Promise<Database> {
    const megabytes = Math.ceil(Math.max(numberIn("WINNOW_STORE_MEMORY_MB", DEFAULT_MEMORY_MB) * share, 64));
    const instance = await duckdb().DuckDBInstance.create(":memory:", {
      memory_limit: `${megabytes}MB`,
      threads: String(Math.min(availableParallelism(), Math.ceil(megabytes / MB_PER_THREAD))),
      temp_directory: spillFolder,
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      preserve_insertion_order: "false",
    });
    return new Database(instance, explain);
  }

  /** Runs statements, and gives the rows of the last. */
  async all(sql: string, lists: Lists = []): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const chunk of this.chunks(sql, lists, "run")) rows.push(...chunk.getRows());
    return rows;
  }

  /** The rows of a query as they come. */
  async *chunks(
    sql: string,
    lists: Lists = [],
    method: "run" | "stream" = "stream",
  ): AsyncGenerator<DuckDB.DuckDBDataChunk> {
    const { LIST, VARCHAR, listValue, ResultReturnType } = duckdb();
    const connection = this.idle.pop() ?? (await this.instance.connect());
    const types = lists.map(() => LIST(VARCHAR));
    let isDone = false;
    try {
      const result = await this.turn(() =>
        lists.length > 0 ? connection[method](sql, lists.map(listValue), types) : connection[method](sql),
      );
      yield* result;
      // A query that fails after its first rows just ends. Only this tells.
      if (result.returnType === ResultReturnType.INVALID) throw new Error("A query broke off");
      isDone = true;
    } catch (error) {
      throw this.failure(error);
    } finally {
      if (isDone) this.idle.push(connection);
      else connection.closeSync();
    }
  }

  async appender(catalog: string, table: string): Promise<DuckDB.DuckDBAppender> {
    return (await this.instance.connect()).createAppender(table, "main", catalog);
  }

  async appending(
    catalog: string,
    table: string,
    fill: (appender: DuckDB.DuckDBAppender) => Promise<void>,
  ): Promise<void> {
    const appender = await this.appender(catalog, table);
    try {
      await fill(appender);
      appender.closeSync();
    } catch (error) {
      throw this.failure(error);
    } finally {
      appender.connection.closeSync();
    }
  }

  failure(error: unknown): Problem {
    if (error instanceof Problem) return error;
    const [message = ""] = (error as Error).message.split("\n");
    return new Problem("source-failed", this.explain(message.replace(/\.$/, "")));
  }

  close(): void {
    for (const connection of this.idle.splice(0)) connection.closeSync();
    this.instance.closeSync();
  }
}

/** Parameters: `$1`, `$2`, … */
type Lists = readonly (readonly string[])[];
