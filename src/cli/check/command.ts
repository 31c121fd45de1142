import { type Command, Option } from "commander";
import { reportCsv } from "../../formats/violations/csv.ts";
import { reportJson } from "../../formats/violations/json.ts";
import { advisoryOf, nextOffset, pageNote, type Report, totalOf } from "../../formats/violations/report.ts";
import { reportGraph } from "../../formats/violations/shacl.ts";
import { countLookedAt } from "../../query/reports/coverage.ts";
import { listInstances, readSelection, reportViolations } from "../../query/reports/violation-report.ts";
import { type OpenRun, openRun, type SourceOptions } from "../open-run.ts";
import { timeoutOption, wholeNumber } from "../options.ts";
import { examples, warn } from "../output.ts";
import { addProfileOptions } from "../profile-options.ts";
import { withProgress } from "../progress.ts";
import { addReadingOptions } from "../reading.ts";
import { doubtsAbout } from "./doubts.ts";
import { reportTable } from "./table.ts";

const EXIT_ON_FAULTS = 1;
const EXAMPLES_SHOWN = 3;
const REPORT_FORMATS = ["table", "json", "csv", "shacl"] as const;

interface CheckOptions extends SourceOptions {
  readonly format: (typeof REPORT_FORMATS)[number];
  readonly constraint?: string;
  readonly entity?: string;
  readonly limit?: number;
  readonly offset?: number;
  readonly strict?: boolean;
  readonly failOnWarning?: boolean;
}

const NOTES = `
The exit code is 1 if a constraint is violated, 2 after an error, and otherwise
0. Warnings and suggestions are reported, but count only with --strict.`;

export function addCheckCommand(program: Command): void {
  addReadingOptions(addProfileOptions(program.command("check")))
    .description("count and list the violations of constraints")
    .argument("<source...>", "SPARQL endpoint URLs, RDF files and folders, checked as one graph")
    .addOption(new Option("--format <name>", "shacl is a validation report").choices(REPORT_FORMATS).default("table"))
    .addOption(new Option("--json", "the same as --format json").implies({ format: "json" }))
    .option("--constraint <id>", "check this constraint only")
    .option("--entity <iri>", "report only the violations that mention this IRI or prefixed name")
    .option(
      "--limit <n>",
      `list at most n; the default is all, or in a table ${EXAMPLES_SHOWN} a constraint`,
      wholeNumber,
    )
    .option("--offset <n>", "pass over the first n", wholeNumber)
    .option("--strict", "let warnings and suggestions count as faults")
    .option("--fail-on-warning", "exit with 1 after a warning about the inputs, such as of an empty file")
    .addOption(timeoutOption())
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples(
        "winnow check data.ttl --constraints shapes.ttl",
        "winnow check https://example.org/sparql extra.nt.gz --constraints quality.dlgp --json",
        "winnow check data.ttl --constraints quality.dlgp --constraint one-email --format csv",
      ),
    )
    .action(check);
}

async function check(sources: string[], options: CheckOptions & { json?: boolean }): Promise<void> {
  const { format, limit, offset } = options;
  if (options.constraints === undefined) throw new Error("There is nothing to check against. Use --constraints FILE.");
  if (options.json && format !== "json") throw new Error(`--json and --format ${format} disagree. Keep one.`);
  const opened = await openRun(sources, options, (profile) => {
    warn(profile.warnings);
    readSelection(profile, { constraint: options.constraint });
  });
  const { profile, store, run } = opened;
  warn(store.warnings);
  const selection = readSelection(profile, options);

  const page = { ...selection, offset, limit: format === "table" ? 0 : limit, evidence: format !== "shacl" };
  const [report, doubts] = await withProgress(async (progress) => {
    progress("Checking");
    const found = await reportViolations(profile, run, page);
    const examplesOf = (constraint: string) =>
      listInstances(profile, run, { ...page, constraint, limit: limit ?? EXAMPLES_SHOWN, evidence: false });
    const violated = found.tallies.filter(({ count }) => count > 0).map(({ id }) => id);
    const instances = format === "table" ? (await Promise.all(violated.map(examplesOf))).flat() : found.instances;
    progress("Counting the facts that were looked at");
    const coverage = await coverageOf(
      opened,
      found.tallies.map(({ id }) => id),
      format,
    );
    const more = await doubtsAbout(opened, coverage?.lookedAt);
    const warnings = [...found.warnings, ...store.warnings, ...more];
    return [{ ...found, instances, warnings, coverage }, more] as const;
  });
  warn(doubts);
  if (format === "table") process.stdout.write(reportTable(report));
  else await write(report, format);

  const faults = totalOf(report.tallies) - (options.strict ? 0 : advisoryOf(report.tallies));
  if (faults > 0 || (options.failOnWarning && report.warnings.length > 0)) process.exitCode = EXIT_ON_FAULTS;
}

/** An endpoint is not asked to count all that it holds. */
async function coverageOf(
  { profile, store, run }: OpenRun,
  ids: readonly string[],
  format: CheckOptions["format"],
): Promise<Report["coverage"]> {
  if (profile.sources.length > 0) return undefined;
  const facts = store.summaries.reduce((sum, summary) => sum + summary.facts, 0);
  return { facts, lookedAt: await countLookedAt(profile, ids, run, format === "csv" || format === "shacl") };
}

async function write(report: Report, format: "json" | "csv" | "shacl"): Promise<void> {
  if (format === "json") return void process.stdout.write(reportJson(report, nextOffset(report)));
  const note = pageNote(report);
  if (note) warn([note]);
  if (format === "csv") return void process.stdout.write(reportCsv(report));
  const { FORMATS } = await import("../../formats/results/write.ts");
  const turtle = FORMATS.find(({ name }) => name === "turtle");
  for await (const text of turtle?.write(reportGraph(report)) ?? []) process.stdout.write(text);
}
