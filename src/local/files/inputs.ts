import { filesAmong } from "../sources.ts";

export interface Input {
  /** As shown to the user: a path as it was given. */
  readonly name: string;
  /** Only a regular local file has one. */
  readonly path?: string;
}

/** Splits a command line's sources into the URLs of endpoints and RDF files, each once. */
export async function sortSources(sources: readonly string[]): Promise<{ endpoints: string[]; inputs: Input[] }> {
  const endpoints = [...new Set(sources.filter((source) => /^[a-z]{2,}:\/\//i.test(source)))];
  return { endpoints, inputs: filesAmong(sources).map((path) => ({ name: path, path })) };
}
