import { call } from "../../logic/algebra.ts";
import { datatypeOf, integer, literal, type Term, TRUE, textOf, XSD } from "../../logic/term.ts";
import { type Engine, STANDARD } from "./engine.ts";
import { QLEVER } from "./qlever.ts";
import { RDFLIB } from "./rdflib.ts";
import { LIKE_VIRTUOSO, VIRTUOSO } from "./virtuoso.ts";

const LONG_DOUBLE = 1.23456789;

/** A source that gives other values for these than the standard does is treated as the engine that is known to. */
export const TELLTALES = [
  TRUE,
  literal(String(LONG_DOUBLE), { datatype: `${XSD}double` }),
  integer(7),
  call("<", literal("a"), integer(1)),
];

export const engineNamed = (name: string): Engine =>
  [VIRTUOSO, LIKE_VIRTUOSO, QLEVER, RDFLIB].find((engine) => engine.name === name) ?? STANDARD;

export const engineByHeaders = (headers: Headers): Engine | undefined =>
  /virtuoso/i.test(headers.get("Server") ?? "") ? VIRTUOSO : undefined;

export function engineByEchoes([truth, double, seven, error]: readonly (Term | undefined)[]): Engine | undefined {
  if (seven && datatypeOf(seven) === `${XSD}int`) return QLEVER;
  const garbles =
    (truth !== undefined && truth !== TRUE) || (double !== undefined && Number(textOf(double)) !== LONG_DOUBLE);
  return garbles ? LIKE_VIRTUOSO : error ? RDFLIB : undefined;
}
