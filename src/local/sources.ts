import { checked } from "../formats/schema.ts";
import { type SourceSettings, sourceSchema } from "../sources/settings.ts";
import { isUrl } from "./files/inputs.ts";

/** The endpoints among the sources on a command line, each once. */
export function endpointsAmong(sources: readonly string[], timeout?: number): SourceSettings[] {
  return [...new Set(sources.filter(isUrl))].map((url) => checked(sourceSchema, { url, timeout }, "source"));
}
