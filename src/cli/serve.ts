import { type Command, Option } from "commander";
import { readConstraints } from "./constraints-file.ts";
import { portOption, startLocalGateway } from "./local-gateway.ts";
import { examples } from "./output.ts";

interface ServeOptions {
  readonly constraints?: string;
  readonly ontology?: string;
  readonly port: number;
  readonly state?: string;
  readonly allowSource?: string[];
}

const NOTES = `
Files may be Turtle, N-Triples, N-Quads, TriG, RDF/XML or JSON-LD, gzipped or
not. The admin token is WINNOW_ADMIN_TOKEN, or is made and printed.`;

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("run the gateway on this machine")
    .argument("[source...]", 'SPARQL endpoint URLs and RDF files; they become the public profile "default"')
    .option("--constraints <file>", "DLGP constraints for the default profile", once)
    .addOption(new Option("--ontology <file>").hideHelp())
    .addOption(portOption())
    .option("--state <dir>", "keep profiles and tokens in this folder")
    .option("--allow-source <prefix>", "let profiles use endpoints under this URL; may be repeated", collect)
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples(
        "winnow serve data.ttl --constraints quality.dlgp",
        "winnow serve https://example.org/sparql extra.nt.gz --constraints quality.dlgp",
        "winnow serve --state .winnow --allow-source https://example.org --allow-source 'http://127.0.0.1:*'",
      ),
    )
    .action(serve);
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Commander would keep the last value, and silently drop the constraints of the first. */
function once(value: string, earlier?: string): string {
  if (earlier !== undefined) throw new Error("--constraints is given twice. Put all constraints in one file.");
  return value;
}

async function serve(sources: string[], options: ServeOptions): Promise<void> {
  const { constraints: constraintsFile, ontology, ...rest } = options;
  if (ontology !== undefined) throw new Error("--ontology is not supported yet. Leave it out.");
  if (constraintsFile !== undefined && sources.length === 0) {
    throw new Error("--constraints needs a source: an endpoint's URL or an RDF file.");
  }
  const constraints = constraintsFile === undefined ? undefined : readConstraints(constraintsFile);
  const profiles = Object.fromEntries(sources.length > 0 ? [["default", { constraints }]] : []);
  await startLocalGateway({ ...rest, sources, profiles, constraintsFile });
}
