import { resolve } from "node:path";
import { sh } from "../../formats/shacl/vocabulary.ts";
import { counted } from "../../formats/words.ts";
import type { Triple } from "../../logic/atom.ts";
import { toArray } from "../../logic/streams.ts";
import { RDF_TYPE } from "../../logic/term.ts";
import { eachFile, type File } from "../../query/federation/files.ts";
import { vocabularyWarnings } from "../../query/profile/vocabulary.ts";
import type { OpenRun } from "../open-run.ts";

const MAX_NAMED = 5;
const SIGNS_OF_SHAPES: readonly Triple[] = [
  [RDF_TYPE, "?s", sh("NodeShape")],
  ...["property", "targetClass", "targetNode", "targetSubjectsOf", "targetObjectsOf"].map(
    (name): Triple => [sh(name), "?s", "?o"],
  ),
];

/** The reasons to think that a check has looked at less than was meant. */
export async function doubtsAbout(
  { profile, documents, store, host }: OpenRun,
  lookedAt: ReadonlyMap<string, number> | undefined,
): Promise<string[]> {
  const misplaced: string[] = [];
  for (const file of eachFile(store.files)) {
    const isChecked = documents.some((path) => resolve(path) === resolve(file.name));
    if (!isChecked && (await hasShapes(file)))
      misplaced.push(
        `${file.name} holds SHACL shapes, but is read as data. To check them, put --constraints before it too.`,
      );
  }
  const unmatched = await vocabularyWarnings(profile, host);
  const idle = [...(lookedAt ?? [])]
    .filter(([id, facts]) => facts === 0 && !unmatched.some((warning) => warning.startsWith(`[${id}]`)))
    .map(([id]) => id);
  const named = idle.slice(0, MAX_NAMED).join(", ") + (idle.length > MAX_NAMED ? ", …" : "");
  const unused = `${counted(idle.length, "constraint")} looked at no fact: ${named}. Check the names of the classes and properties.`;
  return [...misplaced, ...unmatched, ...(idle.length > 0 ? [unused] : [])];
}

async function hasShapes(file: File): Promise<boolean> {
  for (const triple of SIGNS_OF_SHAPES.filter((sign) => file.estimate({ triple: sign, graph: undefined }) > 0)) {
    const found = file.match({ triples: [triple], graph: undefined, keys: [{}], variables: [] });
    if ((await toArray(found)).length > 0) return true;
  }
  return false;
}
