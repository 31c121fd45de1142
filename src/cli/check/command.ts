import { type Command, Option } from "commander";
import { FORMATS } from "../../formats/results/write.ts";
import { reportCsv } from "../../formats/violations/csv.ts";
import { reportJson } from "../../formats/violations/json.ts";
import { advisoryOf, nextOffset, pageNote, type Report, totalOf } from "../../formats/violations/report.ts";
import { reportGraph } from "../../formats/violations/shacl.ts";
import { readGraphFiles } from "../../local/files/graph.ts";
import { nodeHost } from "../../local/host.ts";
import { endpointsAmong, filesAmong } from "../../local/sources.ts";
import { listInstances, readSelection, reportViolations } from "../../query/reports/violation-report.ts";
import { Run } from "../../query/run.ts";
import { timeoutOption, wholeNumber } from "../options.ts";
import { examples, warn } from "../output.ts";
import { addProfileOptions, type ProfileOptions, readProfile } from "../profile-options.ts";
import { reportTable } from "./table.ts";

const EXIT_ON_FAULTS = 1;
const EXAMPLES_SHOWN = 3;
const REPORT_FORMATS = ["table", "json", "csv", "shacl"] as const;

interface CheckOptions extends ProfileOptions {
  readonly format: (typeof REPORT_FORMATS)[number];
  readonly constraint?: string;
  readonly entity?: string;
  readonly limit?: number;
  readonly offset?: number;
  readonly strict?: boolean;
  readonly timeout: number;
}

const NOTES = `
The exit code is 1 if a constraint is violated, 2 after an error, and otherwise
0. Warnings and suggestions are reported, but count only with --strict.`;

export function addCheckCommand(program: Command): void {
  addProfileOptions(program.command("check"))
    .description("count and list the violations of constraints")
    .argument("<source...>", "SPARQL endpoint URLs and RDF files, checked as one graph")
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
  // What can fail at once does so before the files are loaded.
  const { compiled: profile } = await readProfile(options, { sources: endpointsAmong(sources, options.timeout) });
  warn(profile.warnings);
  const selection = readSelection(profile, options);
  const files = await readGraphFiles(filesAmong(sources));
  const run = new Run(nodeHost(profile.sources, files), profile, { cache: true, version: "" });

  const page = { ...selection, offset, limit: format === "table" ? 0 : limit, evidence: format !== "shacl" };
  const report = await reportViolations(profile, run, page);
  if (format === "table") {
    const examplesOf = (constraint: string) =>
      listInstances(profile, run, { ...page, constraint, limit: limit ?? EXAMPLES_SHOWN, evidence: false });
    const violated = report.tallies.filter(({ count }) => count > 0);
    const instances = (await Promise.all(violated.map(({ id }) => examplesOf(id)))).flat();
    process.stdout.write(reportTable({ ...report, instances }));
  } else await write(report, format);

  const faults = totalOf(report.tallies) - (options.strict ? 0 : advisoryOf(report.tallies));
  if (faults > 0) process.exitCode = EXIT_ON_FAULTS;
}

async function write(report: Report, format: "json" | "csv" | "shacl"): Promise<void> {
  if (format === "json") return void process.stdout.write(reportJson(report, nextOffset(report)));
  const note = pageNote(report);
  if (note) warn([note]);
  if (format === "csv") return void process.stdout.write(reportCsv(report));
  const turtle = FORMATS.find(({ name }) => name === "turtle");
  for await (const text of turtle?.write(reportGraph(report)) ?? []) process.stdout.write(text);
}
