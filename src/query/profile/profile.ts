import * as z from "zod";
import type { Arities, DlgpOptions } from "../../formats/dlgp/syntax.ts";
import { compileViews } from "../../formats/dlgp/views.ts";
import { type CompiledOntology, compileOntology } from "../../formats/owl/ontology/compile.ts";
import type { UnusedAxiom } from "../../formats/owl/unused.ts";
import { baselessWarnings, readRdf } from "../../formats/rdf.ts";
import { checked, strictObject } from "../../formats/schema.ts";
import type { Constraint, Rule } from "../../logic/constraint.ts";
import { absoluteIri, publicUrl, sourceSchema, toSource } from "../../sources/settings.ts";
import type { Source } from "../../sources/source.ts";
import { compileConstraints, LANGUAGES } from "./languages.ts";

export const MAX_SOURCES = 32;
const MAX_PREFIXES = 500;
const MAX_CACHE_SECONDS = 7 * 24 * 3600;
const DEFAULT_CACHE_SECONDS = 300;

const prefixName = z.string().regex(/^(\p{L}([\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?)?$/u, "must be a name without a colon");

export const profileSchema = strictObject({
  sources: z.array(sourceSchema).min(1, "must hold at least one source").max(MAX_SOURCES),
  otherEndpoints: z.array(publicUrl).max(MAX_SOURCES).optional(),
  constraints: z.string().optional(),
  language: z.enum(LANGUAGES).optional(),
  unsupported: z.enum(["refuse", "skip"]).optional(),
  views: z.string().optional(),
  ontology: z.string().optional(),
  cascade: z.boolean().optional(),
  public: z.boolean().optional(),
  reviewers: z.enum(["owner", "users", "readers"]).optional(),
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
  /** For SERVICE. Their rows are not validated. */
  readonly otherEndpoints: readonly Source[];
  readonly constraints: readonly Constraint[];
  /** What the views and the ontology derive. */
  readonly rules: readonly Rule[];
  /** The rules that come from the views. */
  readonly views: readonly Rule[];
  readonly cascade: boolean;
  /** Who may review fixes: of those who may read, the owner, those with a token, or all. */
  readonly reviewers: NonNullable<Profile["reviewers"]>;
  /** How long what the sources said stays cached. 0 turns the caches off. */
  readonly cacheSeconds: number;
  /** Prefixes that queries and constraints may use without declaring them. */
  readonly prefixes: Readonly<Record<string, string>>;
  /** The declarations of the whole profile, for messages and for the DLGP of a request. */
  readonly constraintPrefixes: Readonly<Record<string, string>>;
  readonly constraintBase: string | undefined;
  readonly arities: Arities;
  readonly warnings: readonly string[];
  /** Of the ontology. The warnings name only the first of each kind. */
  readonly unusedAxioms: readonly UnusedAxiom[];
}

export const parseProfile = (json: unknown): Profile => checked(profileSchema, json, "profile");

/** What messages call each text: its key in the profile, or the file that it came from. */
export type TextNames = { readonly [Key in "constraints" | "views" | "ontology"]?: string | undefined };

export function compileProfile(profile: Profile, names: TextNames = {}): CompiledProfile {
  const { prefixes = {}, cascade = true, cacheSeconds = DEFAULT_CACHE_SECONDS } = profile;
  const ontology = readOntology(profile.ontology, names.ontology ?? "ontology");
  const name = names.views ?? "views";
  const views = compileViews(profile.views ?? "", { name, prefixes });
  if (profile.views !== undefined && views.rules.length === 0)
    views.warnings.push(`${name}: there is no view in this text.`);
  const compiled = compileConstraints(profile.constraints, {
    name: names.constraints ?? "constraints",
    language: profile.language,
    skipUnsupported: profile.unsupported === "skip",
    prefixes: views.prefixes,
    base: views.base,
    arities: views.arities,
  });
  return {
    sources: profile.sources.map(toSource),
    otherEndpoints: (profile.otherEndpoints ?? []).map((url) => toSource({ url })),
    constraints: compiled.constraints,
    rules: [...views.rules, ...ontology.rules],
    views: views.rules,
    cascade,
    reviewers: profile.reviewers ?? "users",
    cacheSeconds,
    prefixes,
    constraintPrefixes: { ...ontology.prefixes, ...views.prefixes, ...compiled.prefixes },
    constraintBase: compiled.base ?? views.base,
    arities: views.arities,
    warnings: [...views.warnings, ...compiled.warnings, ...ontology.warnings],
    unusedAxioms: ontology.unused,
  };
}

function readOntology(text: string | undefined, name: string): CompiledOntology & { prefixes: Record<string, string> } {
  if (text === undefined) return { rules: [], unused: [], warnings: [], prefixes: {} };
  const { graph, prefixes } = readRdf(text, { name });
  const { rules, unused, warnings } = compileOntology(graph, { name, prefixes });
  const atoms = rules.flatMap(({ head, body }) => [head, ...body]);
  return { rules, unused, prefixes, warnings: [...baselessWarnings(atoms, name), ...warnings] };
}

/** How to read the DLGP of a request, be it a query or added constraints. */
export function dlgpOptions(profile: CompiledProfile, name: string): DlgpOptions {
  return { name, prefixes: profile.constraintPrefixes, base: profile.constraintBase, arities: profile.arities };
}
