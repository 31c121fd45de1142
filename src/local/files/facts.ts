import type { FactSink } from "../../formats/n-quads.ts";
import type { Progress } from "../progress.ts";
import { readFacts as read } from "./graph.ts";
import type { Input } from "./inputs.ts";

export interface ReadOptions {
  /** Goes before the label of each blank node, so that files share none. */
  readonly blankPrefix: string;
  readonly lenient?: boolean | undefined;
  readonly remoteContexts?: boolean | undefined;
  readonly progress?: Progress | undefined;
}

export interface Reading {
  readonly prefixes: Record<string, string>;
  readonly warnings: string[];
  /** The bad lines that `lenient` left out. */
  readonly skipped: number;
  /** False if the facts depend on other files or URLs, as with JSON-LD contexts. */
  readonly standsAlone: boolean;
}

/** Hands over an input's facts, with literals spelt as they are written. */
export async function readFacts(input: Input, options: ReadOptions, add: FactSink): Promise<Reading> {
  await read(input.name, options.blankPrefix, add);
  return { prefixes: {}, warnings: [], skipped: 0, standsAlone: true };
}
