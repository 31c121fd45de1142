import { writeDlgpAtom } from "../../formats/dlgp/write.ts";
import type { Triple } from "../../logic/atom.ts";
import { groupBy } from "../../logic/lists.ts";
import { Problem } from "../../logic/problem.ts";
import { isIri, RDF_TYPE } from "../../logic/term.ts";
import { Rules } from "../rewrite/unfold.ts";
import { type Host, Run } from "../run.ts";
import type { CompiledProfile } from "./profile.ts";

const MAX_NAMES = 200;
const MAX_WARNINGS = 25;
const MAX_WAIT_SECONDS = 3;

interface Use {
  readonly triple: Triple;
  readonly id: string;
  /** Of there being no such fact. */
  readonly effect: string;
}

/** A misspelt class or property matches nothing, and only the sources can tell that. */
export async function vocabularyWarnings(profile: CompiledProfile, host: Host): Promise<string[]> {
  const uses = firstUses(profile);
  const reads = uses
    .slice(0, profile.sources.length > 0 ? MAX_NAMES : undefined)
    .map((use) => ({ ...use, graph: undefined }));
  const sources = profile.sources.map((source) => ({ ...source, timeout: Math.min(source.timeout, MAX_WAIT_SECONDS) }));
  const run = new Run(host, { ...profile, sources, cacheSeconds: 0 }, { cache: false, version: "" });
  const { endpoints, files, catalog } = run.connect();
  try {
    await Promise.all(endpoints.map((endpoint) => catalog.count(endpoint, reads, 1)));
  } catch (error) {
    run.cancel();
    if (!(error instanceof Problem)) throw error;
    return [`The profile's classes and properties were not looked up in the sources. ${error.message}`];
  }
  const absent = reads.filter(
    (read) =>
      endpoints.every((endpoint) => catalog.size(endpoint, read, 1) === 0) &&
      files.every((file) => file.estimate(read) === 0),
  );
  const warnings = absent.slice(0, MAX_WARNINGS).map(({ id, triple, effect }) => {
    const fact = writeDlgpAtom(triple, profile.constraintPrefixes);
    return `[${id}] No source has a fact like ${fact}, so ${effect}. Check its spelling and prefix.`;
  });
  if (absent.length > MAX_WARNINGS) warnings.push(`No source has ${absent.length - MAX_WARNINGS} more of the names.`);
  if (uses.length > reads.length) warnings.push(`Only the first ${MAX_NAMES} names were looked up in the sources.`);
  return warnings;
}

/** Where each class and property that has to come from a source is first named. */
function firstUses({ constraints, views, rules }: CompiledProfile): Use[] {
  const using = (atoms: readonly Triple[], id: string, effect: string): Use[] =>
    atoms.map((triple) => ({ triple, id, effect }));
  const uses = [
    ...constraints.flatMap(({ id, body, heads }) => [
      ...using(body, id, "the constraint drops nothing"),
      ...heads.flatMap(({ atoms }) => using(atoms, id, "that head never holds")),
    ]),
    ...views.flatMap(({ id, body }) => using(body, id, "the view derives nothing")),
  ];
  const derived = new Rules(rules);
  const stated = uses.filter(({ triple }) => !derived.derives(triple));
  const byName = groupBy(stated, ({ triple: [predicate, , object] }) =>
    predicate === RDF_TYPE && isIri(object) ? object : predicate,
  );
  return [...byName.values()].flatMap((group) => group.slice(0, 1));
}
