import fc from "fast-check";
import { expect, test } from "vitest";
import { FORMATS, type Format } from "../../src/formats/results/write.ts";
import { type Bindings, triple } from "../../src/logic/atom.ts";
import { integer, literal, type Term, textOf, tripleTerm, XSD } from "../../src/logic/term.ts";
import type { Results } from "../../src/sparql/results.ts";
import { readParquet } from "../support/parquet.ts";

const { write } = FORMATS.find(({ name }) => name === "parquet") as Format;
const typed = (type: string, text: unknown): Term => literal(String(text), { datatype: XSD + type });
const table = (variables: string[], rows: Bindings[]): Results => ({ type: "bindings", variables, rows: [[], rows] });
const ZONED = "TIMESTAMP WITH TIME ZONE";

async function fileOf(results: Results, parts: Uint8Array[] = []): Promise<Buffer> {
  for await (const part of write(results)) parts.push(part as Uint8Array);
  return Buffer.concat(parts);
}

/** Each is written as its type and its text, as in `integer 1`. */
const termsOf = (values: string): Term[] =>
  values.split(", ").map((value) => typed(...(value.split(" ") as [string, string])));
const columnOf = (values: string) =>
  fileOf(
    table(
      ["?x"],
      termsOf(values).map((term) => ({ "?x": term })),
    ),
  );

test.each([
  ["integer +01, byte -128, long 9223372036854775807", "BIGINT", [1n, -128n, 2n ** 63n - 1n]],
  ["integer 1, decimal +.10, decimal 2., float 0.1, double 1E3", "DOUBLE", [1, 0.1, 2, 0.1, 1000]],
  ["double -INF, double NaN, double 0e9, double -0", "DOUBLE", [-Infinity, Number.NaN, 0, -0]],
  ["double 0, double -0, double 0, double -0, double 0, double 0", "DOUBLE", [0, -0, 0, -0, 0, 0]],
  ["double NaN, double NaN, double NaN, double NaN, double 1", "DOUBLE", [NaN, NaN, NaN, NaN, 1]],
  ["boolean 1, boolean false", "BOOLEAN", [true, false]],
  ["date 0001-01-01, date 2024-02-29", "DATE", [new Date("0001-01-01"), new Date("2024-02-29")]],
  [
    "dateTime 1969-12-31T24:00:00, dateTime 1900-01-01T00:00:00.500000000",
    "TIMESTAMP",
    [new Date(0), new Date("1900-01-01T00:00:00.5Z")],
  ],
  ["dateTimeStamp 1970-01-01T02:00:00+02:00", ZONED, [new Date(0)]],
])("%s are %s", async (values, type, expected) => {
  expect(await readParquet(await columnOf(values))).toEqual({
    names: ["x"],
    types: [type],
    rows: expected.map((value) => [value]),
  });
});

test.each([
  "integer 1, integer 9223372036854775808",
  "integer 9007199254740993, decimal 0.5",
  "decimal 0.1234567890123456789",
  "double 1e400",
  "double 1e-400",
  "double Infinity",
  "integer 1.5",
  "integer 0x10",
  "integer ",
  "byte 300",
  "boolean TRUE",
  "integer 1, boolean 1",
  "integer 1, string 2",
  "gYear 2020",
  "date 2023-02-29",
  "date 2020-01-01+02:00",
  "date 0000-01-01",
  "date -0044-03-15",
  "date 2020-01-01, dateTime 2020-01-01T00:00:00",
  "dateTime 2020-01-01T00:00:00Z, dateTime 2020-01-01T00:00:00",
  "dateTime 2020-01-01T00:00:00.1234567Z",
  "dateTime 9999-12-31T23:00:00-02:00",
])("%s stay text", async (values) => {
  const rows = termsOf(values).map((term) => [textOf(term)]);
  expect(await readParquet(await columnOf(values))).toEqual({ names: ["x"], types: ["VARCHAR"], rows });
});

test("microseconds are kept", async () => {
  const { rows } = await readParquet(
    await columnOf("dateTime 1969-12-31T23:59:59.000001Z"),
    "SELECT epoch_us(x) FROM FILE",
  );
  expect(rows).toEqual([[-999_999n]]);
});

test("a boolean, a graph, and an answer with no rows", async () => {
  const ask = await readParquet(await fileOf({ type: "boolean", value: false }));
  expect(ask).toEqual({ names: ["_askResult"], types: ["BOOLEAN"], rows: [[false]] });
  const triples = [
    [triple("_:b", "<a:p>", tripleTerm("_:b", "<a:p>", '"a"@ar--rtl')), triple("<a:s>", "<a:p>", '"a"@en')],
  ];
  expect(await readParquet(await fileOf({ type: "graph", triples }))).toMatchObject({
    names: ["subject", "predicate", "object"],
    rows: [
      ["_:b", "a:p", '<<( _:b <a:p> "a"@ar--rtl )>>'],
      ["a:s", "a:p", "a"],
    ],
  });
  const empty = await readParquet(await fileOf(table(["?__proto__", "?é", "?é"], [])));
  expect(empty).toEqual({ names: ["__proto__", "é"], types: ["VARCHAR", "VARCHAR"], rows: [] });
});

test("random tables are read back", async () => {
  const dates = fc.date({ min: new Date("1800-01-01"), max: new Date("2200-01-01"), noInvalidDate: true });
  const day = (date: Date) => date.toISOString().slice(0, 10);
  const kinds: fc.Arbitrary<[type: string, term: Term, value: unknown]>[] = [
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((value) => ["BIGINT", integer(value), value]),
    fc.double({ noDefaultInfinity: true }).map((value) => ["DOUBLE", typed("double", value), Number(String(value))]),
    fc.boolean().map((value) => ["BOOLEAN", typed("boolean", value), value]),
    dates.map((date) => ["DATE", typed("date", day(date)), new Date(day(date))]),
    dates.map((date) => [ZONED, typed("dateTime", date.toISOString()), date]),
    fc.string({ unit: "binary" }).map((text) => ["VARCHAR", literal(text), text]),
  ];
  // Few values in many rows are written as a dictionary.
  const pools = fc.oneof(
    ...[...kinds, fc.oneof(...kinds.slice(1))].map((kind) =>
      fc.array(fc.option(kind), { minLength: 1, maxLength: 40, size: "max" }),
    ),
  );
  const check = async (columns: ([string, Term, unknown] | null)[][], length: number) => {
    const cells = columns.map((pool) =>
      Array.from({ length }, (_, row) => pool[((row * row + row) / 2) % pool.length]),
    );
    const types = cells.map((column) => [...new Set(column.flatMap((cell) => cell?.[0] ?? []))]);
    const variables = columns.map((_, at) => `?v${at}`);
    const rows = Array.from({ length }, (_, row) => cells.map((column) => column[row]));
    const bindings = rows.map((row) =>
      Object.fromEntries(row.flatMap((cell, at) => (cell ? [[`?v${at}`, cell[1]]] : []))),
    );
    expect(await readParquet(await fileOf(table(variables, bindings)))).toEqual({
      names: variables.map(textOf),
      types: types.map(([only, other]) => (only && !other ? only : "VARCHAR")),
      rows: rows.map((row) =>
        row.map((cell, at) => (!cell ? null : types[at]?.length === 1 ? cell[2] : textOf(cell[1]))),
      ),
    });
  };
  await fc.assert(fc.asyncProperty(fc.array(pools, { minLength: 1, maxLength: 5 }), fc.nat(150), check), {
    seed: 1,
    numRuns: 100,
  });
});

/** Its long texts fill a row group in a few hundred rows. */
function* longAnswer(last: () => Bindings): Generator<Bindings[]> {
  for (let row = 0; row < 1000; row++) {
    const [number, padded] = [integer(row), typed("integer", `0${row}`)];
    yield [{ "?whole": number, "?real": number, "?text": padded, "?long": literal(`${row}`.repeat(4000)) }];
  }
  yield [last()];
}
const LONG = ["?whole", "?real", "?text", "?late", "?never", "?long"];

test("the last row of a long answer still decides the types", async () => {
  const rows = longAnswer(() => ({
    "?real": typed("decimal", 0.5),
    "?text": '"none"',
    "?late": typed("boolean", true),
  }));
  const file = await fileOf({ type: "bindings", variables: LONG, rows });
  const read = await readParquet(file, "SELECT * EXCLUDE long FROM FILE");
  expect(read.types).toEqual(["BIGINT", "DOUBLE", "VARCHAR", "BOOLEAN", "VARCHAR"]);
  expect(read.rows).toEqual([
    ...Array.from({ length: 1000 }, (_, row) => [BigInt(row), row, `0${row}`, null, null]),
    [null, 0.5, "none", true, null],
  ]);
  expect((await readParquet(file, "SELECT num_row_groups > 2 FROM parquet_file_metadata(FILE)")).rows).toEqual([
    [true],
  ]);
  expect((await readParquet(file, "SELECT whole FROM FILE WHERE text = '0999'")).rows).toEqual([[999n]]);
});

test("row groups go out as they fill, and a failure leaves no footer", async () => {
  const parts: Uint8Array[] = [];
  const rows = longAnswer(() => {
    throw new Error("cut");
  });
  await expect(fileOf({ type: "bindings", variables: LONG, rows }, parts)).rejects.toThrow("cut");
  expect(parts.length).toBeGreaterThan(1);
  await expect(readParquet(Buffer.concat(parts))).rejects.toThrow("No magic bytes");
});
