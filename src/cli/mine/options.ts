import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULTS, METHODS, type Settings } from "../../corrections/mining/settings.ts";
import type { ReadHistory } from "../../local/files/history.ts";
import type { Progress } from "../../local/progress.ts";
import { wholeNumber } from "../options.ts";
import { warn } from "../output.ts";
import { addProfileOptions, type ProfileOptions, readProfile } from "../profile-options.ts";
import { addReadingOptions, type ReadingOptions } from "../reading.ts";

/** What `winnow mine` and `winnow evaluate` share. */
export interface MiningOptions extends ProfileOptions, ReadingOptions, Partial<Settings> {
  readonly method: Settings["method"];
  readonly corrections?: string[];
  readonly history?: string;
  readonly base?: string;
  readonly json?: boolean;
}

export function fraction(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)$/.test(text) || Number(text) > 1)
    throw new InvalidArgumentError("Give a number from 0 to 1.");
  return Number(text);
}

export function positive(text: string): number {
  if (wholeNumber(text) === 0) throw new InvalidArgumentError("Give 1 or more.");
  return Number(text);
}

export function addMiningOptions(command: Command): Command {
  const defaults = (key: keyof Settings): string =>
    `(default: ${DEFAULTS.smoothed[key]}; corhist: ${DEFAULTS.corhist[key]})`;
  command
    .addOption(
      new Option("--corrections <file...>", "past corrections in the Bass or CorHist format").conflicts("history"),
    )
    .option("--history <path>", "an RDF Patch, or a folder of patches or of dated snapshots")
    .option("--base <file>", "the graph before the history");
  return addProfileOptions(addReadingOptions(command))
    .addOption(new Option("--method <name>", "corhist is the paper's").choices(METHODS).default("smoothed"))
    .option("--min-support <n>", `past corrections that a rule must make ${defaults("minSupport")}`, positive)
    .option("--min-confidence <x>", `the least threshold that may be picked ${defaults("minConfidence")}`, fraction)
    .option("--theta <x>", `what a condition must add to the confidence ${defaults("theta")}`, fraction)
    .option("--json", "print one JSON document");
}

export function settingsOf(options: MiningOptions): Settings {
  const idle = (["base", "constraints", "ontology", "views"] as const).find((key) => options[key] !== undefined);
  if (idle && options.history === undefined) throw new Error(`--${idle} goes with --history only.`);
  const usual = DEFAULTS[options.method];
  const { minSupport = usual.minSupport, minConfidence = usual.minConfidence, theta = usual.theta } = options;
  return { method: options.method, minSupport, minConfidence, theta };
}

/** The history's past corrections, and the prefixes of its constraints. */
export async function readHistory(
  history: string,
  options: MiningOptions,
  progress: Progress,
): Promise<ReadHistory & { prefixes: Record<string, string> }> {
  if (options.constraints === undefined) {
    throw new Error("A history's corrections are its edits that solved violations. Give --constraints FILE.");
  }
  const { compiled } = await readProfile(options);
  warn(compiled.warnings);
  const { readPastCorrections } = await import("../../local/files/history.ts");
  const read = await readPastCorrections({ ...options, history }, compiled, progress);
  return { ...read, prefixes: { ...compiled.constraintPrefixes } };
}
