import type * as Ast from "sparqljs";
import type { Values } from "../logic/algebra.ts";
import type { Bindings } from "../logic/atom.ts";
import { blank, iri, literal, type Term, variable, XSD } from "../logic/term.ts";
import { CAPITAL_E } from "./tokens.ts";

export const isStar = (item: object): item is Ast.Wildcard => "termType" in item && item.termType === "Wildcard";

export function termOf(term: Ast.Term): Term {
  if (term.termType === "Variable") return variable(term.value);
  if (term.termType === "BlankNode") return blank(term.value);
  if (term.termType !== "Literal") return iri(term.value);
  const datatype = term.datatype.value;
  const text = datatype === `${XSD}double` ? term.value.replace(CAPITAL_E, "E") : term.value;
  return literal(text, { language: term.language, datatype });
}

export function valuesOf(rows: readonly Ast.ValuePatternRow[] & { declared?: string[] }): Values {
  const bindings = (row: Ast.ValuePatternRow): Bindings =>
    Object.fromEntries(
      Object.entries(row).flatMap(([name, term]) => (term ? [[variable(name.slice(1)), termOf(term)]] : [])),
    );
  const variables = (rows.declared ?? []).map((name) => variable(name.slice(1)));
  return { type: "values", variables, rows: rows.map(bindings) };
}
