import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";

const OFFLINE = { autoinstall_known_extensions: "false", autoload_known_extensions: "false", threads: "1" };
let instance: Promise<DuckDBInstance> | undefined;

/** What DuckDB makes of a Parquet file. In `sql`, `FILE` stands for its path. */
export async function readParquet(bytes: Uint8Array, sql = "FROM FILE") {
  instance ??= DuckDBInstance.create(":memory:", OFFLINE);
  const [connection, folder] = await Promise.all([(await instance).connect(), mkdtemp(join(tmpdir(), "winnow-"))]);
  try {
    const path = join(folder, "answer.parquet");
    await writeFile(path, bytes);
    const result = await connection.runAndReadAll(sql.replace("FILE", `'${path}'`));
    return { names: result.columnNames(), types: result.columnTypes().map(String), rows: result.getRowsJS() };
  } finally {
    connection.closeSync();
    await rm(folder, { recursive: true });
  }
}
