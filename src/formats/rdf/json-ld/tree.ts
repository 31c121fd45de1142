import { printParseErrorCode, visit } from "jsonc-parser";
import { type Position, problemAt } from "../../../logic/problem.ts";

const MAX_DEPTH = 512;

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface JsonTree {
  readonly root: Json;
  /** A number as it is written. The tree has a stand-in for each that has more digits than a double keeps. */
  numeral(value: number): string;
  /** Keys that an object has twice. */
  readonly repeated: Set<string>;
}

export function parseJsonTree(text: string, name: string): JsonTree {
  const top: Json[] = [];
  const open: (Json[] | Record<string, Json>)[] = [top];
  const long = new Map<number, string>();
  const repeated = new Set<string>();
  let key = "";
  const at = (line: number, column: number): Position => ({ line: line + 1, column: column + 1 });

  function put(value: Json): void {
    const parent = open.at(-1) as Json[] | Record<string, Json>;
    if (Array.isArray(parent)) parent.push(value);
    else {
      if (Object.hasOwn(parent, key)) repeated.add(key);
      if (key !== "__proto__") parent[key] = value;
    }
  }
  function begin(value: Json[] | Record<string, Json>, position: Position): void {
    put(value);
    if (open.push(value) <= MAX_DEPTH) return;
    throw problemAt("too-large", name, position, `the text is nested more than ${MAX_DEPTH} deep.`);
  }
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin({}, at(line, column)),
      onArrayBegin: (_offset, _length, line, column) => begin([], at(line, column)),
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty(property) {
        key = property;
      },
      onLiteralValue(value: Json, offset, length) {
        const written = typeof value === "number" ? text.slice(offset, offset + length) : "";
        if (written.length < 16 && !/e[+-]?\d{3}/i.test(written)) return put(value);
        const standIn = (long.size + 1) * Number.MIN_VALUE;
        long.set(standIn, written);
        put(standIn);
      },
      onError(code, _offset, _length, line, column) {
        const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
        throw problemAt("syntax", name, at(line, column), `not valid JSON-LD: ${cause.toLowerCase()}.`);
      },
    },
    { disallowComments: true },
  );
  return { root: top[0] ?? null, numeral: (value) => long.get(value) ?? String(value), repeated };
}
