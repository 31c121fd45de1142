import type { Triple } from "../../logic/atom.ts";
import { textOf } from "../../logic/term.ts";
import { writeNode } from "../results/write-graph.ts";
import { type Instance, type Report, severityOf, termsOf } from "./report.ts";

const statements = (facts: readonly Triple[]): string => facts.map((fact) => `${termsOf(fact).join(" ")} .`).join(" ");

const COLUMNS: Readonly<Record<string, (instance: Instance) => string>> = {
  constraint: ({ constraint }) => constraint.id,
  severity: ({ constraint }) => severityOf(constraint),
  sentence: ({ sentence }) => sentence,
  bindings: ({ bindings }) =>
    Object.entries(bindings)
      .map(([name, term]) => `${textOf(name)}=${writeNode(term)}`)
      .join(" "),
  facts: ({ facts }) => statements(facts.map(({ fact }) => fact)),
  sources: ({ facts }) => [...new Set(facts.flatMap(({ sources }) => sources))].join(" "),
  supports: ({ supports }) => supports.map(statements).join(" | "),
};

/** An apostrophe keeps a spreadsheet from running a cell as a formula. */
function cell(text: string): string {
  const inert = /^\s*[=+@-]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** RFC 4180, with a row a violation. */
export function reportCsv({ instances }: Report): string {
  const rows = instances.map((instance) => Object.values(COLUMNS).map((column) => cell(column(instance))));
  return [Object.keys(COLUMNS), ...rows].map((row) => `${row.join(",")}\r\n`).join("");
}
