import type { Joined } from "../../formats/joined.ts";
import { IMPORTS, isHeader, ontologyKey } from "../../formats/owl/imports.ts";
import { mergeRdf } from "../../formats/rdf/merge.ts";
import { NO_BASE } from "../../formats/rdf.ts";
import type { Triple } from "../../logic/atom.ts";
import { followImports } from "./imports.ts";
import { type Module, readModule, rebased } from "./module.ts";
import { canStandAlone, type Text } from "./texts.ts";

interface Merged {
  /** Absent if the one file can stand as it is. */
  readonly joined?: Joined;
  readonly imported: readonly Text[];
  readonly warnings: readonly string[];
}

/** Merges RDF files with those that they import. */
export async function mergeModules(texts: readonly Text[]): Promise<Merged> {
  const given: Module[] = [];
  for (const text of texts) given.push(await readModule(text));
  const closure = await followImports(given);
  const { modules, found } = closure;
  const imported = modules.slice(given.length);
  const warnings = [...modules.flatMap((module) => module.warnings), ...closure.warnings];
  if (modules.length === 1 && texts.every(canStandAlone)) return { imported, warnings };

  // An import that is left in the text is missing, so nothing there may pass for its header.
  const missing = new Set(modules.flatMap(({ imports }) => imports.map(ontologyKey)).filter((key) => !found.has(key)));
  const isKept = (fact: Triple): boolean =>
    fact[0] === IMPORTS ? !found.has(ontologyKey(fact[2])) : !(isHeader(fact) && missing.has(ontologyKey(fact[1])));
  const root = commonFolder(modules.map(({ base }) => base).filter((base) => base.startsWith(NO_BASE)));
  const parts = modules.map((module) => rebased({ ...module, facts: module.facts.filter(isKept) }, root, NO_BASE));
  return { joined: mergeRdf(parts), imported, warnings };
}

/** Where the files lie must not show in the text, or in the ids that come from it. */
function commonFolder(bases: readonly string[]): string {
  let folder = (bases[0] ?? NO_BASE).replace(/[^/]*$/, "");
  while (folder.length > NO_BASE.length && !bases.every((base) => base.startsWith(folder))) {
    folder = folder.replace(/[^/]*\/$/, "");
  }
  return folder;
}
