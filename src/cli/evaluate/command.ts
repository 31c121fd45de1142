import { basename } from "node:path";
import { type Command, Option } from "commander";
import type { PastCorrection } from "../../corrections/correction.ts";
import { mineRules } from "../../corrections/mining/mine.ts";
import { foldsOf, Sample } from "../../corrections/mining/splits.ts";
import { Program, rankFixes } from "../../corrections/program.ts";
import { Row } from "../../corrections/rows.ts";
import type { CorrectionRule } from "../../corrections/rule.ts";
import { entityCache, placeOf, type RawRow, readRawRows } from "../../local/files/corrections.ts";
import type { Progress } from "../../local/progress.ts";
import { addMiningOptions, fraction, type MiningOptions, positive, readHistory, settingsOf } from "../mine/options.ts";
import { examples, print, warn } from "../output.ts";
import { withProgress } from "../progress.ts";
import { rulesIn } from "../rules/file.ts";
import { Report } from "./report.ts";

const MAX_CROSS_VALIDATED = 50_000;

interface EvaluateOptions extends MiningOptions {
  readonly rules?: string;
  readonly folds: number;
  readonly byRevision?: boolean;
  readonly last: number;
}

/** `part` is what the report lists it under: its file's name up to the first dot, or its constraint. */
interface Labelled extends PastCorrection {
  readonly part: string;
}

const NOTES = `
With --rules, that file is scored. Without it, rules are mined anew: files are
cross-validated, and a history is mined on its start and scored on its end.`;

export function addEvaluateCommand(program: Command): void {
  addMiningOptions(program.command("evaluate"))
    .description("score rules on past corrections, beside the add and delete baselines")
    .argument("[file...]", "the same as --corrections")
    .addOption(
      new Option("--rules <file>", "a rule file, mined from other corrections").conflicts([
        ...["method", "minSupport", "minConfidence", "theta", "folds", "byRevision"],
      ]),
    )
    .addOption(new Option("--folds <n>", "of the cross-validation").argParser(positive).default(5).conflicts("history"))
    .addOption(new Option("--by-revision", "keep the rows of a revision in one fold").conflicts("history"))
    .option("--last <x>", "the share of a history's revisions to score on", fraction, 0.2)
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples(
        "winnow evaluate --rules rules.json *.test.tsv.gz",
        "winnow evaluate *.tsv.gz --method corhist --json",
        "winnow evaluate --history edits.rdfp.gz --constraints quality.dlgp",
      ),
    )
    .action(evaluate);
}

async function evaluate(files: string[], options: EvaluateOptions): Promise<void> {
  const { history, rules } = options;
  const paths = [...files, ...(options.corrections ?? [])];
  if (paths.length > 0 === (history !== undefined)) throw new Error("Give either files of corrections or --history.");
  const settings = settingsOf(options);
  const given = rules === undefined ? undefined : await rulesIn(rules);
  const report = new Report();
  const scorer = (mined: readonly CorrectionRule[]): ((correction: Labelled) => void) => {
    const programs = [new Program(mined)];
    return (each) => report.record(each.part, each, rankFixes(programs, each.violation, 1)[0]?.edit);
  };

  async function splitInTime(path: string, progress: Progress): Promise<string> {
    const { corrections, revisions, warnings } = await readHistory(path, options, progress);
    warn(warnings);
    const start = Math.round(revisions * (1 - options.last));
    const earlier = corrections.filter(({ revision }) => revision < start);
    progress("Mining");
    const score = scorer(given ?? mineRules(earlier, [], settings).rules);
    for (const each of corrections.slice(earlier.length)) score({ ...each, part: each.violation.constraint });
    const mined = given ? rules : `rules mined from the ${earlier.length} before`;
    return `The corrections of the last ${revisions - start} of ${revisions} revisions, under ${mined}`;
  }

  async function crossValidate(progress: Progress): Promise<string> {
    const { folds, byRevision } = options;
    if (folds < 2) throw new Error("Cross-validation takes 2 folds or more.");
    const sample = new Sample<Labelled>(MAX_CROSS_VALIDATED);
    await forEachRow(paths, progress, (read) => sample.offer(read));
    let done = 0;
    for (const { training, validation } of foldsOf(sample.items, folds, byRevision ? "revision" : "row")) {
      progress("Cross-validating", done++, folds);
      validation.forEach(scorer(mineRules(training, [], settings).rules));
    }
    const rows = sample.seen > MAX_CROSS_VALIDATED ? `a sample of ${sample.seen} rows` : "all rows";
    return `${folds}-fold cross-validation of the method ${settings.method}, by ${byRevision ? "revision" : "row"}, on ${rows}`;
  }

  const protocol = await withProgress(async (progress) => {
    if (history !== undefined) return splitInTime(history, progress);
    if (!given) return crossValidate(progress);
    const score = scorer(given);
    await forEachRow(paths, progress, (read) => score(read()));
    return `All rows, under ${rules}`;
  });
  if (report.isEmpty) throw new Error(`There are no corrections to score. ${protocol}: none.`);
  print(options, { protocol, ...report.document() }, `${protocol}\n\n${report.text()}`);
}

async function forEachRow(paths: string[], progress: Progress, take: (read: () => Labelled) => void): Promise<void> {
  const entities = entityCache();
  const read = (raw: RawRow): Labelled => ({
    ...new Row(raw.bytes.toString(), placeOf(raw)).correction(entities),
    part: basename(raw.path).replace(/(?<!^)\..*/, ""),
  });
  let count = 0;
  for await (const batch of readRawRows(paths)) {
    progress("Reading corrections", count);
    count += batch.length;
    for (const raw of batch) take(() => read(raw));
  }
}
