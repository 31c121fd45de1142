import { type Command, Option } from "commander";
import { parseDlgp } from "../formats/dlgp/parse.ts";
import type { DlgpOptions } from "../formats/dlgp/syntax.ts";
import type { Document } from "../local/documents/read.ts";
import type { DocumentKey } from "../local/documents/texts.ts";
import { LANGUAGES } from "../query/profile/languages.ts";
import { type CompiledProfile, compileProfile, type Profile, type TextNames } from "../query/profile/profile.ts";
import { compileDocuments, inTheirFiles, readOption } from "./documents.ts";
import { collect } from "./options.ts";

export interface ProfileOptions extends Partial<Readonly<Record<DocumentKey, readonly string[]>>> {
  readonly language?: Profile["language"];
  readonly skipUnsupported?: boolean;
  readonly remoteContexts?: boolean;
}

interface FileNames extends TextNames {
  readonly documents?: readonly Document[];
}

const TEXTS = {
  constraints: "constraints in DLGP, SHACL or OWL, or Wikidata's",
  views: "DLGP rules that define your own predicates",
  ontology: "an RDFS or OWL ontology, whose consequences count as facts",
} as const;
const KEYS = Object.keys(TEXTS) as DocumentKey[];

export function addProfileOptions(command: Command): Command {
  for (const key of KEYS) command.option(`--${key} <file>`, `${TEXTS[key]}; may be repeated, or a folder`, collect);
  return command
    .addOption(new Option("--language <name>", "the constraints' language, if not detected").choices(LANGUAGES))
    .option("--skip-unsupported", "warn of constraints that are not supported, and go on without them");
}

/** Lays the options over `given`, and compiles the result so that a mistake is reported under its file's name. */
export async function readProfile(
  options: ProfileOptions,
  given: Profile = { sources: [] },
): Promise<{ profile: Profile; compiled: CompiledProfile; names: FileNames }> {
  const profile = { ...given };
  if (options.language) profile.language = options.language;
  if (options.skipUnsupported) profile.unsupported = "skip";

  const documents: Document[] = [];
  const names: Partial<Record<DocumentKey, string>> & FileNames = { documents };
  // Constraints may use what the views declare.
  for (const key of ["views", "constraints", "ontology"] as const) {
    if (!options[key]) continue;
    const declared = (): Omit<DlgpOptions, "name"> => {
      const views = key === "constraints" ? profile.views : undefined;
      const { prefixes, base } = parseDlgp(views ?? "", { name: names.views ?? "views", prefixes: profile.prefixes });
      return { prefixes, base };
    };
    const document = await readOption(key, options[key], { ...options, language: profile.language, declared });
    documents.push(document);
    profile[key] = document.text;
    names[key] = document.name;
  }
  const compiled = compileDocuments(documents, () => compileProfile(profile, names));
  return { profile, compiled: { ...compiled, warnings: allWarnings(compiled.warnings, documents) }, names };
}

const allWarnings = (ofTexts: readonly string[], documents: readonly Document[]): string[] => [
  ...new Set(documents.flatMap(({ warnings }) => warnings)),
  ...inTheirFiles(ofTexts, documents),
];

/** The gateway knows each text only by its key, and nothing of the files that it was made of. */
export function underFileNames(warnings: readonly string[], names: FileNames): string[] {
  const named = warnings.map((warning) => {
    const key = KEYS.find((each) => warning.startsWith(`${each}:`));
    return key ? (names[key] ?? key) + warning.slice(key.length) : warning;
  });
  return allWarnings(named, names.documents ?? []);
}
