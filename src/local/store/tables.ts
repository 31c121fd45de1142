import { isBlank, isIri, isLiteral, type Term } from "../../logic/term.ts";

/** The last two bits of a term's id, so that SQL can tell its kind without its text. */
export const KINDS = { iri: 0, blank: 1, literal: 2, triple: 3 } as const;

export const idFor = (term: Term, serial: number): number =>
  4 * serial + KINDS[isIri(term) ? "iri" : isLiteral(term) ? "literal" : isBlank(term) ? "blank" : "triple"];

/** In place of a graph's id. Terms of files count from 1, and those that only a query has are negative. */
export const DEFAULT_GRAPH = 0;

/** A dataset, as what can follow FROM in SQL. */
export interface Tables {
  /** `id, text`. The text is a `Term`. */
  readonly terms: string;
  /** `p, s, o`: the default graph, each fact once. */
  readonly facts: string;
  /** `p, s, o, g`: the named graphs, each fact once in each. */
  readonly named: string;
}

/** All that was read, of which a query or a report may ask for a part. */
export interface Contents extends Tables {
  /** `p, s, o, g, file`, with the file's place among the inputs. */
  readonly quads: string;
}

const distinctRows = (columns: string, { quads }: Contents, condition: string): string =>
  `(SELECT DISTINCT ${columns} FROM ${quads} WHERE ${condition})`;

export const ofFile = (contents: Contents, file: number): Tables => ({
  terms: contents.terms,
  facts: distinctRows("p, s, o", contents, `file = ${file}`),
  named: distinctRows("p, s, o, g", contents, `file = ${file} AND g <> ${DEFAULT_GRAPH}`),
});

/** As FROM and FROM NAMED make it, given the graphs' ids. */
export function ofGraphs(contents: Contents, merged: readonly number[], named: readonly number[]): Tables {
  const among = (graphs: readonly number[]): string => (graphs.length > 0 ? `g IN (${graphs})` : "false");
  return {
    terms: contents.terms,
    facts: distinctRows("p, s, o", contents, among(merged)),
    named: distinctRows("p, s, o, g", contents, among(named)),
  };
}
