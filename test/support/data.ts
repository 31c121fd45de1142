import { existsSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { extract } from "tar";

/** A file of the third-party test data. A missing one fails the test, since a skipped test would look like a pass. */
export function dataPath(name: string): string {
  const folder = process.env.WINNOW_TEST_DATA;
  if (!folder) throw new Error(`Set WINNOW_TEST_DATA to the folder of test data, which must hold ${name}.`);
  const path = resolve(folder, name);
  if (!existsSync(path)) throw new Error(`${path} is missing. Check WINNOW_TEST_DATA.`);
  return path;
}

/** Unpacks an archive of the test data into a new temporary folder, which the caller removes. */
export async function unpackData(name: string): Promise<string> {
  const file = dataPath(name);
  const cwd = await mkdtemp(join(tmpdir(), "winnow-data-"));
  await extract({ file, cwd });
  return cwd;
}

const WIKIDATA_KINDS = "distinct inverse itemRequiresStatement oneOf type valueRequiresStatement valueType".split(" ");

/** The Bass files of one part, a kind of constraint each. */
export const wikidataCorrections = (part: "train" | "dev"): string[] =>
  WIKIDATA_KINDS.map((kind) => dataPath(`wikidata-corrections/${kind}.${part}.tsv.gz`));
