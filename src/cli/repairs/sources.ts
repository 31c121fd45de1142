import { pathToFileURL } from "node:url";
import { readEntity } from "../../formats/violations/entity.ts";
import { prepare } from "../../query/profile/prepare.ts";
import type { Conflicted } from "../../repairs/map/map.ts";
import { conflictsOfSources } from "../../repairs/sources.ts";
import { openRun, type SourceOptions } from "../open-run.ts";

export interface ConflictOptions extends SourceOptions {
  readonly query?: string | undefined;
  readonly entity?: string;
}

/** The conflicts that the gateway would find in these endpoints and files: all of them, or those around an entity. */
export async function readConflicts(sources: readonly string[], options: ConflictOptions): Promise<Conflicted> {
  const { profile, store, run } = await openRun(sources, options);
  const entity = options.entity === undefined ? undefined : readEntity(options.entity, profile.prefixes);
  const { query: text } = options;
  const base = pathToFileURL("./").href;
  const query =
    text === undefined ? undefined : { text, task: await prepare({ text, base, strategy: "auto" }, profile, run) };
  const found = await conflictsOfSources(profile, { query, entity, everything: !entity }, run);
  return { ...found, warnings: [...profile.warnings, ...store.warnings, ...(found.warnings ?? [])] };
}
