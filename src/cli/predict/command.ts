import { once } from "node:events";
import type { Command } from "commander";
import { Program, rankFixes } from "../../corrections/program.ts";
import { Row } from "../../corrections/rows.ts";
import { entityCache, placeOf, readRawRows } from "../../local/files/corrections.ts";
import type { Triple } from "../../logic/atom.ts";
import { examples } from "../output.ts";
import { rulesIn } from "../rules/file.ts";

const NOTES = `
Prints a line of JSON for each row: null, or {"add", "delete", "confidence"},
where a fact is null or three N-Triples terms. A row's edit is never read, and
may be left out.`;

export function addPredictCommand(program: Command): void {
  program
    .command("predict")
    .description("give the best fix for each row of a corrections file")
    .argument("<file...>", "rows in the Bass or CorHist format")
    .requiredOption("--rules <file>", "a rule file from winnow mine")
    .option("--json", "print one array instead of lines")
    .addHelpText("after", NOTES)
    .addHelpText("after", examples("winnow predict --rules rules.json violations.tsv.gz > fixes.jsonl"))
    .action(predict);
}

async function predict(paths: string[], options: { rules: string; json?: boolean }): Promise<void> {
  const programs = [new Program(await rulesIn(options.rules))];
  const entities = entityCache();
  let count = 0;
  for await (const batch of readRawRows(paths)) {
    let text = "";
    for (const raw of batch) {
      const row = new Row(raw.bytes.toString(), placeOf(raw));
      const [fix] = rankFixes(programs, row.violation(entities), 1);
      const terms = (fact: Triple | undefined): string[] | null =>
        fact ? [fact[1], fact[0], fact[2]].map((term) => row.spell(term)) : null;
      const json = JSON.stringify(
        fix ? { add: terms(fix.edit.add), delete: terms(fix.edit.delete), confidence: fix.rule.confidence } : null,
      );
      text += options.json ? `${count === 0 ? "[" : ","}\n${json}` : `${json}\n`;
      count++;
    }
    // A reader such as `head` may have gone.
    if (!process.stdout.write(text) && !(await once(process.stdout, "drain").catch(() => false))) return;
  }
  if (options.json) console.log(count === 0 ? "[]" : "\n]");
}
