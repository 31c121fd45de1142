import { resolve } from "node:path";
import { type FileEndpoint, serveFile } from "../local/endpoint/file-endpoint.ts";
import { readPorts, writePorts } from "../local/gateway/ports.ts";
import { endpointsAmong, filesAmong } from "../local/sources.ts";
import { fail, warn } from "./output.ts";

interface OpenSources {
  /** One for each source, be it an endpoint or a file. */
  readonly urls: readonly string[];
  readonly files: readonly FileEndpoint[];
}

/** Gives every source on a command line a URL, by serving the files among them. */
export async function openSources(sources: readonly string[], state?: string): Promise<OpenSources> {
  const endpoints = endpointsAmong(sources).map(({ url }) => url);
  const ports = state === undefined ? {} : readPorts(state);

  const files = await Promise.all(
    filesAmong(sources).map(async (path) => {
      const absolute = resolve(path);
      console.error(`Loading ${path}`);
      const preferredPort = ports[absolute];
      const file = await serveFile({ path, preferredPort }, fail);
      ports[absolute] = Number(new URL(file.url).port);
      warn(file.warnings);
      if (preferredPort && preferredPort !== ports[absolute]) {
        warn([`${path} has a new URL, as port ${preferredPort} is taken. Update the profiles that you pushed for it.`]);
      }
      return file;
    }),
  );
  if (state !== undefined) await writePorts(state, ports);
  return { urls: [...endpoints, ...files.map(({ url }) => url)], files };
}
