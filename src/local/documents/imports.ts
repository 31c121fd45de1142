import { realpathSync, statSync } from "node:fs";
import { dirname, extname, relative } from "node:path";
import { ontologyKey } from "../../formats/owl/imports.ts";
import { listed } from "../../formats/words.ts";
import { lookUp } from "../../logic/lists.ts";
import { type Term, textOf } from "../../logic/term.ts";
import { type Catalog, readCatalog } from "./catalog.ts";
import { type Module, pathOf, readModule } from "./module.ts";
import { Neighbours } from "./neighbours.ts";
import { checkTotal, readTextAt } from "./texts.ts";

interface Closure {
  /** Those given, and then those that they import. */
  readonly modules: readonly Module[];
  /** The keys of the imports that were found. */
  readonly found: ReadonlySet<string>;
  readonly warnings: readonly string[];
}

/** Follows `owl:imports` among local files. Nothing is fetched, and only a local file may lead to another. */
export async function followImports(given: readonly Module[]): Promise<Closure> {
  const modules = [...given];
  const found = new Set(given.flatMap(({ ontologies }) => [...ontologies]));
  const warnings = new Set<string>();
  const catalogs = new Map<string, Promise<Catalog>>();
  const neighbours = new Neighbours();
  const roots = given.flatMap(({ path }) => path ?? []);

  for (const { imports, path } of modules) {
    for (const name of imports) {
      if (found.has(ontologyKey(name)) || !path) continue;
      const starts = [...new Set([path, ...roots].map(dirname))];
      const module = (await atStatedPlace(name, starts)) ?? (await nearby(name, path));
      if (!module) continue;
      for (const key of [ontologyKey(name), ...module.ontologies]) found.add(key);
      if (!modules.some(({ identity }) => identity === module.identity)) modules.push(module);
      checkTotal(modules);
    }
  }
  return { modules, found, warnings: [...warnings] };

  /** By the catalog of one of these folders, or by the IRI itself. */
  async function atStatedPlace(name: Term, folders: readonly string[]): Promise<Module | undefined> {
    const places: string[] = [];
    for (const folder of folders) {
      const catalog = await lookUp(catalogs, folder, () => readCatalog(folder, (warning) => warnings.add(warning)));
      places.push(...catalog(name));
    }
    const path = [...places, textOf(name)].map(pathOf).find(isFile);
    if (!path) return undefined;
    const known = modules.find(({ identity }) => identity === realpathSync(path));
    return known ?? readModule(await readTextAt(relative(".", path)));
  }

  async function nearby(name: Term, importer: string): Promise<Module | undefined> {
    const all = await neighbours.holding(name, importer);
    // An ontology is often published in several syntaxes, side by side.
    const alike = all.filter((module) => extname(module.name) === extname(importer));
    const [first, ...others] = alike.length > 0 ? alike : all;
    const stem = (module: Module): string => module.name.replace(/\.\w+$/, "");
    if (!first || others.every((other) => other.text === first.text || stem(other) === stem(first))) return first;
    const files = listed([first, ...others].map((module) => module.name));
    warnings.add(`${importer}: ${files} each hold the import ${name}. Give the one that you mean as well.`);
    return undefined;
  }
}

function isFile(path: string | undefined): boolean {
  try {
    return path !== undefined && statSync(path).isFile();
  } catch {
    return false;
  }
}
