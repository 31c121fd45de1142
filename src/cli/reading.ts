import type { Command } from "commander";

export interface ReadingOptions {
  readonly lenient?: boolean;
  readonly remoteContexts?: boolean;
}

/** The options of every command that reads RDF files. */
export const addReadingOptions = (command: Command): Command =>
  command
    .option("--lenient", "skip and count the bad lines of N-Triples and N-Quads")
    .option("--remote-contexts", "fetch the contexts that JSON-LD files name by URL");
