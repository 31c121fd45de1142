#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { installed } from "../local/installed.ts";
import { EXIT_ON_ERROR, examples, fail } from "./output.ts";

const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ["serve", async () => (await import("./serve.ts")).addServeCommand],
  ["demo", async () => (await import("./demo/command.ts")).addDemoCommand],
  ["query", async () => (await import("./query/command.ts")).addQueryCommand],
  ["check", async () => (await import("./check/command.ts")).addCheckCommand],
  ["explain", async () => (await import("./explain/command.ts")).addExplainCommand],
  ["clean", async () => (await import("./clean/command.ts")).addCleanCommand],
  ["repairs", async () => (await import("./repairs/command.ts")).addRepairsCommand],
  ["mine", async () => (await import("./mine/command.ts")).addMineCommand],
  ["predict", async () => (await import("./predict/command.ts")).addPredictCommand],
  ["evaluate", async () => (await import("./evaluate/command.ts")).addEvaluateCommand],
  ["import", async () => (await import("./import.ts")).addImportCommands],
  ["profile", async () => (await import("./profile.ts")).addProfileCommands],
  ["rules", async () => (await import("./rules/command.ts")).addRulesCommands],
  ["token", async () => (await import("./token.ts")).addTokenCommands],
  ["backup", async () => (await import("./backup/command.ts")).addBackupCommand],
  ["restore", async () => (await import("./backup/command.ts")).addRestoreCommand],
  ["init", async () => (await import("./init.ts")).addInitCommand],
]);

const { description, version } = JSON.parse(readFileSync(installed("package.json"), "utf8"));
const program = new Command("winnow").description(description).version(version).exitOverride();
program.addHelpText(
  "after",
  examples("winnow demo", "winnow serve data.ttl --constraints shapes.ttl", "winnow check --help"),
);
// Loading is most of a short run, so only the command that is asked for is loaded. Help and typos need them all.
const asked = COMMANDS.get(process.argv[2] ?? "");
for (const load of asked ? [asked] : COMMANDS.values()) (await load())(program);

// A reader such as `head` may close the pipe early, which is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  // Commander has printed its own message.
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : EXIT_ON_ERROR);
  fail(error instanceof Error ? error.message : String(error));
}
