import type { Bindings } from "../../logic/atom.ts";
import { directionOf, isTripleTerm, partsOf, type Term, textOf, type Variable } from "../../logic/term.ts";
import type { Layout, Layouts } from "./layout.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/;

/** SPARQL 1.1 Query Results JSON Format. */
export const SPARQL_JSON: Layouts = { bindings, boolean: (value) => `{"head":{},"boolean":${value}}\n` };

// This is the hot path: it joins strings, as building objects for `JSON.stringify` takes longer.
function bindings(variables: readonly Variable[]): Layout<Bindings> {
  const columns = [...new Set(variables)].map((variable) => {
    const key = `${JSON.stringify(textOf(variable))}:{"type":`;
    return { variable, first: openings(`{${key}`), later: openings(`"},${key}`), afterTriple: openings(`},${key}`) };
  });
  return {
    opening: `{"head":{"vars":${JSON.stringify(variables.map(textOf))}},"results":{"bindings":[`,
    separator: ",",
    closing: "\n]}}\n",
    batch(rows) {
      let text = "";
      for (const row of rows) {
        text += text ? ",\n" : "\n";
        let last: Term | undefined;
        for (const { variable, first, later, afterTriple } of columns) {
          const term = row[variable];
          if (term === undefined) continue;
          text += writeOpenTerm(term, last === undefined ? first : isTripleTerm(last) ? afterTriple : later);
          last = term;
        }
        text += last === undefined ? "{}" : isTripleTerm(last) ? "}}" : '"}}';
      }
      return text;
    },
  };
}

const openings = (before: string): Record<"uri" | "bnode" | "literal" | "triple", string> => ({
  uri: `${before}"uri","value":"`,
  bnode: `${before}"bnode","value":"`,
  literal: `${before}"literal","value":"`,
  triple: `${before}"triple","value":`,
});

const PARTS = ["subject", "predicate", "object"].map((name) => openings(`"${name}":{"type":`));

/** Leaves the term unclosed, and its text too: the quote is part of whatever constant text comes next. */
function writeOpenTerm(term: Term, opening: ReturnType<typeof openings>): string {
  if (term[0] === "<") return opening.uri + escaped(term.slice(1, -1));
  if (term[0] === "_") return opening.bnode + escaped(term.slice(2));
  if (term[0] === "(") return `${opening.triple}{${partsOf(term).map(writePart).join(",")}}`;
  const end = term[term.length - 1] === '"' ? term.length - 1 : term.lastIndexOf('"');
  const text = opening.literal + escaped(term.slice(1, end));
  if (end === term.length - 1) return text;
  if (term[end + 1] !== "@") return `${text}","datatype":"${escaped(term.slice(end + 4, -1))}`;
  const tag = escaped(term.slice(end + 2));
  return `${text}","xml:lang":"${directionOf(term) ? tag.replace("--", '","its:dir":"') : tag}`;
}

const writePart = (part: Term, place: number): string =>
  writeOpenTerm(part, PARTS[place] as ReturnType<typeof openings>) + (isTripleTerm(part) ? "}" : '"}');

const escaped = (text: string): string => (NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text);
