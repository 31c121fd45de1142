import { groupBy } from "../logic/lists.ts";
import { Problem } from "../logic/problem.ts";
import { datatypeOf, isBlank, isIri, isLiteral, type Term, textOf } from "../logic/term.ts";
import type { Column } from "./expressions.ts";
import { approximately, exactOf } from "./numbers.ts";
import type { Oxigraph } from "./oxigraph.ts";

/** Oxigraph has to see them all at once, in memory that the isolate never gets back. */
const MAX_SORTED_VALUES = 30_000;

/**
 * Each value's place under ORDER BY (SPARQL 1.1, 15.1). Values that tie share one, and unbound comes first. Literals
 * that cannot be compared are sorted apart: together, 2 < 10 < "15" < 2 would leave even the numbers out of order.
 */
export function ranksOf(values: Column, oxigraph: Oxigraph): number[] {
  const terms = [...new Set(values)].filter((term) => term !== undefined);
  const kinds = groupBy(terms.filter(isLiteral), (term) =>
    approximately(term) === undefined ? (datatypeOf(term) ?? "text") : "0",
  );
  const literals = [...kinds]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([kind, members]) => {
      if (kind === "0") return byNumber(members);
      return kind === "text" || members.length < 2 ? byText(members) : byValue(members, oxigraph);
    });
  const ranks = new Map<Term | undefined, number>();
  for (const [rank, equals] of [
    ...byText(terms.filter(isBlank)),
    ...byText(terms.filter(isIri)),
    ...literals,
  ].entries()) {
    for (const term of equals) ranks.set(term, rank);
  }
  return values.map((value) => ranks.get(value) ?? -1);
}

function byText(terms: readonly Term[]): Term[][] {
  // JavaScript compares UTF-16 units, SPARQL code points: surrogates must move above the rest.
  const shift = (unit: string): string =>
    String.fromCharCode(unit.charCodeAt(0) + (unit >= "\ue000" ? -0x800 : 0x2000));
  return terms
    .map((term) => ({ term, text: textOf(term).replace(/[\ud800-\uffff]/g, shift) }))
    .sort((a, b) => ((a.text === b.text ? a.term < b.term : a.text < b.text) ? -1 : 1))
    .map(({ term }) => [term]);
}

function byNumber(numbers: readonly Term[]): Term[][] {
  const close = [...groupBy(numbers, (term) => approximately(term) as number)].sort(([a], [b]) => (a < b ? -1 : 1));
  return close.flatMap(([, terms]) => {
    // Only long integers and decimals can differ and yet be the same double.
    if (terms.length === 1 || !terms.every(exactOf)) return [terms];
    const equals = groupBy(terms, (term) => exactOf(term)?.value.toFixed().replace(/^-0$/, "0"));
    return [...equals.values()].sort(([a], [b]) => exactOf(a)?.value.cmp(exactOf(b)?.value ?? 0) ?? 0);
  });
}

function byValue(literals: readonly Term[], oxigraph: Oxigraph): Term[][] {
  if (literals.length > MAX_SORTED_VALUES) {
    const advice = "Narrow the query, or sort by STR(…), which has no such limit.";
    throw new Problem(
      "over-budget",
      `The gateway sorts at most ${MAX_SORTED_VALUES} distinct values of ${datatypeOf(literals[0] as Term)}. ${advice}`,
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
