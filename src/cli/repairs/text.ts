import { counted, numeral } from "../../formats/words.ts";
import type { Answer, Answered, RepairMap } from "../../repairs/map/document.ts";
import { printable, table } from "../output.ts";

const MAX_CONFLICTS = 10;
/** Of each cluster. */
const MAX_REPAIRS = 5;
const MAX_ANSWERS = 50;
const MAX_LINE_LENGTH = 110;

const indented = (lines: readonly string[]): string => lines.map((line) => `\n  ${line}`).join("");
const more = (total: number, shown: number): string[] => (total > shown ? [`and ${numeral(total - shown)} more`] : []);

/** The summary comes last, where a terminal leaves it in view. */
export function mapText(map: RepairMap): string {
  const { conflicts, totals, queries, summary } = map;
  const shown = conflicts.slice(0, MAX_CONFLICTS);
  const listed = `Conflicts${indented([...shown.map(listOf), ...more(totals.conflicts, shown.length)])}`;
  const parts = totals.conflicts > 0 ? [listed, ...clusters(map)] : [];
  const exactly = typeof map.count === "string" || map.count >= 1e15 ? `\nExactly ${map.count}.` : "";
  return [...parts, ...queries.map((query) => answers(query, map)), summary + exactly].join("\n\n");
}

/** As many as fit a line, and at least two. */
function listOf(facts: readonly string[]): string {
  let length = 0;
  const shown = facts.filter((fact, index) => {
    length += fact.length + 2;
    return index < 2 || length <= MAX_LINE_LENGTH;
  });
  return printable([shown.join(", "), ...more(facts.length, shown.length)].join(" "));
}

function clusters({ clusters, descriptions, repairs }: RepairMap): string[] {
  const times = new Map<string, number>();
  for (const repair of repairs) for (const fact of repair) times.set(fact, (times.get(fact) ?? 0) + 1);
  return clusters.map((members, index) => {
    const rows = members.slice(0, MAX_REPAIRS).map((member) => {
      const own = repairs[member]?.filter((fact) => times.get(fact) !== repairs.length) ?? [];
      return `repair ${member} keeps ${listOf(own) || "no fact that is in a conflict"}`;
    });
    const title = `Cluster ${index + 1}, ${counted(members.length, "repair")}. ${descriptions[index]?.sentence}`;
    return printable(title) + indented([...rows, ...more(members.length, rows.length)]);
  });
}

/** A row for each answer, and a column for each set of repairs. */
function answers({ label, query, variables, all, clusters, picked }: Answered, { semantics }: RepairMap): string {
  const title = printable(`${label ? `[${label}] ` : ""}${query.replace(/\s*\n\s*/g, " ")} (${semantics})`);
  const columns = [all, ...clusters, ...(picked === undefined ? [] : [picked])];
  const names = [
    "ALL REPAIRS",
    ...clusters.map((_, index) => `CLUSTER ${index + 1}`),
    ...(picked === undefined ? [] : ["PICKED"]),
  ];
  if (variables.length === 0) return title + indented(table([names, columns.map(String)]).split("\n"));

  const keysOf = (answer: Answer): Set<string> => new Set((answer as string[][]).map((row) => JSON.stringify(row)));
  const sets = columns.map(keysOf);
  const keys = [...new Set(sets.flatMap((set) => [...set]))];
  if (keys.length === 0) return title + indented(["no answer"]);
  const rows = keys
    .slice(0, MAX_ANSWERS)
    .map((key) => [
      ...(JSON.parse(key) as string[]).map(printable),
      ...sets.map((set) => (set.has(key) ? "yes" : "-")),
    ]);
  return (
    title + indented([...table([[...variables, ...names], ...rows]).split("\n"), ...more(keys.length, rows.length)])
  );
}
