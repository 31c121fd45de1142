import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { SaxesParser } from "@rubensworks/saxes";
import { ontologyKey } from "../../formats/owl/imports.ts";
import { resolveIri } from "../../logic/iri.ts";
import { iri, type Term, textOf } from "../../logic/term.ts";
import { readTextAt } from "./texts.ts";

/** The places, as IRIs, where a catalog says that an import is. */
export type Catalog = (name: Term) => string[];

/** Reads the `uri` and `rewriteURI` entries (OASIS XML Catalogs) of the file that Protégé and ROBOT keep in a folder. */
export async function readCatalog(folder: string, warn: (warning: string) => void): Promise<Catalog> {
  const path = join(folder, "catalog-v001.xml");
  if (!existsSync(path)) return () => [];
  const exact: [key: string, place: string][] = [];
  const starts: [start: string, place: string][] = [];
  const bases = [pathToFileURL(path).href];

  const xml = new SaxesParser({ fileName: path });
  xml.on("closetag", () => bases.pop());
  xml.on("opentag", ({ name: tag, attributes }) => {
    const { name, uri, uriStartString, rewritePrefix, "xml:base": own = "" } = attributes as Record<string, string>;
    const base = resolveIri(own, bases.at(-1) as string);
    bases.push(base);
    if (/(^|:)uri$/.test(tag) && name && uri) exact.push([ontologyKey(iri(name)), resolveIri(uri, base)]);
    if (/(^|:)rewriteURI$/.test(tag) && uriStartString && rewritePrefix) {
      starts.push([uriStartString, resolveIri(rewritePrefix, base)]);
    }
  });
  try {
    xml.write((await readTextAt(path)).text).close();
  } catch (error) {
    warn(`${(error as Error).message} This catalog is not used.`);
    return () => [];
  }

  starts.sort(([a], [b]) => b.length - a.length);
  return (name) => [
    ...exact.filter(([key]) => key === ontologyKey(name)).map(([, place]) => place),
    ...starts
      .filter(([start]) => name.startsWith(start, 1))
      .map(([start, place]) => place + textOf(name).slice(start.length)),
  ];
}
