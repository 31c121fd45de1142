import { type Term, textOf } from "../../logic/term.ts";
import { closest } from "../suggest.ts";
import { type Messages, quote } from "./messages.ts";
import type { Arities, Conjunction } from "./syntax.ts";

/** Refuses atoms that neither a triple nor a view could match. */
export function checkArities(atoms: Conjunction, arities: Arities, messages: Messages): void {
  for (const atom of atoms) {
    if (atom.type !== "atom") continue;
    const { term, text, position } = atom.predicate;
    const { length } = atom.args;
    const defined = arities[term];
    if (defined ? defined.includes(length) : length === 1 || length === 2) continue;
    const found = `${quote(text)} has ${length} argument${length === 1 ? "" : "s"}`;
    if (defined) messages.fail(position, `${found}, but its view has ${defined.join(" or ")}.`, "invalid");
    const rule = "RDF has only classes (one) and properties (two)";
    const advice = length === 0 ? "." : `, and no view defines it. ${suggestion(term, arities)}`;
    messages.fail(position, `${found}. ${rule}${advice}`, "unsupported");
  }
}

const localName = (term: Term): string => textOf(term).split(/[#/:]/).at(-1) ?? "";

/** Local names are compared, so that a wrong prefix or base is found as well as a misspelling. */
function suggestion(term: Term, arities: Arities): string {
  const views = new Map(Object.keys(arities).map((view) => [localName(view), view]));
  const near = views.get(closest(localName(term), views.keys()) ?? "");
  return near ? `Did you mean ${near}?` : "Define it in the profile's views.";
}
