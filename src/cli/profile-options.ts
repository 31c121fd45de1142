import { type Command, Option } from "commander";
import { readDocument } from "../local/files/rdf-text.ts";
import { LANGUAGES } from "../query/profile/languages.ts";
import { type CompiledProfile, compileProfile, type Profile, type TextNames } from "../query/profile/profile.ts";

/** The texts are named by their files. */
export interface ProfileOptions extends TextNames {
  readonly language?: Profile["language"];
  readonly skipUnsupported?: boolean;
}

const TEXTS = {
  constraints: "constraints in DLGP, SHACL or OWL, or Wikidata's",
  views: "DLGP rules that define your own predicates",
  ontology: "an RDFS or OWL ontology, whose consequences count as facts",
} as const;
const KEYS = Object.keys(TEXTS) as (keyof typeof TEXTS)[];

export function addProfileOptions(command: Command): Command {
  for (const key of KEYS) {
    command.option(`--${key} <file>`, TEXTS[key], (path, earlier?: string) => {
      // Commander would keep the last file, and silently drop the first.
      if (earlier !== undefined) throw new Error(`--${key} is given twice. Put everything in one file.`);
      return path;
    });
  }
  return command
    .addOption(new Option("--language <name>", "the constraints' language, if not detected").choices(LANGUAGES))
    .option("--skip-unsupported", "warn of constraints that are not supported, and go on without them");
}

/** Lays the options over `given`, and compiles the result so that a mistake is reported under its file's name. */
export function readProfile(
  options: ProfileOptions,
  given: Profile = { sources: [] },
): { profile: Profile; compiled: CompiledProfile } {
  const profile = { ...given };
  for (const key of KEYS) if (options[key] !== undefined) profile[key] = readDocument(options[key]);
  if (options.language) profile.language = options.language;
  if (options.skipUnsupported) profile.unsupported = "skip";
  return { profile, compiled: compileProfile(profile, options) };
}

/** The gateway knows each text only by its key. */
export function underFileNames(warnings: readonly string[], names: TextNames = {}): string[] {
  return warnings.map((warning) => {
    const key = KEYS.find((each) => warning.startsWith(`${each}:`));
    return key ? (names[key] ?? key) + warning.slice(key.length) : warning;
  });
}
