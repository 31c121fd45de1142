import type { Bindings } from "../../logic/atom.ts";
import { type Term, textOf, type Variable } from "../../logic/term.ts";
import type { Layout, Layouts } from "./layout.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/;

/** SPARQL 1.1 Query Results JSON Format. */
export const SPARQL_JSON: Layouts = { bindings, boolean: (value) => `{"head":{},"boolean":${value}}\n` };

// This is the hot path: it joins strings, as building objects for `JSON.stringify` takes longer.
function bindings(variables: readonly Variable[]): Layout<Bindings> {
  const columns = [...new Set(variables)].map((variable) => {
    const key = `${JSON.stringify(textOf(variable))}:{"type":`;
    return { variable, first: openings(`{${key}`), later: openings(`"},${key}`) };
  });
  return {
    opening: `{"head":{"vars":${JSON.stringify(variables.map(textOf))}},"results":{"bindings":[`,
    separator: ",",
    closing: "\n]}}\n",
    batch(rows) {
      let text = "";
      for (const row of rows) {
        text += text ? ",\n" : "\n";
        let empty = true;
        for (const { variable, first, later } of columns) {
          const term = row[variable];
          if (term === undefined) continue;
          text += writeOpenTerm(term, empty ? first : later);
          empty = false;
        }
        text += empty ? "{}" : '"}}';
      }
      return text;
    },
  };
}

const openings = (before: string): Record<"uri" | "bnode" | "literal", string> => ({
  uri: `${before}"uri","value":"`,
  bnode: `${before}"bnode","value":"`,
  literal: `${before}"literal","value":"`,
});

/** Leaves the last string unclosed: its quote is part of whatever constant text comes next. */
function writeOpenTerm(term: Term, opening: ReturnType<typeof openings>): string {
  if (term[0] === "<") return opening.uri + escaped(term.slice(1, -1));
  if (term[0] === "_") return opening.bnode + escaped(term.slice(2));
  const end = term[term.length - 1] === '"' ? term.length - 1 : term.lastIndexOf('"');
  const text = opening.literal + escaped(term.slice(1, end));
  if (end === term.length - 1) return text;
  if (term[end + 1] === "@") return `${text}","xml:lang":"${escaped(term.slice(end + 2))}`;
  return `${text}","datatype":"${escaped(term.slice(end + 4, -1))}`;
}

const escaped = (text: string): string => (NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text);
