import { datatypeOf, type Term, textOf, XSD } from "../logic/term.ts";

const SPELLINGS = new Map([
  [`${XSD}integer`, /^[+-]?\d+$/],
  [`${XSD}decimal`, /^[+-]?\d*\.\d+$/],
  [`${XSD}double`, /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+$/],
  [`${XSD}boolean`, /^(?:true|false)$/],
]);

/** A number or boolean without quotes, if Turtle, TSV and DLGP would read that back as the same term. */
export function shorthandOf(term: Term): string | undefined {
  const spelling = SPELLINGS.get(datatypeOf(term) ?? "");
  return spelling?.test(textOf(term)) ? textOf(term) : undefined;
}
