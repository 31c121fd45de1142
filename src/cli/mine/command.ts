import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import { combine } from "../../corrections/mining/mine.ts";
import { hasEdit } from "../../corrections/rule.ts";
import { type RuleFile, writeRuleFile } from "../../corrections/rule-file.ts";
import { WELL_KNOWN_PREFIXES } from "../../formats/namespaces.ts";
import { counted } from "../../formats/words.ts";
import { checkOutputs, inParts, replaceFile } from "../../local/files/write.ts";
import type { Progress } from "../../local/progress.ts";
import { examples, print, warn } from "../output.ts";
import { withProgress } from "../progress.ts";
import { type Shard, Sorter } from "./jobs.ts";
import { mergeShards } from "./merge.ts";
import { addMiningOptions, type MiningOptions, positive, readHistory, settingsOf } from "./options.ts";
import { runJobs } from "./pool.ts";
import { sortRows } from "./sort-rows.ts";
import { packer } from "./spool.ts";

const MAX_DEFAULT_THREADS = 8;
const ROW_PREFIXES = {
  ...Object.fromEntries([...WELL_KNOWN_PREFIXES].filter(([name]) => ["rdfs", "xsd", "wd", "wdt"].includes(name))),
  schema: "http://schema.org/",
};

interface MineOptions extends MiningOptions {
  readonly output: string;
  readonly validation?: string[];
  readonly merge?: string[];
  readonly shard?: Shard;
  readonly sample: number;
  readonly jobs: number;
}

interface Outcome {
  readonly file: RuleFile;
  readonly warnings?: readonly string[];
  readonly facts?: { corrections: number; validation: number; constraints: number; threshold: number | null };
}

export function addMineCommand(program: Command): void {
  addMiningOptions(program.command("mine"))
    .description("learn correction rules from an edit history, or from files of past corrections")
    .addOption(new Option("--validation <file...>", "more corrections, to pick thresholds on").conflicts("history"))
    .requiredOption("-o, --output <file>", "the rule file to write")
    .option("--sample <n>", "mine at most so many corrections of a constraint", positive, 5000)
    .option("--jobs <n>", "threads", positive, Math.min(availableParallelism(), MAX_DEFAULT_THREADS))
    .option("--shard <i/n>", "mine the i-th of n parts of the constraints", shardOf)
    .addOption(
      new Option("--merge <file...>", "join the files of all shards").conflicts([
        "corrections",
        "validation",
        "history",
        "shard",
      ]),
    )
    .addHelpText(
      "after",
      examples(
        "winnow mine --history edits.rdfp.gz --constraints quality.dlgp -o rules.json",
        "winnow mine --corrections *.train.tsv.gz --validation *.dev.tsv.gz -o rules.json",
        "winnow mine --corrections *.tsv.gz --shard 1/2 -o part1.json",
        "winnow mine --merge part1.json part2.json -o rules.json",
      ),
    )
    .action(mine);
}

function shardOf(text: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError("Give i/n with i from 1 to n, such as 1/4.");
  return { index, count };
}

async function mine(options: MineOptions): Promise<void> {
  const { output, merge, corrections, validation, history, base, constraints, ontology, views } = options;
  const inputs = [merge, corrections, validation, history, base, constraints, ontology, views];
  checkOutputs(
    { "-o": output },
    inputs.flatMap((paths) => paths ?? []),
  );
  const {
    file,
    facts,
    warnings = [],
  }: Outcome = merge
    ? { file: await mergeShards(merge) }
    : await withProgress((progress) => mineInputs(options, progress));
  await replaceFile(output, inParts(writeRuleFile(file)));
  warn(warnings);
  const rules = file.rules.filter(hasEdit).length;
  const source = facts
    ? `${counted(facts.corrections + facts.validation, "correction")}, for ${counted(facts.constraints, "constraint")}`
    : counted(merge?.length ?? 0, "shard");
  print(
    options,
    { output, method: file.method, rules, ...facts },
    `Wrote ${counted(rules, "rule")} to ${output}, from ${source}.`,
  );
}

async function mineInputs(options: MineOptions, progress: Progress): Promise<Outcome> {
  const { history, corrections, validation = [], shard } = options;
  const settings = settingsOf(options);
  if (history === undefined && !corrections) {
    throw new Error("There is nothing to mine. Give --history with --constraints, or --corrections.");
  }
  const sorter = new Sorter(settings, options.sample, shard);
  const past = history === undefined ? undefined : await readHistory(history, options, progress);
  const pack = packer();
  for (const correction of past?.corrections ?? []) sorter.add("training", correction, () => pack(correction));
  if (corrections) await sortRows({ training: corrections, validation }, sorter, progress);

  const jobs = sorter.jobs();
  const [across, ...own] = await runJobs(jobs, options.jobs, progress);
  // Every shard needs the threshold, but the shared rules belong in one.
  const { rules, threshold = null } = combine([
    { ...across, rules: (shard?.index ?? 1) === 1 ? (across?.rules ?? []) : [] },
    ...own,
  ]);

  const warnings = [...(past?.warnings ?? [])];
  const sampled = sorter.countSampled();
  if (sampled > 0) warnings.push(`${sampled} constraints were mined on a sample of ${options.sample}. See --sample.`);
  if (sorter.seen.training === 0) warnings.push(`No edit in ${history} solved a violation, so there are no rules.`);
  const prefixes = past?.prefixes ?? ROW_PREFIXES;
  return {
    file: { method: settings.method, prefixes, shard: shard && { ...shard, inputs: sorter.inputs }, rules },
    facts: {
      corrections: sorter.seen.training,
      validation: sorter.seen.validation,
      constraints: own.length,
      threshold,
    },
    warnings,
  };
}
