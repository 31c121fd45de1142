import { WELL_KNOWN_PREFIXES } from "../formats/namespaces.ts";
import { sortSources } from "../local/files/inputs.ts";
import { nodeHost } from "../local/host.ts";
import { endpointsAmong } from "../local/sources.ts";
import { openStore, type Store } from "../local/store/store.ts";
import type { CompiledProfile } from "../query/profile/profile.ts";
import { type Host, Run } from "../query/run.ts";
import { type ProfileOptions, readProfile } from "./profile-options.ts";
import { withProgress } from "./progress.ts";
import type { ReadingOptions } from "./reading.ts";

export interface SourceOptions extends ProfileOptions, ReadingOptions {
  readonly timeout: number;
}

/** A command's sources and constraints, ready to be asked in this process. */
export interface OpenRun {
  /** On a command line, a query may use the prefixes of the constraints, those of the files, and the usual ones. */
  readonly profile: CompiledProfile;
  /** The local files that the constraints, views and ontology were read from. */
  readonly documents: readonly string[];
  readonly store: Store;
  readonly host: Host;
  readonly run: Run;
}

/** `inspect` is for what can fail at once, and so should before the files are loaded. */
export async function openRun(
  sources: readonly string[],
  options: SourceOptions,
  inspect: (profile: CompiledProfile, paths: readonly string[]) => void = () => {},
): Promise<OpenRun> {
  const { endpoints, inputs } = await sortSources(sources);
  const { compiled, names } = await readProfile(options, { sources: endpointsAmong(endpoints, options.timeout) });
  const documents = names.documents?.flatMap(({ paths }) => paths) ?? [];
  inspect(compiled, [...inputs.flatMap(({ path }) => path ?? []), ...documents]);
  const { lenient, remoteContexts } = options;
  const store = await withProgress((progress) => openStore(inputs, { lenient, remoteContexts, progress }));

  // An endpoint is asked what it means by a prefix, and may know better.
  const usual = endpoints.length === 0 ? Object.fromEntries(WELL_KNOWN_PREFIXES) : {};
  const prefixes = { ...usual, ...store.prefixes, ...compiled.constraintPrefixes };
  const profile = {
    ...compiled,
    prefixes,
    constraintPrefixes: oneForEach([compiled.constraintPrefixes, store.prefixes, usual]),
  };
  const host = nodeHost(profile.sources, store.files);
  return { profile, documents, store, host, run: new Run(host, profile, { cache: true, version: "" }) };
}

/** For output: a later set adds only names and namespaces that are new. */
function oneForEach([first = {}, ...others]: readonly Readonly<Record<string, string>>[]): Record<string, string> {
  const merged = new Map(Object.entries(first));
  const namespaces = new Set(merged.values());
  for (const [prefix, namespace] of others.flatMap(Object.entries))
    if (!merged.has(prefix) && namespaces.size < namespaces.add(namespace).size) merged.set(prefix, namespace);
  return Object.fromEntries(merged);
}
