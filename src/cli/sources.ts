import { resolve } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import { checked } from "../formats/schema.ts";
import { MAX_TIMEOUT_SECONDS, type SourceSettings, sourceSchema } from "../sources/settings.ts";

const isUrl = (source: string): boolean => /^[a-z]{2,}:\/\//i.test(source);

/** The endpoints among the sources on a command line, each once. */
export function endpointsAmong(sources: readonly string[], timeout?: number): SourceSettings[] {
  return [...new Set(sources.filter(isUrl))].map((url) => checked(sourceSchema, { url, timeout }, "source"));
}

/** The paths among them, each file once. */
export function filesAmong(sources: readonly string[]): string[] {
  return [...new Map(sources.filter((source) => !isUrl(source)).map((path) => [resolve(path), path])).values()];
}

export const timeoutOption = (): Option =>
  new Option("--timeout <seconds>", "how long to wait for an endpoint's next bytes").default(120).argParser((text) => {
    if (Number(text) > 0 && Number(text) <= MAX_TIMEOUT_SECONDS) return Number(text);
    throw new InvalidArgumentError(`Give a number of seconds up to ${MAX_TIMEOUT_SECONDS}.`);
  });
