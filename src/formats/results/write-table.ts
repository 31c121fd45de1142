import { isIri, isLiteral, type Term, textOf, type Variable } from "../../logic/term.ts";
import { shorthandOf } from "../shorthand.ts";
import type { Layouts } from "./layout.ts";
import { writeNode } from "./write-graph.ts";

/** The CSV and TSV formats define no boolean result; this one-cell table is Jena's convention. */
export const ASK_COLUMN = "?_askResult";

/** An IRI or a literal as its text alone. */
export const plainText = (term: Term): string => (isIri(term) || isLiteral(term) ? textOf(term) : writeNode(term));

const quoted = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** SPARQL 1.1 Query Results CSV Format, which keeps only the text of a term. */
export const CSV = table({
  heading: textOf,
  cell: (term) => quoted(plainText(term)),
  // Readers skip an empty line, which would lose a row that has one empty cell.
  line: (cells) => `${cells.length === 1 && !cells[0] ? '""' : cells.join(",")}\r\n`,
});

/** SPARQL 1.1 Query Results TSV Format. */
export const TSV = table({
  heading: (variable) => variable,
  cell: (term) => shorthandOf(term) ?? writeNode(term),
  line: (cells) => `${cells.join("\t")}\n`,
});

interface Dialect {
  readonly heading: (variable: Variable) => string;
  readonly cell: (term: Term) => string;
  readonly line: (cells: readonly string[]) => string;
}

function table({ heading, cell, line }: Dialect): Layouts {
  const cellOf = (term: Term | undefined): string => (term === undefined ? "" : cell(term));
  return {
    boolean: (value) => line([heading(ASK_COLUMN)]) + line([String(value)]),
    bindings: (variables) => ({
      opening: line(variables.map(heading)),
      batch: (rows) => rows.map((row) => line(variables.map((variable) => cellOf(row[variable])))).join(""),
    }),
  };
}
