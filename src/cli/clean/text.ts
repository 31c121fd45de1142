import type { CleanReport } from "../../cleanup/report.ts";
import type { Prefixes } from "../../explain/ontology.ts";
import { writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { numeral } from "../../formats/words.ts";
import { RDF_TYPE, type Term } from "../../logic/term.ts";
import { printable, table } from "../output.ts";

const PATTERNS_SHOWN = 10;

/** The verdict comes last, where a terminal leaves it in view. */
export function reportText(report: CleanReport, prefixes: Prefixes, isApproximate: boolean): string {
  const name = (term: Term): string =>
    term === RDF_TYPE ? "a" : term[0] === "<" ? writeDlgpTerm(term, prefixes) : term;
  const fact = (terms: readonly Term[]): string => printable(terms.map(name).join(" "));
  const shown = report.patterns.slice(0, PATTERNS_SHOWN);
  const others = shown.reduce((rest, { count }) => rest - count, report.removed);
  const rows = [
    ...shown.map(({ count, remove, keep }) => [count, fact(remove), keep.map(fact).join(" . ") || "the ontology"]),
    ...(others > 0 ? [[others, "others"]] : []),
  ].map(([count = 0, ...rest]) => [numeral(Number(count)).padStart(7), ...rest.map(String)]);
  const bound = `Removing whole cycles took at most ${numeral(report.extraRemovalsAtMost)} too many`;
  const lines = [
    `Kept ${numeral(report.kept)} and removed ${numeral(report.removed)}. ${verdict(report)}`,
    ...(isApproximate ? [`${bound}, and ${numeral(report.putBack)} came back.`] : []),
    ...report.reasons,
  ];
  const head = rows.length > 0 ? `${table([["REMOVED", "FACTS", "IN CONFLICT WITH"], ...rows])}\n\n` : "";
  return head + lines.map(printable).join("\n  ");
}

function verdict({ consistent, maximal, removed }: CleanReport): string {
  if (!consistent) return "The kept facts may still be inconsistent.";
  return `The kept facts are consistent${maximal && removed > 0 ? ", and no removed one can be put back" : ""}.`;
}
