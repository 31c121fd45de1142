import { pathToFileURL } from "node:url";
import { readEntity } from "../../formats/violations/entity.ts";
import { readGraphFiles } from "../../local/files/graph.ts";
import { nodeHost } from "../../local/host.ts";
import { endpointsAmong, filesAmong } from "../../local/sources.ts";
import { prepare } from "../../query/profile/prepare.ts";
import { Run } from "../../query/run.ts";
import type { Conflicted } from "../../repairs/map/map.ts";
import { conflictsOfSources } from "../../repairs/sources.ts";
import { type ProfileOptions, readProfile } from "../profile-options.ts";

export interface SourceOptions extends ProfileOptions {
  readonly query?: string | undefined;
  readonly entity?: string;
  readonly timeout: number;
}

/** The conflicts that the gateway would find in these endpoints and files: all of them, or those around an entity. */
export async function readConflicts(sources: readonly string[], options: SourceOptions): Promise<Conflicted> {
  const { compiled } = await readProfile(options, { sources: endpointsAmong(sources, options.timeout) });
  // On a command line, a query may use the prefixes that the constraints declare.
  const profile = { ...compiled, prefixes: compiled.constraintPrefixes };
  const entity = options.entity === undefined ? undefined : readEntity(options.entity, profile.prefixes);
  const files = await readGraphFiles(filesAmong(sources));
  const run = new Run(nodeHost(profile.sources, files), profile, { cache: true, version: "" });

  const { query: text } = options;
  const base = pathToFileURL("./").href;
  const query =
    text === undefined ? undefined : { text, task: await prepare({ text, base, strategy: "auto" }, profile, run) };
  const found = await conflictsOfSources(profile, { query, entity, everything: !entity }, run);
  return { ...found, warnings: [...profile.warnings, ...(found.warnings ?? [])] };
}
