import * as z from "zod";
import { compileDlgp } from "../formats/dlgp/constraints.ts";
import { checked, strictObject } from "../formats/schema.ts";
import type { Constraint, Rule } from "../logic/constraint.ts";
import { Problem } from "../logic/problem.ts";
import { absoluteIri, sourceSchema, toSource } from "../sources/settings.ts";
import type { Source } from "../sources/source.ts";

const MAX_SOURCES = 32;
const MAX_PREFIXES = 500;
const MAX_CACHE_SECONDS = 7 * 24 * 3600;
const DEFAULT_CACHE_SECONDS = 300;

const prefixName = z.string().regex(/^(\p{L}([\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?)?$/u, "must be a name without a colon");

const profileSchema = strictObject({
  sources: z.array(sourceSchema).min(1, "must hold at least one source").max(MAX_SOURCES),
  constraints: z.string().optional(),
  language: z.enum(["dlgp", "shacl", "owl", "wikidata"]).optional(),
  views: z.string().optional(),
  ontology: z.string().optional(),
  cascade: z.boolean().optional(),
  public: z.boolean().optional(),
  cacheSeconds: z.int().min(0).max(MAX_CACHE_SECONDS).optional(),
  prefixes: z
    .record(prefixName, absoluteIri)
    .refine((prefixes) => Object.keys(prefixes).length <= MAX_PREFIXES, `may hold at most ${MAX_PREFIXES} prefixes`)
    .optional(),
});

/** A profile as its user wrote it, with no defaults filled in. */
export type Profile = z.infer<typeof profileSchema>;

export interface CompiledProfile {
  readonly sources: readonly Source[];
  readonly constraints: readonly Constraint[];
  /** What the views and the ontology derive. */
  readonly rules: readonly Rule[];
  readonly cascade: boolean;
  /** How long what the sources said stays cached. 0 turns the caches off. */
  readonly cacheSeconds: number;
  /** Prefixes that queries and constraints may use without declaring them. */
  readonly prefixes: Readonly<Record<string, string>>;
  /** The declarations in force at the end of the constraints, for those that a request adds. */
  readonly constraintPrefixes: Readonly<Record<string, string>>;
  readonly constraintBase: string | undefined;
  readonly warnings: readonly string[];
}

export const parseProfile = (json: unknown): Profile => checked(profileSchema, json, "profile");

export function compileProfile(profile: Profile): CompiledProfile {
  refuseUnsupported(profile);
  const { prefixes = {}, cascade = true, cacheSeconds = DEFAULT_CACHE_SECONDS } = profile;
  const dlgp = compileDlgp(profile.constraints ?? "", { name: "constraints", prefixes });
  return {
    sources: profile.sources.map(toSource),
    constraints: dlgp.constraints,
    rules: [],
    cascade,
    cacheSeconds,
    prefixes,
    constraintPrefixes: dlgp.prefixes,
    constraintBase: dlgp.base,
    warnings: dlgp.warnings,
  };
}

function refuseUnsupported(profile: Profile): void {
  const { language = "dlgp" } = profile;
  if (language !== "dlgp") {
    throw new Problem("unsupported", `The language "${language}" is not supported yet. Write the constraints in DLGP.`);
  }
  for (const key of ["views", "ontology"] as const) {
    if (profile[key]?.trim()) throw new Problem("unsupported", `"${key}" is not supported yet. Leave it out.`);
  }
}
