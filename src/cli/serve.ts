import type { Command } from "commander";
import { portOption, startLocalGateway } from "./local-gateway.ts";
import { collect, wholeNumber } from "./options.ts";
import { examples } from "./output.ts";
import { addProfileOptions, type ProfileOptions, readProfile } from "./profile-options.ts";
import { addReadingOptions, type ReadingOptions } from "./reading.ts";

interface ServeOptions extends ProfileOptions, ReadingOptions {
  readonly port: number;
  readonly state?: string;
  readonly rateLimit?: number;
  readonly allowSource?: string[];
}

const NOTES = `
A file or folder gets an endpoint of its own, which serves all its facts.
The admin token is WINNOW_ADMIN_TOKEN, or is made and printed. With
WINNOW_LOG=requests, every request is logged to standard error.`;

export function addServeCommand(program: Command): void {
  addReadingOptions(addProfileOptions(program.command("serve")))
    .description("run the gateway on this machine")
    .argument("[source...]", 'SPARQL endpoint URLs and RDF files; they become the public profile "default"')
    .addOption(portOption())
    .option("--state <dir>", "keep profiles and tokens in this folder")
    .option("--allow-source <prefix>", "let profiles use endpoints under this URL; may be repeated", collect)
    .option("--rate-limit <n>", "refuse a caller's requests past n a minute", wholeNumber)
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples(
        "winnow serve data.ttl --constraints quality.dlgp",
        "winnow serve https://example.org/sparql extra.nt.gz --constraints quality.dlgp",
        "winnow serve data.ttl --constraints shapes.ttl --ontology schema.owl",
        "winnow serve --state .winnow --allow-source https://example.org --allow-source 'http://127.0.0.1:*'",
      ),
    )
    .action(serve);
}

async function serve(sources: string[], options: ServeOptions): Promise<void> {
  const text = (["constraints", "views", "ontology"] as const).find((key) => options[key] !== undefined);
  if (text && sources.length === 0) throw new Error(`--${text} needs a source: an endpoint's URL or an RDF file.`);
  const { profile, compiled, names } = await readProfile(options);
  const profiles = Object.fromEntries(sources.length > 0 ? [["default", profile]] : []);
  await startLocalGateway({ ...options, sources, profiles, names, prefixes: compiled.constraintPrefixes });
}
