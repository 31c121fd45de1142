import type { Report, ReportedPattern } from "../../explain/report.ts";
import { writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { summarise } from "../../formats/owl/unused.ts";
import { counted, numeral } from "../../formats/words.ts";
import { RDF_TYPE } from "../../logic/term.ts";
import { printable, table } from "../output.ts";

const AXIOMS_SHOWN = 10;

const share = (part: number, whole: number): string =>
  part * 100 < whole ? "<1%" : `${Math.round((100 * part) / whole)}%`;

/** The verdict comes last, where a terminal leaves it in view. */
export function reportText(report: Report, options: { top: number; queries?: boolean }): string {
  const { patterns, conflicts, inconsistentOntology } = report;
  if (inconsistentOntology) {
    const lines = [
      "The ontology is inconsistent by itself. These axioms contradict each other:",
      ...inconsistentOntology,
    ];
    return lines.map(printable).join("\n  ");
  }
  const shown = patterns.slice(0, options.top);
  const rest = patterns.slice(options.top).reduce((sum, { count }) => sum + count, 0);
  const ranking = report.axioms
    .slice(0, AXIOMS_SHOWN)
    .map(({ axiom, conflicts, resolves }) => [
      numeral(conflicts).padStart(9),
      numeral(resolves).padStart(12),
      printable(axiom),
    ]);
  return [
    ...shown.map((pattern, index) => patternText(pattern, index + 1, report, options.queries)),
    rest > 0 &&
      `${counted(patterns.length - shown.length, "more pattern")}, with ${counted(rest, "conflict")}. Use --top or --json to see them.`,
    conflicts > 0 && ranking.length > 0 && table([["CONFLICTS", "GONE WITHOUT", "AXIOM"], ...ranking]),
    [verdict(report), ...report.reasons].map(printable).join("\n  "),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export const warningsOf = (report: Report, ontology: string): string[] => [
  ...summarise(report.unusedAxioms, ontology),
  ...report.warnings,
];

function verdict({ consistent, complete, conflicts, patterns, facts }: Report): string {
  const among = facts === null ? "" : ` among ${counted(facts, "fact")}`;
  if (consistent) return `Consistent: no conflict${among}.`;
  if (conflicts === 0) return `Undecided: no conflict was found${among}, but some may be missing.`;
  const found = `Inconsistent: ${counted(conflicts, "conflict")} in ${counted(patterns.length, "pattern")}${among}.`;
  return complete ? found : `${found} There may be more.`;
}

function patternText(pattern: ReportedPattern, rank: number, report: Report, withQuery = false): string {
  const { count, alternatives } = pattern;
  const name = (term: string): string =>
    term[0] === "<" && !term.includes("\\") ? writeDlgpTerm(term, report.prefixes) : term;
  const fact = ([subject, predicate, object]: readonly [string, string, string]): string =>
    `${name(subject)} ${predicate === RDF_TYPE ? "a" : name(predicate)} ${name(object)}`;
  const labelled = (label: string, lines: readonly string[]): string[] =>
    lines.map((line, index) => (index === 0 ? label : "").padEnd(9) + line);
  const others = alternatives.length > 0 ? [`(or ${counted(alternatives.length, "other set")} of axioms)`] : [];
  return [
    `${rank}. ${pattern.facts.map(fact).join(" . ")}`,
    `${counted(count, "conflict")} (${share(count, report.conflicts)}). ${pattern.sentence}`,
    ...labelled("Axioms", [...pattern.axioms, ...others]),
    ...labelled(
      "Examples",
      pattern.examples.map((facts) => facts.map(fact).join(" . ")),
    ),
    ...labelled("Query", withQuery ? pattern.sparql.split("\n") : []),
  ]
    .map(printable)
    .join("\n   ");
}
