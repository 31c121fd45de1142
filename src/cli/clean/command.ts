import { type Command, Option } from "commander";
import { clean } from "../../cleanup/clean.ts";
import { type Removal, removalsOf } from "../../cleanup/log.ts";
import { USUAL_TRUST } from "../../cleanup/ranking.ts";
import { reportOf } from "../../cleanup/report.ts";
import { RemovalPatterns, readPatterns, writePatterns } from "../../cleanup/saved-patterns.ts";
import { jsonLinesOf, writeKept, writeRemoved } from "../../cleanup/write.ts";
import { Inquiry } from "../../explain/inquiry.ts";
import { summarise } from "../../formats/owl/unused.ts";
import { sortSources } from "../../local/files/inputs.ts";
import { readText } from "../../local/files/read.ts";
import { checkOutputs, extensionOf, inParts, writeParts } from "../../local/files/write.ts";
import { loadFacts } from "../../local/load-facts.ts";
import type { FactStore } from "../../logic/fact-store.ts";
import { LocalTypes } from "../../reasoner/hierarchy/local-types.ts";
import { type OntologyOptions, ontologyOption, readOntologyOption } from "../ontology-option.ts";
import { collect, timeoutOption, wholeNumber } from "../options.ts";
import { EXIT_ON_ERROR, examples, print, warn } from "../output.ts";
import { withProgress } from "../progress.ts";
import { addReadingOptions, type ReadingOptions } from "../reading.ts";
import { reportText } from "./text.ts";
import { checkGraphs, collectTrust, graphsIn, type TrustOption, trustOf } from "./trust.ts";

interface Options extends OntologyOptions, ReadingOptions {
  readonly output: string;
  readonly removed?: string;
  readonly trust?: TrustOption[];
  readonly patterns?: string[];
  readonly savePatterns?: string;
  readonly approximate?: boolean;
  readonly maxSteps: number;
  readonly timeout: number;
  readonly json?: boolean;
}

const NOTES = `
Of the facts in a conflict, the least trusted goes; then the one in most
conflicts; then what the saved patterns removed; then a property fact before a
type fact. Files named .nq get N-Quads, and those named .gz are packed. The
exit code is 2 after an error or if the steps ran out, and otherwise 0.`;

export function addCleanCommand(program: Command): void {
  const command = program
    .command("clean")
    .description("write a copy of data that is consistent with its ontology")
    .argument("<source...>", "SPARQL endpoint URLs and RDF files, cleaned as one graph")
    .addOption(ontologyOption())
    .requiredOption("-o, --output <file>", "write the kept facts there, as N-Triples")
    .option("--removed <file>", "log the removed facts with their justifications, as N-Triples or .jsonl")
    .option("--trust <name=number>", `trust a source or a graph from 0 to 1; others get ${USUAL_TRUST}`, collectTrust)
    .option("--patterns <file>", "prefer to remove what an earlier run removed", collect)
    .option("--save-patterns <file>", "save what was removed for which conflicts, added to any --patterns")
    .option("--approximate", "break long cycles at once, and do not count all conflicts beforehand")
    .addOption(new Option("--max-steps <n>", "give up reasoning after n steps").argParser(wholeNumber).default(5e8))
    .addOption(timeoutOption());
  addReadingOptions(command)
    .option("--json", "print one JSON document")
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples(
        "winnow clean data.nt.gz --ontology ontology.owl -o clean.nt --removed removed.nt",
        "winnow clean curated.ttl extracted.nt --ontology ontology.ttl -o clean.nt --trust curated.ttl=1",
        "winnow clean data.nq --ontology ontology.ttl -o clean.nq --trust urn:extractor:tables=0.2",
      ),
    )
    .action(run);
}

async function run(sources: string[], options: Options): Promise<void> {
  const { output, removed, savePatterns, maxSteps, approximate = false } = options;
  const { ontology, name, paths } = await readOntologyOption(options);
  const sorted = await sortSources(sources);
  const inputs = [...sorted.inputs.flatMap(({ path }) => path ?? []), ...paths];
  for (const [flag, path] of Object.entries({ "-o": output, "--removed": removed })) {
    if (["rdf", "jsonld"].includes(extensionOf(path ?? "")))
      throw new Error(`${flag} names ${path}, but RDF/XML and JSON-LD are not written. Name a .nt or .nq file.`);
  }
  checkOutputs({ "-o": output, "--removed": removed }, [...inputs, ...(options.patterns ?? [])]);
  checkOutputs({ "-o": output, "--removed": removed, "--save-patterns": savePatterns }, inputs);
  const trust = trustOf(options.trust ?? [], sorted);
  const patterns = new RemovalPatterns();
  for (const { remove, keep, count } of options.patterns?.flatMap((path) => readPatterns(readText(path), path)) ?? []) {
    patterns.add(remove, keep, count);
  }

  const warnings: string[] = [];
  const { report, inquiry } = await withProgress(async (progress) => {
    const store = await loadFacts(sources, { ...options, progress, warnings, graphs: graphsIn(trust) });
    checkGraphs(graphsIn(trust), store);
    const inquiry = new Inquiry(new LocalTypes(store), ontology, { ...NO_PATTERNS, maxSteps, progress });
    const cleaning = clean(inquiry, { trust, patterns, approximate });
    const removals = removalsOf(cleaning, inquiry);

    progress(`Writing ${output}`);
    if (removed !== undefined) await writeParts(removed, inParts(logOf(removals, store, extensionOf(removed))));
    await writeParts(output, writeKept(store, cleaning.removed.keys(), extensionOf(output) === "nq"));
    if (savePatterns !== undefined) {
      for (const { fact, rivals } of removals) if (rivals.length > 0) patterns.add(fact, rivals);
      await writeParts(savePatterns, [writePatterns(patterns.list())]);
    }
    return { report: reportOf(cleaning, removals, inquiry), inquiry };
  });
  warn(warnings);
  if (!options.json) warn([...summarise(report.unusedAxioms, name), ...report.warnings]);
  print(options, report, reportText(report, inquiry.ontology.prefixes, approximate));
  if (inquiry.unfinished.size > 0) process.exitCode = EXIT_ON_ERROR;
}

const NO_PATTERNS = { examples: 0, maxExplanations: 1, maxPatterns: 0 };

const logOf = (removals: readonly Removal[], store: FactStore, extension: string): Iterable<string> =>
  extension === "jsonl" ? jsonLinesOf(removals, store) : writeRemoved(removals, store, extension === "nq");
