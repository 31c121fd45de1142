import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import { mineRules } from "../../corrections/mining/mine.ts";
import { writeRuleFile } from "../../corrections/rule-file.ts";
import { explain } from "../../explain/explain.ts";
import { readOntology } from "../../explain/ontology.ts";
import type { Report } from "../../explain/report.ts";
import { reportOf } from "../../explain/write-report.ts";
import { writeTransaction } from "../../formats/rdf-patch.ts";
import { readPastCorrections } from "../../local/files/history.ts";
import { readText } from "../../local/files/read.ts";
import { installed } from "../../local/installed.ts";
import { loadFacts } from "../../local/load-facts.ts";
import { inRdfOrder, type Triple } from "../../logic/atom.ts";
import { writeTerm } from "../../logic/n-triples.ts";
import { pushReport } from "../explain/command.ts";
import { portOption, startLocalGateway } from "../local-gateway.ts";
import { examples } from "../output.ts";
import { readProfile } from "../profile-options.ts";
import { putRules } from "../rules/command.ts";
import { generateHistory } from "./history.ts";
import { generateUniversity, UB } from "./university.ts";

const FILES = { constraints: installed("rules/university.dlgp"), ontology: installed("rules/university.ttl") };
const QUERY = "SELECT * { ?teacher ub:teacherOf ?course } ORDER BY ?teacher";

export function addDemoCommand(program: Command): void {
  program
    .command("demo")
    .description("serve generated university data with planted faults, and rules mined from its history")
    .addOption(portOption())
    .addHelpText("after", examples("winnow demo --port 9000"))
    .action(demo);
}

const toLine = (fact: Triple): string => `${inRdfOrder(fact).map(writeTerm).join(" ")} .\n`;

async function explainFiles(sources: readonly string[]): Promise<Report> {
  const ontology = readOntology(readText(FILES.ontology), "university.ttl");
  const options = { maxSteps: 1_000_000, examples: 3, maxExplanations: 32, maxPatterns: 100, progress: () => {} };
  return reportOf(await explain(await loadFacts(sources, options), ontology, options), ontology);
}

async function demo({ port }: { port: number }): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "winnow-demo-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const write = (name: string, parts: readonly string[]): string => {
    writeFileSync(join(folder, name), parts.join(""));
    return join(folder, name);
  };
  const offices = generateUniversity();
  const sources = Object.entries(offices).map(([office, facts]) => write(`${office}.nt`, facts.map(toLine)));
  const history = write("history.rdfp", generateHistory(Object.values(offices).flat()).map(writeTransaction));

  const prefixes = { ub: UB };
  const { profile, compiled } = await readProfile({ constraints: [FILES.constraints], ontology: [FILES.ontology] });
  const { ontology } = profile;
  const { corrections, revisions } = await readPastCorrections({ history }, compiled);
  const { rules } = mineRules(corrections);
  const report = await explainFiles(sources);

  const url = await startLocalGateway({
    port,
    sources,
    // The demo is on loopback and is lost on exit, so its console needs no token for reviews.
    profiles: {
      default: { ...profile, prefixes, reviewers: "readers" },
      unfiltered: { prefixes, ontology },
    },
    async prepare(gateway) {
      await putRules(gateway, "default", [...writeRuleFile({ method: "smoothed", prefixes, rules })]);
      await pushReport(gateway, "default", report);
    },
  });

  const curl = (path: string): string =>
    `  curl ${url}${path} -H 'Accept: text/csv' --data-urlencode 'query=PREFIX ub: <${UB}> ${QUERY}'`;
  console.log(`
Who teaches what? With the constraints of rules/university.dlgp, five teachers:
${curl("/sparql")}

Without them, eight. Dev is no professor, Femi works nowhere, and Hugo takes his own course:
${curl("/profiles/unfiltered/sparql")}

How were such faults fixed before? By the rules just mined from ${revisions} revisions in ${history}:
  curl '${url}/fixes?entity=ub:Dev&format=update'

The console at ${url}/ shows all this, and how the data contradicts its ontology.

Stop with Ctrl-C.`);
}
