import { realpathSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { IMPORTS, ontologiesIn } from "../../formats/owl/imports.ts";
import type { RdfPart } from "../../formats/rdf/merge.ts";
import { isJson, NO_BASE, readTriples } from "../../formats/rdf.ts";
import type { Triple } from "../../logic/atom.ts";
import { iri, isIri, type Term, textOf } from "../../logic/term.ts";
import type { Text } from "./texts.ts";

/** One file of shapes or of an ontology. */
export interface Module extends RdfPart, Text {
  /** The same for every path to one file. */
  readonly identity: string;
  /** The keys of the ontologies that it holds. */
  readonly ontologies: ReadonlySet<string>;
  readonly imports: readonly Term[];
  readonly warnings: readonly string[];
}

const FILES = "file:///";

/** Relative IRIs lead from file to file, yet stay under the base that marks them as matching no data. */
export const baseOf = (path: string): string => pathToFileURL(path).href.replace(FILES, NO_BASE);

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

export async function readModule(file: Text, remoteContexts = false): Promise<Module> {
  const { name, text, input } = file;
  const read = isJson(text)
    ? await readJsonLd(file, remoteContexts)
    : { ...readTriples(text, { name, base: input.path && baseOf(input.path) }), warnings: [] };
  const imports = read.facts.filter(([predicate, , object]) => predicate === IMPORTS && isIri(object));
  return {
    ...file,
    ...read,
    identity: input.path ? realpathSync(input.path) : name,
    ontologies: ontologiesIn(read.facts),
    imports: [...new Set(imports.map(([, , object]) => object))],
  };
}

async function readJsonLd(
  { name, text, input }: Text,
  remoteContexts: boolean,
): Promise<RdfPart & { warnings: string[] }> {
  const { readFacts } = await import("../files/facts.ts");
  const facts: Triple[] = [];
  const { prefixes, warnings } = await readFacts(input, { blankPrefix: "b", remoteContexts }, (fact) =>
    facts.push(fact),
  );
  if (facts.length === 0)
    throw new Error(`${name} is JSON, but gives no triple. JSON-LD needs a @context for its keys.`);
  const part = { name, facts, prefixes, warnings };
  // Unless the text spells out file IRIs, they come from relative ones.
  return text.includes('"file:') ? part : rebased(part, FILES, NO_BASE);
}
