import type { Bindings } from "../../logic/atom.ts";
import type { Term, Variable } from "../../logic/term.ts";
import { badAnswer, type RawTerm, type Reading, type ReadOptions, readVariables, termReader } from "./reading.ts";
import { type JsonDocument, splitJson } from "./split-json.ts";

/** Rows that come before the head have to be held, and a Worker has 128 MB. */
const MAX_TEXT_BEFORE_HEAD = 16 * 1024 * 1024;

/** Reads the SPARQL 1.1 Query Results JSON Format. */
export async function* readJson(text: AsyncIterable<string>, options: ReadOptions): Reading {
  const readTerm = termReader(options);
  let variables: Map<string, Variable> | undefined;
  let last: JsonDocument = {};
  const held: (readonly unknown[])[] = [];
  let heldLength = 0;

  for await (const { document, rows, length } of splitJson(text, options)) {
    last = document;
    if (!rows) continue;
    held.push(rows);
    const names = document.head?.vars;
    if (!variables && Array.isArray(names)) {
      variables = readVariables(names);
      yield { type: "bindings", variables: [...variables.values()] };
    }
    if (variables) {
      for (const batch of held.splice(0)) if (batch.length > 0) yield readRows(batch, variables, readTerm);
      continue;
    }
    heldLength += length;
    if (heldLength > MAX_TEXT_BEFORE_HEAD) throw badAnswer(`has over ${MAX_TEXT_BEFORE_HEAD} bytes before its head`);
  }

  if (variables && Array.isArray(last.results?.bindings)) return;
  if (!variables && typeof last.boolean === "boolean") yield { type: "boolean", value: last.boolean };
  else if (last.head && !last.results) throw badAnswer("has a head but no results");
  else throw badAnswer("is JSON, but not SPARQL results");
}

function readRows(
  rows: readonly unknown[],
  variables: ReadonlyMap<string, Variable>,
  readTerm: (raw: RawTerm | null) => Term,
): Bindings[] {
  return rows.map((row) => {
    if (typeof row !== "object" || row === null || Array.isArray(row)) throw badAnswer("has a row that is no object");
    const bindings: Record<Variable, Term> = {};
    // Over the row's own keys, as a variable may be called `constructor` or `__proto__`.
    for (const name in row) {
      const variable = variables.get(name);
      if (variable) bindings[variable] = readTerm((row as Record<string, RawTerm | null>)[name] ?? null);
    }
    return bindings;
  });
}
