import { resolve } from "node:path";
import { type FileEndpoint, type FileJob, serveFiles } from "../local/endpoint/file-endpoint.ts";
import { sortSources } from "../local/files/inputs.ts";
import { readPorts, writePorts } from "../local/gateway/ports.ts";
import { endpointsAmong } from "../local/sources.ts";
import { MAX_SOURCES } from "../query/profile/profile.ts";
import { fail, warn } from "./output.ts";
import { withProgress } from "./progress.ts";
import type { ReadingOptions } from "./reading.ts";

interface OpenSources {
  /** One for each source, be it an endpoint or a file. */
  readonly urls: readonly string[];
  readonly files: readonly (FileEndpoint & { readonly name: string })[];
}

export interface ServingOptions extends ReadingOptions {
  readonly state?: string | undefined;
  readonly prefixes?: FileJob["prefixes"];
}

/** Gives every source on a command line a URL, by serving each file or folder among them. */
export async function openSources(sources: readonly string[], options: ServingOptions): Promise<OpenSources> {
  const { state, lenient, remoteContexts } = options;
  const { endpoints } = await sortSources(sources);
  const local = [
    ...new Map(sources.filter((each) => !endpoints.includes(each)).map((each) => [resolve(each), each])).values(),
  ];
  const groups =
    endpoints.length + local.length > MAX_SOURCES && local.length > 0 ? [local] : local.map((each) => [each]);
  const ports = state === undefined ? {} : readPorts(state);
  // An endpoint may mean something else by a prefix, and its users' queries rely on that.
  const prefixes = endpoints.length === 0 ? (options.prefixes ?? {}) : undefined;

  const files = await withProgress((progress) =>
    Promise.all(
      groups.map(async (group) => {
        const [first = ""] = group;
        const [name, key] = [group.length > 1 ? `${first} and ${group.length - 1} more` : first, resolve(first)];
        console.error(`Loading ${name}`);
        const job = {
          sources: group,
          preferredPort: ports[key],
          prefixes,
          lenient,
          remoteContexts,
          servedAmong: groups.length,
        };
        const file = await serveFiles(job, progress, fail);
        ports[key] = Number(new URL(file.url).port);
        const hasMoved = job.preferredPort && job.preferredPort !== ports[key];
        const move = `${name} has a new URL, as port ${job.preferredPort} is taken. Update the profiles that you pushed for it.`;
        return { ...file, name, warnings: hasMoved ? [...file.warnings, move] : file.warnings };
      }),
    ),
  );
  warn(files.flatMap(({ warnings }) => warnings));
  if (state !== undefined) await writePorts(state, ports);
  return { urls: [...endpointsAmong(endpoints), ...files].map(({ url }) => url), files };
}
