import { Problem } from "../logic/problem.ts";
import { isBlank, isIri, isLiteral, type Term, textOf } from "../logic/term.ts";
import type { Column } from "./expressions.ts";
import type { Oxigraph } from "./oxigraph.ts";

/** Oxigraph has to see them all at once, in memory that the isolate never gets back. */
const MAX_SORTED_LITERALS = 30_000;

/** Each value's place under ORDER BY (SPARQL 1.1, 15.1). Values that tie share one, and unbound comes first. */
export function ranksOf(values: Column, oxigraph: Oxigraph): number[] {
  const terms = [...new Set(values)].filter((term) => term !== undefined);
  const ties = [
    ...byText(terms.filter(isBlank)),
    ...byText(terms.filter(isIri)),
    ...byValue(terms.filter(isLiteral), oxigraph),
  ];
  const ranks = new Map<Term | undefined, number>();
  for (const [rank, equals] of ties.entries()) for (const term of equals) ranks.set(term, rank);
  return values.map((value) => ranks.get(value) ?? -1);
}

function byText(terms: readonly Term[]): Term[][] {
  // JavaScript compares UTF-16 units, SPARQL code points: surrogates must move above the rest.
  const shift = (unit: string): string =>
    String.fromCharCode(unit.charCodeAt(0) + (unit >= "\ue000" ? -0x800 : 0x2000));
  return terms
    .map((term) => ({ term, text: textOf(term).replace(/[\ud800-\uffff]/g, shift) }))
    .sort((a, b) => (a.text < b.text ? -1 : 1))
    .map(({ term }) => [term]);
}

function byValue(literals: readonly Term[], oxigraph: Oxigraph): Term[][] {
  if (literals.length < 2 || literals.every((term) => term.endsWith('"'))) return byText(literals);
  if (literals.length > MAX_SORTED_LITERALS) {
    const advice = "Narrow the query, or sort by STR(…), which has no such limit.";
    throw new Problem(
      "over-budget",
      `The gateway sorts at most ${MAX_SORTED_LITERALS} distinct typed or tagged literals. ${advice}`,
    );
  }
  // Two neighbours tie exactly if they swap places when ties are broken the other way.
  const reversed = new Map(oxigraph.order(literals, "DESC").map((index, place) => [index, place]));
  const ties: Term[][] = [];
  let previous = -1;
  for (const index of oxigraph.order(literals, "ASC")) {
    const place = reversed.get(index) as number;
    if (place < previous) ties.at(-1)?.push(literals[index] as Term);
    else ties.push([literals[index] as Term]);
    previous = place;
  }
  return ties;
}
