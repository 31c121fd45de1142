import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ZodType } from "zod";
import { readText } from "../../local/files/read.ts";
import { replaceFile } from "../../local/files/write.ts";
import type { Progress } from "../../local/progress.ts";
import { endpointsAmong } from "../../local/sources.ts";
import { mapKnowledgeBase } from "../../repairs/knowledge-base.ts";
import type { RepairMap } from "../../repairs/map/document.ts";
import { mapRepairs } from "../../repairs/map/map.ts";
import { DEFAULT_REPAIRS, type MapOptions, mapOptionsSchema, PICKS } from "../../repairs/map/options.ts";
import { drawMap } from "../../repairs/map/svg.ts";
import { SEMANTICS } from "../../repairs/semantics/entails.ts";
import { Budget, type Limits } from "../../sources/budget.ts";
import { timeoutOption } from "../options.ts";
import { examples, print, warn } from "../output.ts";
import { addProfileOptions } from "../profile-options.ts";
import { withProgress } from "../progress.ts";
import { addReadingOptions } from "../reading.ts";
import type { ConflictOptions } from "./sources.ts";
import { mapText } from "./text.ts";

/** About 700 MB and a minute. */
const LIMITS: Limits = { subrequests: 0, rows: 5_000_000, steps: 300_000_000 };

const DLGP_FILE = /\.dlg?p(\.gz)?$/i;
const RDF_FILE = /\.(ttl|nt|nq|nquads|trig|rdf|owl|xml|jsonld)(\.gz)?$/i;

interface RepairsOptions extends MapOptions, ConflictOptions {
  readonly svg?: string;
  readonly json?: boolean;
}

const NOTES = `
A repair is a maximal consistent subset of the stated facts. An answer holds
  iar    if the facts that all repairs keep give it,
  icr    if the consequences that all repairs have give it,
  ar     if every repair gives it,
  brave  if some repair gives it.`;

export function addRepairsCommand(program: Command): void {
  const { shape } = mapOptionsSchema;
  addReadingOptions(addProfileOptions(program.command("repairs")))
    .description("count, map and query the ways to repair inconsistent data")
    .argument("<source...>", "a knowledge base in DLGP, or SPARQL endpoint URLs and RDF files")
    .option("--query <query>", "a conjunctive query, a file that holds one, or the label of a knowledge base's own")
    .addOption(
      new Option("--semantics <name>", "what makes an answer").choices(SEMANTICS).default("ar").argParser(semantics),
    )
    .option("--clusters <k>", "how many clusters; the default is what the map suggests", number(shape.clusters))
    .option("--pick <list>", "also answer over these repairs, as in 0,3,4", picks)
    .option(
      "--limit <n>",
      `map a sample of n if there are more repairs (default: ${DEFAULT_REPAIRS})`,
      number(shape.limit),
    )
    .option("--seed <n>", "of the sample (default: 1)", number(shape.seed))
    .option("--predicate-weight <w>", "a predicate's part in a fact's size (default: 1)", number(shape.predicateWeight))
    .option("--constant-weight <w>", "each argument's part in it (default: 1)", number(shape.constantWeight))
    .option(
      "--unmatched-cost <c>",
      "of a fact that the other repair has no match for (default: 5)",
      number(shape.unmatchedCost),
    )
    .option("--entity <iri>", "map only the conflicts around this IRI or prefixed name, and around the answers")
    .addOption(timeoutOption())
    .option("--svg <file>", "draw the map")
    .option("--json", "print one JSON document")
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples(
        "winnow repairs trip.dlgp --clusters 3 --svg map.svg",
        "winnow repairs trip.dlgp --query '?(X) :- in(X, lyon).' --semantics brave --pick 0,3",
        "winnow repairs data.ttl --constraints quality.dlgp --json",
      ),
    )
    .action(repairs);
}

function valid<T>(schema: ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value);
  if (error) throw new InvalidArgumentError(`It ${error.issues[0]?.message}.`);
  return data;
}

const toNumber = (text: string): number => (text.trim() ? Number(text) : Number.NaN);
const number = (schema: ZodType<number | undefined>) => (text: string) => valid(schema, toNumber(text));

function picks(text: string): number[] {
  if (PICKS.test(text)) return text.split(",").map(Number);
  throw new InvalidArgumentError("Give the numbers of repairs, with commas between them.");
}

/** Papers write AR and IAR. */
function semantics(text: string): string {
  if (SEMANTICS.some((name) => name === text.toLowerCase())) return text.toLowerCase();
  throw new InvalidArgumentError(`Allowed choices are ${SEMANTICS.join(", ")}.`);
}

async function repairs(sources: string[], given: RepairsOptions): Promise<void> {
  const { query } = given;
  const options = { ...given, query: query !== undefined && existsSync(query) ? readText(query) : query };
  const map = await withProgress((progress) => mapOf(sources, options, progress));
  warn(map.warnings);
  if (options.svg !== undefined) await replaceFile(options.svg, drawMap(map));
  print(options, map, mapText(map));
}

async function mapOf(sources: readonly string[], options: RepairsOptions, progress: Progress): Promise<RepairMap> {
  const budget = new Budget(LIMITS);
  const [name = "", second] = sources;
  const forSources = (["constraints", "views", "ontology", "entity"] as const).find(
    (key) => options[key] !== undefined,
  );
  const dlgp = sources.find((source) => DLGP_FILE.test(source));
  if (dlgp && (forSources || second)) {
    const extra = forSources ? `--${forSources}` : "another source";
    throw new Error(`${dlgp} is a knowledge base, which holds its own facts and rules. It cannot go with ${extra}.`);
  }
  if (!forSources && !second && !RDF_FILE.test(name) && endpointsAmong(sources).length === 0) {
    progress("Mapping the repairs");
    return mapKnowledgeBase(readText(name), { ...options, name }, budget);
  }
  if (options.constraints === undefined)
    throw new Error("RDF has no conflicts without constraints. Use --constraints FILE, which may be an ontology.");
  progress("Finding the conflicts");
  const conflicted = await (await import("./sources.ts")).readConflicts(sources, options);
  progress("Mapping the repairs");
  return mapRepairs(conflicted, options, budget);
}
