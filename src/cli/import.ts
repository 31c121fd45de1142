import type { Command } from "commander";
import { sift } from "../formats/wikidata/compile.ts";
import { readSavedResult, type SavedResult, toStatements } from "../formats/wikidata/statements.ts";
import { writeSavedResult } from "../formats/wikidata/write.ts";
import { MAX_TEXT_BYTES, readText } from "../local/files/read.ts";
import { replaceFile } from "../local/files/write.ts";
import { endpointsAmong } from "../local/sources.ts";
import { isWritableIri } from "../logic/n-triples.ts";
import { toSource } from "../sources/settings.ts";
import { nameOf } from "../sources/source.ts";
import { timeoutOption } from "./options.ts";
import { examples, print, warn } from "./output.ts";
import { fetchConstraintRows } from "./wikibase.ts";

interface ImportOptions {
  readonly output: string;
  readonly base: string;
  readonly timeout: number;
  readonly json?: boolean;
}

export function addImportCommands(program: Command): void {
  program
    .command("import")
    .description("fetch constraints that are kept elsewhere")
    .addHelpText(
      "afterAll",
      examples(
        "winnow import wikidata https://query.wikidata.org/sparql P21 P26 P569 -o people.json",
        "winnow import wikidata saved-result.json -o constraints.json",
      ),
    )
    .command("wikidata")
    .description("write Wikidata's property constraints to a file that --constraints takes")
    .argument("<source>", "a Wikibase's SPARQL endpoint, or a saved SPARQL JSON result")
    .argument("[property...]", "ids such as P21; without any, all properties")
    .requiredOption("-o, --output <file>", "the file to write")
    .option("--base <iri>", "what the IRIs at the endpoint start with", "http://www.wikidata.org/")
    .addOption(timeoutOption())
    .option("--json", "print one JSON document")

    .action(importWikidata);
}

async function importWikidata(source: string, given: string[], options: ImportOptions): Promise<void> {
  const properties = [...new Set(given.flatMap((ids) => ids.split(",").filter(Boolean)).map(propertyId))];
  const { name, rows, leftOut: earlier } = await read(source, properties, options);
  const wanted = toStatements(rows, name).filter(({ property }) => given.length === 0 || properties.includes(property));
  if (wanted.length === 0) {
    throw new Error(`${name} has no constraint statements (P2302) to import. Check the properties' ids, and --base.`);
  }
  const { compiled, unsupported, doubts, deprecated } = sift(wanted, name);
  const leftOut = [...earlier, ...unsupported];
  const without = properties.filter((id) => !wanted.some(({ property }) => property === id));
  warn(leftOut.map((sentence) => `${sentence} It is left out.`));
  warn(doubts);
  warn(without.map((id) => `${id} has no constraint statements.`));

  const text = writeSavedResult(
    compiled.map(({ statement }) => statement),
    leftOut,
  );
  if (Buffer.byteLength(text) > MAX_TEXT_BYTES) {
    throw new Error(
      `The constraints take more than the ${MAX_TEXT_BYTES / 2 ** 20} MiB that --constraints reads. Import fewer properties.`,
    );
  }
  await replaceFile(options.output, text);
  print(
    options,
    { imported: compiled.length, deprecated: deprecated.length, leftOut },
    `Wrote ${options.output}: ${compiled.length} imported, ${leftOut.length} unsupported, ${deprecated.length} deprecated.`,
  );
}

function propertyId(text: string): string {
  if (/^P[1-9]\d{0,11}$/i.test(text)) return text.toUpperCase();
  throw new Error(`${JSON.stringify(text)} is not the id of a property, such as P21.`);
}

async function read(
  source: string,
  properties: readonly string[],
  options: ImportOptions,
): Promise<SavedResult & { name: string }> {
  const [endpoint] = endpointsAmong([source], options.timeout);
  if (!endpoint) return { name: source, ...readSavedResult(readText(source), source) };
  if (!isWritableIri(options.base)) throw new Error("--base takes an IRI such as http://www.wikidata.org/.");
  const base = options.base.replace(/(\/entity)?\/?$/, "/");
  return { name: nameOf(endpoint), rows: await fetchConstraintRows(toSource(endpoint), base, properties), leftOut: [] };
}
