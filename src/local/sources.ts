import { resolve } from "node:path";
import { checked } from "../formats/schema.ts";
import { type SourceSettings, sourceSchema } from "../sources/settings.ts";
import { isUrl } from "./files/inputs.ts";

/** The endpoints among the sources on a command line, each once. */
export function endpointsAmong(sources: readonly string[], timeout?: number): SourceSettings[] {
  return [...new Set(sources.filter(isUrl))].map((url) => checked(sourceSchema, { url, timeout }, "source"));
}

/** The paths among them, each file once. */
export function filesAmong(sources: readonly string[]): string[] {
  return [...new Map(sources.filter((source) => !isUrl(source)).map((path) => [resolve(path), path])).values()];
}
