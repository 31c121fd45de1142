import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { constraintsOf } from "../../explain/constraints.ts";
import { explainEndpoint } from "../../explain/endpoint.ts";
import { explain, type Findings } from "../../explain/explain.ts";
import type { Ontology } from "../../explain/ontology.ts";
import type { Report } from "../../explain/report.ts";
import { reportOf } from "../../explain/write-report.ts";
import { compileDlgp } from "../../formats/dlgp/constraints.ts";
import { sortSources } from "../../local/files/inputs.ts";
import { formatByExtension } from "../../local/files/names.ts";
import { haveSameBytes } from "../../local/files/read.ts";
import { replaceFile } from "../../local/files/write.ts";
import { connect, loadFacts } from "../../local/load-facts.ts";
import type { Progress } from "../../local/progress.ts";
import { addClientOptions, type ClientOptions, call } from "../client.ts";
import { type OntologyOptions, ontologyOption, readOntologyOption } from "../ontology-option.ts";
import { timeoutOption, wholeNumber } from "../options.ts";
import { EXIT_ON_ERROR, examples, print, warn } from "../output.ts";
import { withProgress } from "../progress.ts";
import { addReadingOptions, type ReadingOptions } from "../reading.ts";
import { reportText, warningsOf } from "./text.ts";

const EXIT_ON_FAULTS = 1;
const MAX_EXAMPLES = 100;
export const DEFAULTS = { maxSteps: 100_000_000, examples: 3, maxExplanations: 256, maxPatterns: 50_000 };

interface ExplainOptions extends ClientOptions, OntologyOptions, ReadingOptions {
  readonly asConstraints?: string | true;
  readonly push?: string;
  readonly top: number;
  readonly examples: number;
  readonly queries?: boolean;
  readonly maxSteps: number;
  readonly timeout: number;
}

const NOTES = `
A conflict is a minimal set of facts that contradicts the ontology. The exit
code is 1 if there is one or the ontology contradicts itself, 2 after an error
or if the steps ran out before any was found, and otherwise 0.`;

export function addExplainCommand(program: Command): void {
  const command = program
    .command("explain")
    .description("find the patterns by which data contradicts its ontology")
    .argument("<source...>", "SPARQL endpoint URLs and RDF files, explained as one graph")
    .addOption(ontologyOption())
    .option("--top <n>", "show the n most frequent patterns", wholeNumber, 10)
    .option("--examples <n>", "give n examples of each", fewExamples, DEFAULTS.examples)
    .option("--queries", "show the SPARQL query for the instances of each")
    .option("--as-constraints [file]", "write the patterns as DLGP constraints, to a file or in place of the report")
    .addOption(
      new Option("--max-steps <n>", "give up reasoning after n steps")
        .argParser(wholeNumber)
        .default(DEFAULTS.maxSteps),
    )
    .addOption(timeoutOption())
    .option("--push <profile>", "store the report at a gateway, which serves it at /explanations");
  addClientOptions(addReadingOptions(command))
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples(
        "winnow explain data.nt.gz --ontology ontology.owl",
        "winnow explain https://example.org/sparql --ontology ontology.ttl --json",
        "winnow explain data.ttl --ontology ontology.ttl --as-constraints > conflicts.dlgp",
        "winnow explain data.ttl --ontology ontology.ttl --push companies",
      ),
    )
    .action(run);
}

function fewExamples(text: string): number {
  if (wholeNumber(text) > MAX_EXAMPLES)
    throw new InvalidArgumentError(`Give at most ${MAX_EXAMPLES}. A pattern's query finds all.`);
  return Number(text);
}

export const pushReport = (
  connection: Omit<ClientOptions, "json">,
  profile: string,
  report: Report,
): Promise<{ url: string }> => call(connection, "PUT", `/profiles/${encodeURIComponent(profile)}/explanations`, report);

async function run(sources: string[], options: ExplainOptions): Promise<void> {
  const { asConstraints, push } = options;
  if (asConstraints === true && options.json) {
    throw new Error("--json and --as-constraints both want standard output. Give --as-constraints a file.");
  }
  const { ontology, name, paths } = await readOntologyOption(options);
  // The option's file is optional, so a source that follows it would be taken for one, and overwritten.
  if (
    typeof asConstraints === "string" &&
    (formatByExtension(asConstraints) || isAmong(asConstraints, [...sources, ...paths]))
  ) {
    throw new Error(
      `--as-constraints would write DLGP over ${asConstraints}. Name a .dlgp file, or put the option last.`,
    );
  }
  const readingWarnings: string[] = [];
  const findings = await withProgress((progress) => findingsIn(sources, ontology, options, progress, readingWarnings));
  warn(readingWarnings);
  // Blank nodes and relative IRIs differ between two readings of one file.
  const isOntology = sources.every((source) => paths.some((path) => haveSameBytes(source, path)));
  const report = reportOf(isOntology ? { ...findings, unread: [], warnings: [] } : findings, ontology);
  if (!options.json) warn(warningsOf(report, name));

  if (asConstraints === true) {
    process.stdout.write(checkedConstraints(findings, ontology));
    warn(report.reasons);
  } else print(options, report, reportText(report, options));
  if (typeof asConstraints === "string") await replaceFile(asConstraints, checkedConstraints(findings, ontology));
  if (push !== undefined) console.error(`The report is served at ${(await pushReport(options, push, report)).url}`);

  if (report.consistent === false) process.exitCode = EXIT_ON_FAULTS;
  else if (findings.unfinished.length > 0) process.exitCode = EXIT_ON_ERROR;
}

const isAmong = (path: string, inputs: readonly string[]): boolean =>
  inputs.some((input) => resolve(input) === resolve(path));

function checkedConstraints({ patterns }: Findings, { prefixes }: Ontology): string {
  const text = constraintsOf(patterns, prefixes);
  try {
    compileDlgp(text, { name: "constraints" });
  } catch (error) {
    warn([`A profile will refuse these constraints until some are taken out. ${(error as Error).message}`]);
  }
  return text;
}

/** An individual's facts may be spread over several sources, so only a lone endpoint can be asked for local types. */
async function findingsIn(
  sources: string[],
  ontology: Ontology,
  given: ExplainOptions,
  progress: Progress,
  warnings: string[],
): Promise<Findings> {
  const options = { ...DEFAULTS, maxSteps: given.maxSteps, examples: given.examples, progress };
  const { endpoints, inputs } = await sortSources(sources);
  const [endpoint, other] = connect(endpoints, given.timeout);
  if (endpoint && !other && inputs.length === 0) return explainEndpoint(endpoint, ontology, options);
  return explain(await loadFacts(sources, { ...given, progress, warnings }), ontology, options);
}
