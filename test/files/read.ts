import { join } from "node:path";
import { type Reading, type ReadOptions, readFacts } from "../../src/local/files/facts.ts";
import { sortSources } from "../../src/local/files/inputs.ts";
import { writeTerm } from "../../src/logic/n-triples.ts";
import { folderWith } from "../support/command.ts";

export const TRIPLE = '<urn:x:a> <urn:x:p> "café" .\n';
export const FACT = '<urn:x:a> <urn:x:p> "café"';

type Read = Reading & { facts: string[] };

/** A source's facts, as lines of N-Quads without their dots. */
export async function readSource(source: string, options: Partial<ReadOptions> = {}): Promise<Read> {
  const facts: string[] = [];
  const { inputs } = await sortSources([source]);
  const reading = await readFacts(inputs[0], { blankPrefix: "f", ...options }, ([predicate, subject, object], graph) =>
    facts.push([subject, predicate, object, ...(graph ? [graph] : [])].map(writeTerm).join(" ")),
  );
  return { ...reading, facts };
}

export const read = (name: string, content: string | Uint8Array, options?: Partial<ReadOptions>): Promise<Read> =>
  readSource(join(folderWith({ [name]: content }), name), options);

export const factsOf = async (name: string, content: string | Uint8Array): Promise<string[]> =>
  (await read(name, content)).facts;
