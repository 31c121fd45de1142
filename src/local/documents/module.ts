import { fileURLToPath } from "node:url";
import { IMPORTS, ontologiesIn, ontologyKey } from "../../formats/owl/imports.ts";
import type { RdfPart } from "../../formats/rdf/merge.ts";
import { isJson, NO_BASE, readTriples } from "../../formats/rdf.ts";
import { iri, isIri, type Term, textOf } from "../../logic/term.ts";
import type { Text } from "./texts.ts";

/** One file of shapes or of an ontology. */
export interface Module extends RdfPart, Text {
  /** For a local file, under `NO_BASE`: relative IRIs lead from file to file, yet are marked as matching no data. */
  readonly base: string;
  /** The keys of the ontologies that it holds, and of its own address. */
  readonly ontologies: ReadonlySet<string>;
  readonly imports: readonly Term[];
  readonly warnings: readonly string[];
}

const FILES = "file:///";

/** The path that a relative IRI or a file IRI stands for. */
export function pathOf(name: string): string | undefined {
  const url = name.startsWith(NO_BASE) ? name.replace(NO_BASE, FILES) : name;
  try {
    return /^file:\/(?!\/)|^file:\/\/(localhost)?\//i.test(url) ? fileURLToPath(url) : undefined;
  } catch {
    return undefined;
  }
}

/** Changes the start of every IRI that has it. */
export function rebased<Part extends RdfPart>(part: Part, from: string, to: string): Part {
  const move = (name: string): string => (name.startsWith(from) ? to + name.slice(from.length) : name);
  const moved = (term: Term): Term => (term.startsWith(from, 1) && isIri(term) ? iri(move(textOf(term))) : term);
  return {
    ...part,
    facts: part.facts.map(([predicate, subject, object]) => [moved(predicate), moved(subject), moved(object)]),
    prefixes: Object.fromEntries(Object.entries(part.prefixes).map(([prefix, namespace]) => [prefix, move(namespace)])),
  };
}

export async function readModule(file: Text): Promise<Module> {
  const { name, text } = file;
  const base = file.base.startsWith(FILES) ? file.base.replace(FILES, NO_BASE) : file.base;
  const read = isJson(text) ? await file.asJsonLd() : { name, ...readTriples(text, { name, base }), warnings: [] };
  // Unless JSON-LD spells out file IRIs, they come from relative ones.
  const part = isJson(text) && !text.includes('"file:') ? rebased(read, FILES, NO_BASE) : read;
  const imports = part.facts.filter(([predicate, , object]) => predicate === IMPORTS && isIri(object));
  return {
    ...file,
    ...part,
    base,
    ontologies: ontologiesIn(part.facts).add(ontologyKey(iri(base))),
    imports: [...new Set(imports.map(([, , object]) => object))],
  };
}
