import { printParseErrorCode, visit } from "jsonc-parser";
import { type ProblemKind, positionAt, problemAt } from "../logic/problem.ts";

const MAX_DEPTH = 32;

/**
 * Reads JSON that a person wrote. Unlike `JSON.parse` alone, it gives the line and column of an error, quotes none of
 * the values, and refuses a repeated key where `JSON.parse` would drop the first.
 */
export function parseJson(text: string, name: string): unknown {
  const open: Set<string>[] = [];

  function fail(offset: number, message: string, kind: ProblemKind = "syntax"): never {
    throw problemAt(kind, name, positionAt(text, offset), message);
  }

  function enter(offset: number): void {
    if (open.push(new Set()) > MAX_DEPTH) fail(offset, `JSON may be nested ${MAX_DEPTH} deep at most.`, "invalid");
  }

  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty(key, offset) {
        if (open.at(-1)?.has(key)) fail(offset, `the key "${key.slice(0, 60)}" is given twice. Keep one.`, "invalid");
        open.at(-1)?.add(key);
      },
      onError(code, offset) {
        const words = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
        fail(offset, `not valid JSON: ${words.toLowerCase()}.`);
      },
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}
