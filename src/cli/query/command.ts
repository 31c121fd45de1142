import { existsSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { pathToFileURL } from "node:url";
import { type Command, Option } from "commander";
import { isDlgpQuery } from "../../formats/dlgp/query.ts";
import { FORMATS } from "../../formats/results/write.ts";
import { readText } from "../../local/files/read.ts";
import { checkOutputs, packedAs, replaceFile } from "../../local/files/write.ts";
import type { Progress } from "../../local/progress.ts";
import { mapBatches } from "../../logic/streams.ts";
import { answer } from "../../query/answer.ts";
import { prepare, type QueryRequest, STRATEGIES } from "../../query/profile/prepare.ts";
import { answerOverRepairs } from "../../repairs/live/answer.ts";
import { SEMANTICS, type Semantics } from "../../repairs/semantics/entails.ts";
import { parseRecent } from "../../sparql/recent.ts";
import type { Results } from "../../sparql/results.ts";
import { openRun, type SourceOptions } from "../open-run.ts";
import { timeoutOption } from "../options.ts";
import { examples, warn } from "../output.ts";
import { addProfileOptions } from "../profile-options.ts";
import { withProgress } from "../progress.ts";
import { addReadingOptions } from "../reading.ts";
import { formatFor } from "./format.ts";

interface QueryOptions extends SourceOptions, Pick<QueryRequest, "strategy"> {
  readonly query: string;
  readonly format?: string;
  readonly output?: string;
  readonly semantics: Semantics | "valid";
}

const NOTES = `
Without --format, the name of the output decides. On standard output, solutions
are TSV and graphs are Turtle, and a terminal gets short names. A query need not
declare the prefixes of the constraints or of the files, nor the usual ones.`;

export function addQueryCommand(program: Command): void {
  addReadingOptions(addProfileOptions(program.command("query")))
    .description("give the valid answer of one query, with no server")
    .argument("<source...>", "SPARQL endpoint URLs, RDF files and folders, queried as one graph")
    .requiredOption("-q, --query <query>", "SPARQL or a DLGP query, or a file that holds one")
    .addOption(new Option("--format <name>", "of the answer").choices(FORMATS.map(({ name }) => name)))
    .addOption(new Option("--json", "the same as --format json").implies({ format: "json" }))
    .option("-o, --output <file>", "write the answer there, and only if it is whole")
    .addOption(
      new Option("--semantics <name>", "what becomes of facts in conflict")
        .choices(["valid", ...SEMANTICS])
        .default("valid"),
    )
    .addOption(new Option("--strategy <name>", "where constraints are checked").choices(STRATEGIES).default("auto"))
    .addOption(timeoutOption())
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples(
        "winnow query data.ttl --constraints shapes.ttl --query 'SELECT * { ?s a ?class }'",
        "winnow query https://example.org/sparql dump.nt.gz --query report.rq -o answer.parquet",
      ),
    )
    .action(query);
}

async function query(sources: string[], options: QueryOptions): Promise<void> {
  const { output, semantics, strategy } = options;
  const isFile = existsSync(options.query) || /^[^\s{}?]+$/.test(options.query);
  const text = isFile ? readText(options.query) : options.query;
  const base = pathToFileURL(isFile ? options.query : "./").href;
  if (!isDlgpQuery(text)) formatFor(parseRecent(text, { base }).query.form.type, options);
  const { profile, store, run } = await openRun(sources, options, (_, paths) =>
    checkOutputs({ "-o": output }, isFile ? [...paths, options.query] : paths),
  );
  const task = await prepare({ text, base, strategy }, profile, run);
  warn([...profile.warnings, ...store.warnings, ...task.warnings]);
  const isShown = output === undefined && process.stdout.isTTY;
  const write = formatFor(task.query.form.type, options, isShown ? profile.constraintPrefixes : undefined);

  const answered = async (progress: Progress): Promise<Results> => {
    progress("Answering");
    return (await (semantics === "valid" ? answer(task, run) : answerOverRepairs(task, semantics, run))).results;
  };
  // On a terminal, the answer and a line of progress would overwrite each other.
  if (isShown) return print(write(await withProgress(answered)));
  await withProgress(async (progress) => {
    const parts = write(counted(await answered(progress), progress));
    await (output === undefined ? print(parts) : replaceFile(output, packedAs(output, parts)));
  });
}

/** A reader such as `head` may leave early, which is no error. */
const print = (parts: AsyncIterable<string | Uint8Array>): Promise<void> =>
  pipeline(parts, process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });

function counted(results: Results, progress: Progress): Results {
  let rows = 0;
  const count = <T>(batch: readonly T[]): readonly T[] => {
    rows += batch.length;
    progress("Writing rows", rows);
    return batch;
  };
  if (results.type === "bindings") return { ...results, rows: mapBatches(results.rows, count) };
  return results.type === "graph" ? { ...results, triples: mapBatches(results.triples, count) } : results;
}
