#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { addDemoCommand } from "./demo/command.ts";
import { EXIT_ON_ERROR, fail } from "./output.ts";
import { addProfileCommands } from "./profile.ts";
import { addServeCommand } from "./serve.ts";
import { addTokenCommands } from "./token.ts";

const { description, version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const program = new Command("winnow").description(description).version(version).exitOverride();
addServeCommand(program);
addDemoCommand(program);
addProfileCommands(program);
addTokenCommands(program);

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
