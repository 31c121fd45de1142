import type { Command } from "commander";
import { readRuleFile } from "../../corrections/rule-file.ts";
import { counted } from "../../formats/words.ts";
import { readLines } from "../../local/files/lines.ts";
import { type ClientOptions, type Connection, call, clientCommand } from "../client.ts";
import { examples, print, printable, table, warn } from "../output.ts";

interface Stored {
  readonly count: number;
  readonly warnings: string[];
}

interface Reviews {
  readonly rules: { applied: number; wrong: number; approval: number; words: string }[];
}

const pathOf = (profile: string, route: string): string => `/profiles/${encodeURIComponent(profile)}/${route}`;

export const putRules = (connection: Connection, profile: string, file: readonly string[]): Promise<Stored> =>
  call(connection, "PUT", pathOf(profile, "rules"), new Blob([...file]));

export function addRulesCommands(program: Command): void {
  const rules = program.command("rules").description("manage the correction rules of a running gateway");
  rules.addHelpText(
    "afterAll",
    examples(
      "winnow rules push university rules.json",
      "winnow rules reviews university --gateway https://winnow.example.org",
      "winnow rules delete university",
    ),
  );
  clientCommand(rules, "push <profile> <file>")
    .description('replace a profile\'s rules with a file from "winnow mine"')
    .action(push);
  clientCommand(rules, "reviews <profile>").description("show the approval of each reviewed rule").action(reviews);
  clientCommand(rules, "delete <profile>").description("delete a profile's rules").action(remove);
}

async function push(profile: string, file: string, options: ClientOptions): Promise<void> {
  const text: string[] = [];
  for await (const lines of readLines(file)) text.push(`${lines.join("\n")}\n`);
  // A fault is reported under the file's name, and before anything is sent.
  await readRuleFile(text, file, () => {});
  const stored = await putRules(options, profile, text);
  warn(stored.warnings);
  print(options, stored, `Stored ${counted(stored.count, "rule")} for "${profile}".`);
}

async function reviews(profile: string, options: ClientOptions): Promise<void> {
  const report = await call<Reviews>(options, "GET", pathOf(profile, "reviews"));
  const rows = report.rules.map(({ applied, wrong, approval, words }) =>
    [applied, wrong, approval.toFixed(2), printable(words)].map(String),
  );
  const text =
    rows.length > 0 ? table([["APPLIED", "WRONG", "APPROVAL", "RULE"], ...rows]) : "No fix has been reviewed.";
  print(options, report, text);
}

async function remove(profile: string, options: ClientOptions): Promise<void> {
  await call(options, "DELETE", pathOf(profile, "rules"));
  print(options, { deleted: profile }, `"${profile}" has no rules now.`);
}
