import type { Bindings } from "../../../logic/atom.ts";
import { type Batches, mapBatches } from "../../../logic/streams.ts";
import { boolean, type Term, textOf, type Variable } from "../../../logic/term.ts";
import type { Results } from "../../../sparql/results.ts";
import { inexpressible } from "../layout.ts";
import { ASK_COLUMN } from "../write-table.ts";
import { ParquetFile } from "./file.ts";

/** A row group is held until it has this many characters, where a cell counts for a few more than its term has. */
const GROUP_LENGTH = 4_000_000;
const CELL_LENGTH = 16;

const GRAPH_COLUMNS = ["?subject", "?predicate", "?object"];

export function writeParquet(results: Results): AsyncIterable<Uint8Array> {
  if (results.type === "bindings") return writeTable([...new Set(results.variables)], results.rows);
  if (results.type === "boolean") return writeTable([ASK_COLUMN], [[{ [ASK_COLUMN]: boolean(results.value) }]]);
  const rows = mapBatches(results.triples, (triples) =>
    triples.map(([predicate, subject, object]) => ({
      "?subject": subject,
      "?predicate": predicate,
      "?object": object,
    })),
  );
  return writeTable(GRAPH_COLUMNS, rows);
}

/** One part a row group. The footer is in the last, so a file whose rows fail has none. */
async function* writeTable(variables: readonly Variable[], batches: Batches<Bindings>): AsyncGenerator<Uint8Array> {
  if (variables.length === 0) throw inexpressible("Parquet", "an answer with no variable", "JSON");
  const file = new ParquetFile(variables.map(textOf));
  const columns = variables.map((variable) => ({ variable, terms: [] as (Term | undefined)[] }));
  const group = (): (Term | undefined)[][] => columns.map(({ terms }) => terms.splice(0));
  let length = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      if (length >= GROUP_LENGTH) {
        yield file.add(group());
        length = 0;
      }
      for (const { variable, terms } of columns) {
        terms.push(row[variable]);
        length += CELL_LENGTH + (row[variable]?.length ?? 0);
      }
    }
  }
  yield file.end(group());
}
