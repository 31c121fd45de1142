import { Option } from "commander";
import { type Ontology, readOntology } from "../explain/ontology.ts";
import type { Document } from "../local/documents/read.ts";
import { compileDocuments, readOption } from "./documents.ts";
import { collect } from "./options.ts";
import { warn } from "./output.ts";

/** What `winnow explain` and `winnow clean` share. */
export interface OntologyOptions {
  readonly ontology: readonly string[];
  readonly remoteContexts?: boolean;
}

export const ontologyOption = (): Option =>
  new Option("--ontology <file>", "an OWL ontology: a file, a folder or a URL; may be repeated")
    .argParser<string[]>(collect)
    .makeOptionMandatory();

export async function readOntologyOption(options: OntologyOptions): Promise<Document & { ontology: Ontology }> {
  const document = await readOption("ontology", options.ontology, options);
  const ontology = compileDocuments([document], () => readOntology(document.text, document.name));
  warn(document.warnings);
  return { ...document, ontology };
}
