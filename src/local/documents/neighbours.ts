import { type Dirent, readdirSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { ontologyKey } from "../../formats/owl/imports.ts";
import { lookUp } from "../../logic/lists.ts";
import type { Term } from "../../logic/term.ts";
import { hasPackedName, hasRdfName } from "../files/names.ts";
import { MAX_TEXT_BYTES } from "../files/read.ts";
import { type Module, readModule } from "./module.ts";
import { readTextAt, type Text } from "./texts.ts";

const MAX_LEVELS_UP = 2;
const MAX_LEVELS_DOWN = 3;
const MAX_FOLDERS = 200;
const MAX_FILES = 500;
const MAX_CHARACTERS = 64_000_000;

/** Looks for ontologies in the files around one that imports them, and reads each file at most once. */
export class Neighbours {
  private readonly listings = new Map<string, Dirent[]>();
  private readonly texts = new Map<string, Promise<Text | undefined>>();
  private readonly modules = new Map<string, Promise<Module | undefined>>();
  private characters = 0;

  /** The nearest files that hold the ontology `name`. */
  async holding(name: Term, importer: string): Promise<Module[]> {
    const key = ontologyKey(name);
    // However the IRI is abbreviated, its last word is written somewhere.
    const word = key.split(/[^A-Za-z0-9]+/).findLast(Boolean) ?? "";
    for (const paths of this.rings(importer)) {
      const found: Module[] = [];
      for (const path of paths) {
        const text = await this.textOf(path);
        if (!text?.text.includes(word)) continue;
        const module = await lookUp(this.modules, resolve(path), () => readModule(text).catch(() => undefined));
        if (module?.ontologies.has(key)) found.push(module);
      }
      if (found.length > 0) return found;
    }
    return [];
  }

  /** Files by their distance: down from the importer's folder, then from those above it within the working folder. */
  private *rings(importer: string): Generator<string[]> {
    let [top, searched] = [dirname(importer), ""];
    for (let up = 0; up <= MAX_LEVELS_UP; up++) {
      let folders = [top];
      for (let down = 0; down <= MAX_LEVELS_DOWN; down++) {
        const within = (isWanted: (entry: Dirent) => boolean): string[] =>
          folders.flatMap((folder) =>
            this.list(folder)
              .filter(isWanted)
              .map(({ name }) => join(folder, name)),
          );
        yield within((entry) => !entry.isDirectory() && hasRdfName(entry.name));
        folders = within((entry) => entry.isDirectory()).filter((folder) => folder !== searched);
      }
      if (!resolve(top).startsWith(process.cwd() + sep)) return;
      searched = relative(".", top);
      top = dirname(searched);
    }
  }

  private list(folder: string): Dirent[] {
    if (this.listings.size >= MAX_FOLDERS) return this.listings.get(resolve(folder)) ?? [];
    return lookUp(this.listings, resolve(folder), () => {
      try {
        return readdirSync(folder, { withFileTypes: true })
          .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
          .sort((a, b) => (a.name < b.name ? -1 : 1));
      } catch {
        return [];
      }
    });
  }

  /** Undefined for a file that cannot hold an ontology, cannot be read, or lies past the limits. */
  private textOf(path: string): Promise<Text | undefined> | undefined {
    if (this.texts.size >= MAX_FILES || this.characters >= MAX_CHARACTERS) return this.texts.get(resolve(path));
    return lookUp(this.texts, resolve(path), async () => {
      try {
        const stats = statSync(path);
        if (!stats.isFile() || stats.size > MAX_TEXT_BYTES) return undefined;
        const file = await readTextAt(path);
        this.characters += file.text.length;
        return /Ontology|versionIRI/.test(file.text) ? file : undefined;
      } catch {
        // An archive may have been unpacked up to the limit.
        if (hasPackedName(path)) this.characters += MAX_TEXT_BYTES;
        return undefined;
      }
    });
  }
}
