import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { ParquetWriter } from "hyparquet-writer/src/parquet-writer.js";
import type { Term } from "../../../logic/term.ts";
import { type Cell, COLUMN_TYPES, type ColumnType, cellOf, TEXT, type Value } from "./column-types.ts";

type Chunk = ParquetWriter["row_groups"][number]["columns"][number];
/** The terms of a row group, by column. */
type Group = readonly (readonly (Term | undefined)[])[];

interface Column {
  readonly name: string;
  /** The types that hold all its values so far, best first, each with where its chunks lie. */
  readonly candidates: Map<ColumnType, Chunk[]>;
  hasValue: boolean;
}

/**
 * A column's type depends on its last row, but its first have to go out before that. So it is written in each type that
 * it may still get. Readers find everything through the footer, which names only the chunks of the type that won.
 */
export class ParquetFile {
  private readonly bytes = new ByteWriter();
  private readonly writer = new ParquetWriter({ writer: this.bytes, schema: [], statistics: false });
  private readonly columns: readonly Column[];
  /** The number of rows of each group. */
  private readonly sizes: bigint[] = [];

  constructor(names: readonly string[]) {
    const candidates = (): Column["candidates"] => new Map(COLUMN_TYPES.map((type) => [type, []]));
    this.columns = names.map((name) => ({ name, candidates: candidates(), hasValue: false }));
  }

  /** The bytes of a row group that is not the last. */
  add(group: Group): Uint8Array {
    this.write(group, false);
    return this.take();
  }

  /** The bytes of the last row group, and the footer. */
  end(group: Group): Uint8Array {
    if (group[0]?.length) this.write(group, true);
    const { writer, sizes } = this;
    const chosen = this.columns.map(({ name, candidates, hasValue }) => {
      const [type = TEXT] = hasValue ? candidates.keys() : [];
      return { name, type, chunks: candidates.get(type) as Chunk[] };
    });
    writer.schema = schemaOf(chosen);
    writer.num_rows = sum(sizes);
    writer.row_groups = sizes.map((size, at) => {
      const columns = chosen.map(({ chunks }) => chunks[at] as Chunk);
      const bytes = sum(columns.map((chunk) => chunk.meta_data?.total_uncompressed_size ?? 0n));
      return { columns, num_rows: size, total_byte_size: bytes };
    });
    writer.finish();
    return this.take();
  }

  private write(group: Group, isLast: boolean): void {
    this.sizes.push(BigInt(group[0]?.length ?? 0));
    for (const [at, column] of this.columns.entries()) {
      const cells = (group[at] ?? []).map((term) => (term === undefined ? null : cellOf(term)));
      column.hasValue ||= cells.some(Boolean);
      for (const [type, chunks] of column.candidates) {
        const values = isLast && !column.hasValue && type !== TEXT ? undefined : valuesOf(cells, type);
        if (values) chunks.push(this.chunk(column.name, type, values));
        else column.candidates.delete(type);
        if (values && isLast) break;
      }
    }
  }

  /** The library writes whole row groups only, so this is one with a single column. */
  private chunk(name: string, type: ColumnType, data: (Value | null)[]): Chunk {
    const { writer } = this;
    const nulls = data.filter((value) => value === null).length;
    const encoding = nulls < data.length ? type.encoding : "PLAIN";
    writer.schema = schemaOf([{ name, type }]);
    writer.write({
      columnData: [{ name, data, encoding, offsetIndex: false }],
      rowGroupSize: data.length,
      pageSize: 0,
    });
    const chunk = writer.row_groups.pop()?.columns[0] as Chunk;
    // Readers choose their own types by the count of nulls. Least and greatest values would only cost memory.
    return {
      ...chunk,
      meta_data: chunk.meta_data && { ...chunk.meta_data, statistics: { null_count: BigInt(nulls) } },
    };
  }

  private take(): Uint8Array {
    const written = new Uint8Array(this.bytes.getBuffer());
    this.bytes.index = 0;
    return written;
  }
}

function valuesOf(cells: readonly (Cell | null)[], { convert }: ColumnType): (Value | null)[] | undefined {
  const values: (Value | null)[] = [];
  for (const cell of cells) {
    const value = cell && convert(cell);
    if (value === undefined) return undefined;
    values.push(value);
  }
  return values;
}

const schemaOf = (columns: readonly { name: string; type: ColumnType }[]): ParquetWriter["schema"] => [
  { name: "answer", num_children: columns.length },
  ...columns.map(({ name, type }) => ({ ...type.schema, name, repetition_type: "OPTIONAL" as const })),
];

const sum = (numbers: readonly bigint[]): bigint => numbers.reduce((total, number) => total + number, 0n);
