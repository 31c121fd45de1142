import Big from "big.js";
import type { SchemaElement } from "hyparquet-writer";
import { datatypeOf, iri, type Term, textOf, XSD } from "../../../logic/term.ts";
import { lexicalSpace } from "../../shacl/datatypes.ts";
import { encodable } from "../layout.ts";
import { plainText } from "../write-table.ts";

export type Value = string | number | bigint | boolean;

export interface ColumnType {
  readonly schema: Omit<SchemaElement, "name">;
  /** Undefined unless the type holds the term's value unchanged. */
  readonly convert: (term: Term) => Value | undefined;
}

const FLOATING = ["double", "float"];
const DAY_MS = 86_400_000;
/** Python's dates have these years only. */
const [FIRST_MS, END_MS] = [Date.parse("0001-01-01T00:00:00Z"), Date.parse("+010000-01-01T00:00:00Z")];
const MOMENT = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,6})0*)?(Z|[+-]\d\d:\d\d)?$/;

const spaces = new Map<string, RegExp>();

/** The local name of a well-formed literal's datatype in XML Schema, or "". */
function typeOf(term: Term): string {
  const datatype = datatypeOf(term);
  const space = datatype && (spaces.get(datatype) ?? lexicalSpace(iri(datatype)));
  if (!datatype || !space) return "";
  // A slice would keep a source's whole response alive.
  if (!spaces.has(datatype)) spaces.set(structuredClone(datatype), space);
  return space.test(textOf(term)) ? datatype.slice(XSD.length) : "";
}

const isInteger = (type: string): boolean => /(integer|long|int|short|byte)$/i.test(type);

function integerOf(term: Term): bigint | undefined {
  if (!isInteger(typeOf(term)) || textOf(term).length > 100) return undefined;
  const value = BigInt(textOf(term));
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

function doubleOf(term: Term): number | undefined {
  const [type, text] = [typeOf(term), textOf(term)];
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

function daysOf(term: Term): number | undefined {
  const ms = typeOf(term) === "date" && /^\d{4}-\d\d-\d\d$/.test(textOf(term)) ? Date.parse(textOf(term)) : Number.NaN;
  return ms >= FIRST_MS ? ms / DAY_MS : undefined;
}

/** A time without a zone is no instant, so the two kinds never share a column. */
const timestamp = (isAdjustedToUTC: boolean): ColumnType => ({
  schema: { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC, unit: "MICROS" } },
  convert(term) {
    const [, seconds, fraction = "", zone] = (typeOf(term).startsWith("dateTime") && MOMENT.exec(textOf(term))) || [];
    const ms = seconds && Boolean(zone) === isAdjustedToUTC ? Date.parse(seconds + (zone ?? "Z")) : Number.NaN;
    return ms >= FIRST_MS && ms < END_MS ? BigInt(ms) * 1000n + BigInt(fraction.padEnd(6, "0")) : undefined;
  },
});

export const TEXT: ColumnType = {
  schema: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
  convert: (term) => encodable("Parquet", plainText(term)),
};

/** A column gets the first that holds all its values. */
export const COLUMN_TYPES: readonly ColumnType[] = [
  { schema: { type: "INT64" }, convert: integerOf },
  { schema: { type: "DOUBLE" }, convert: doubleOf },
  {
    schema: { type: "BOOLEAN" },
    convert: (term) => (typeOf(term) === "boolean" ? /true|1/.test(textOf(term)) : undefined),
  },
  { schema: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } }, convert: daysOf },
  timestamp(true),
  timestamp(false),
  TEXT,
];
