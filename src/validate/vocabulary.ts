import { writeDlgpAtom } from "../formats/dlgp/write.ts";
import { Problem } from "../logic/problem.ts";
import { isIri, RDF_TYPE } from "../logic/term.ts";
import { Rules } from "../rewrite/unfold.ts";
import type { CompiledProfile } from "./profile.ts";
import { type Host, Run } from "./run.ts";

const MAX_NAMES = 200;
const MAX_WARNINGS = 25;
const MAX_WAIT_SECONDS = 3;

/** A misspelt class or property matches nothing, and only the sources can tell that. */
export async function vocabularyWarnings(profile: CompiledProfile, host: Host): Promise<string[]> {
  const uses = profile.constraints.flatMap(({ id, body, heads }) => [
    ...body.map((triple) => ({ triple, id, effect: "the constraint drops nothing" })),
    ...heads.flatMap(({ atoms }) => atoms).map((triple) => ({ triple, id, effect: "that head never holds" })),
  ]);
  const nameOf = ({ triple: [predicate, , object] }: (typeof uses)[number]): string =>
    predicate === RDF_TYPE && isIri(object) ? object : predicate;
  const firstUses = [...new Map(uses.toReversed().map((use) => [nameOf(use), use])).values()].reverse();
  const rules = new Rules(profile.rules);
  const reads = firstUses
    .filter(({ triple }) => !rules.derives(triple))
    .slice(0, MAX_NAMES)
    .map((use) => ({ ...use, graph: undefined }));
  const impatient = profile.sources.map((source) => ({
    ...source,
    timeout: Math.min(source.timeout, MAX_WAIT_SECONDS),
  }));
  const run = new Run(host, { ...profile, sources: impatient, cacheSeconds: 0 }, { cache: false, version: "" });
  const { endpoints, catalog } = run.connect();
  try {
    await Promise.all(endpoints.map((endpoint) => catalog.count(endpoint, reads, 1)));
  } catch (error) {
    run.cancel();
    if (!(error instanceof Problem)) throw error;
    return [`The constraints' classes and properties were not looked up in the sources. ${error.message}`];
  }
  const absent = reads.filter((read) => endpoints.every((endpoint) => catalog.size(endpoint, read, 1) === 0));
  return [
    ...absent
      .slice(0, MAX_WARNINGS)
      .map(
        (use) =>
          `[${use.id}] No source has a fact like ${writeDlgpAtom(use.triple)}, so ${use.effect}. Check its spelling and prefix.`,
      ),
    ...(absent.length > MAX_WARNINGS
      ? [`No source has ${absent.length - MAX_WARNINGS} more of the classes and properties.`]
      : []),
    ...(firstUses.length > MAX_NAMES
      ? [`Only the first ${MAX_NAMES} classes and properties were looked up in the sources.`]
      : []),
  ];
}
