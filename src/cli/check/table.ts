import { advisoryOf, type Report, type Tally, totalOf } from "../../formats/violations/report.ts";
import { counted, numeral } from "../../formats/words.ts";
import { printable, table } from "../output.ts";

/** With more constraints than this, those that hold get no row. */
const MAX_ROWS = 40;
const MAX_SENTENCE_LENGTH = 600;

/** Examples first and counts last, where a terminal leaves them in view. */
export function reportTable(report: Report): string {
  const { tallies, coverage } = report;
  const lookedAt = (id: string): string[] => (coverage ? [numeral(coverage.lookedAt.get(id) ?? 0).padStart(10)] : []);
  const violated = tallies.filter(({ count }) => count > 0);
  const listed = tallies.length > MAX_ROWS ? violated : tallies;
  const rows = listed.map(({ id, severity, count }) => [
    numeral(count).padStart(10),
    ...lookedAt(id),
    severity,
    printable(id),
  ]);
  const advisory = advisoryOf(tallies);
  const summary =
    violated.length === 0
      ? `No violations of ${counted(tallies.length, "constraint")}.`
      : `${counted(totalOf(tallies), "violation")}${advisory > 0 ? ` (${numeral(advisory)} advisory)` : ""} ` +
        `of ${numeral(violated.length)} of ${counted(tallies.length, "constraint")}.`;
  const read = coverage ? `Read ${counted(coverage.facts, "fact")}. ` : "";
  const counts =
    rows.length > 0
      ? table([["VIOLATIONS", ...(coverage ? ["FACTS SEEN"] : []), "SEVERITY", "CONSTRAINT"], ...rows])
      : "";
  return `${[...violated.map((tally) => examples(tally, report)), counts, read + summary].filter(Boolean).join("\n\n")}\n`;
}

function examples({ id, count }: Tally, { instances, offset }: Report): string {
  const sentences = instances.filter(({ constraint }) => constraint.id === id).map(({ sentence }) => sentence);
  if (sentences.length === 0) return "";
  const shortened = sentences.map((text) =>
    text.length > MAX_SENTENCE_LENGTH ? `${text.slice(0, MAX_SENTENCE_LENGTH)}…` : text,
  );
  const more = count - offset - sentences.length;
  return [id, ...shortened, ...(more > 0 ? [`and ${numeral(more)} more`] : [])].map(printable).join("\n  ");
}
