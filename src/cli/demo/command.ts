import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import { readText } from "../files.ts";
import { installed } from "../installed.ts";
import { portOption, startLocalGateway } from "../local-gateway.ts";
import { examples } from "../output.ts";
import { generateUniversity, UB } from "./university.ts";

const CONSTRAINTS = installed("rules/university.dlgp");
const QUERY = "SELECT * { ?teacher ub:teacherOf ?course } ORDER BY ?teacher";

export function addDemoCommand(program: Command): void {
  program
    .command("demo")
    .description("serve generated university data with planted faults")
    .addOption(portOption())
    .addHelpText("after", examples("winnow demo --port 9000"))
    .action(demo);
}

async function demo({ port }: { port: number }): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "winnow-demo-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const sources = Object.entries(generateUniversity()).map(([office, turtle]) => {
    const path = join(folder, `${office}.ttl`);
    writeFileSync(path, turtle);
    return path;
  });

  const prefixes = { ub: UB };
  const profiles = { default: { prefixes, constraints: readText(CONSTRAINTS) }, unfiltered: { prefixes } };
  const url = await startLocalGateway({ port, sources, profiles, names: { constraints: CONSTRAINTS } });

  const curl = (path: string): string =>
    `  curl ${url}${path} -H 'Accept: text/csv' --data-urlencode 'query=PREFIX ub: <${UB}> ${QUERY}'`;
  console.log(`
Who teaches what? With the constraints of rules/university.dlgp, five teachers:
${curl("/sparql")}

Without them, eight. Dev is no professor, Femi works nowhere, and Hugo takes his own course:
${curl("/profiles/unfiltered/sparql")}

Stop with Ctrl-C.`);
}
