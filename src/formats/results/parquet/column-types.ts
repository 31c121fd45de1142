import Big from "big.js";
import type { ColumnSource, SchemaElement } from "hyparquet-writer";
import { datatypeOf, iri, type Term, XSD } from "../../../logic/term.ts";
import { lexicalSpace } from "../../shacl/datatypes.ts";
import { encodable } from "../layout.ts";
import { plainText } from "../write-table.ts";

export type Value = string | number | bigint | boolean;

export interface Cell {
  /** The local name of a well-formed literal's datatype in XML Schema, or "". */
  readonly type: string;
  readonly text: string;
}

export interface ColumnType {
  readonly schema: Omit<SchemaElement, "name">;
  /** If the library is not to choose. */
  readonly encoding?: ColumnSource["encoding"];
  /** Undefined unless the type holds the cell's value unchanged. */
  readonly convert: (cell: Cell) => Value | undefined;
}

const FLOATING = ["double", "float"];
const DAY_MS = 86_400_000;
/** Python's dates have these years only. */
const [FIRST_MS, END_MS] = [Date.parse("0001-01-01T00:00:00Z"), Date.parse("+010000-01-01T00:00:00Z")];
const MOMENT = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,6})0*)?(Z|[+-]\d\d:\d\d)?$/;

const known = new Map<string, { readonly name: string; readonly space: RegExp }>();

export function cellOf(term: Term): Cell {
  const [text, datatype] = [plainText(term), datatypeOf(term)];
  const type = datatype === undefined ? undefined : (known.get(datatype) ?? learn(datatype));
  return { type: type?.space.test(text) ? type.name : "", text };
}

function learn(given: string): ReturnType<typeof known.get> {
  const space = lexicalSpace(iri(given));
  if (!space) return undefined;
  // A slice would keep a source's whole response alive.
  const datatype = structuredClone(given);
  return known.set(datatype, { name: datatype.slice(XSD.length), space }).get(datatype);
}

const isInteger = (type: string): boolean => /(integer|long|int|short|byte)$/i.test(type);

function integerOf({ type, text }: Cell): bigint | undefined {
  if (!isInteger(type) || text.length > 100) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

function doubleOf({ type, text }: Cell): number | undefined {
  const value = Number(text.replace("INF", "Infinity"));
  if (isInteger(type)) return Number.isSafeInteger(value) ? value || 0 : undefined;
  if (type === "decimal") {
    // No double is exactly 0.1, but one is printed so, and gives the decimal back.
    return Number.isFinite(value) && new Big(text.replace("+", "")).eq(value) ? value || 0 : undefined;
  }
  if (!FLOATING.includes(type)) return undefined;
  const isOutOfRange = (value === 0 || !Number.isFinite(value)) && /^[^eE]*[1-9]/.test(text);
  return isOutOfRange ? undefined : value;
}

function daysOf({ type, text }: Cell): number | undefined {
  const ms = type === "date" && /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  return ms >= FIRST_MS ? ms / DAY_MS : undefined;
}

/** A time without a zone is no instant, so the two kinds never share a column. */
const timestamp = (isAdjustedToUTC: boolean): ColumnType => ({
  schema: { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC, unit: "MICROS" } },
  convert({ type, text }) {
    const [, seconds, fraction = "", zone] = (type.startsWith("dateTime") && MOMENT.exec(text)) || [];
    const ms = seconds && Boolean(zone) === isAdjustedToUTC ? Date.parse(seconds + (zone ?? "Z")) : Number.NaN;
    return ms >= FIRST_MS && ms < END_MS ? BigInt(ms) * 1000n + BigInt(fraction.padEnd(6, "0")) : undefined;
  },
});

export const TEXT: ColumnType = {
  schema: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
  convert: ({ text }) => encodable("Parquet", text),
};

/** A column gets the first that holds all its values. */
export const COLUMN_TYPES: readonly ColumnType[] = [
  // fastparquet, which pandas may use, takes plain integers for doubles if another row group has a null.
  { schema: { type: "INT64" }, encoding: "RLE_DICTIONARY", convert: integerOf },
  // The library's dictionaries take -0 for 0.
  { schema: { type: "DOUBLE" }, encoding: "PLAIN", convert: doubleOf },
  {
    schema: { type: "BOOLEAN" },
    // fastparquet fails on runs of booleans with nulls.
    encoding: "PLAIN",
    convert: ({ type, text }) => (type === "boolean" ? /true|1/.test(text) : undefined),
  },
  { schema: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } }, convert: daysOf },
  timestamp(true),
  timestamp(false),
  TEXT,
];
