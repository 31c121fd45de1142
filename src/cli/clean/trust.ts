import { resolve, sep } from "node:path";
import { InvalidArgumentError } from "commander";
import type { Input } from "../../local/files/inputs.ts";
import { connect } from "../../local/load-facts.ts";
import type { FactStore } from "../../logic/fact-store.ts";
import { isWritableIri } from "../../logic/n-triples.ts";
import { iri, isIri, type Term } from "../../logic/term.ts";

export type TrustOption = readonly [name: string, trust: number];

export function collectTrust(text: string, earlier: readonly TrustOption[] = []): TrustOption[] {
  const [, name, number] = /^(.+)=(0?\.\d+|0|1(?:\.0*)?)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Give a source or a graph, then = and a number from 0 to 1.");
  return [...earlier, [name, Number(number)]];
}

/** Keys each trust as origins are named: by a source's name, or else by the term of a graph. A folder stands for its files. */
export function trustOf(
  given: readonly TrustOption[],
  { endpoints, inputs }: { endpoints: readonly string[]; inputs: readonly Input[] },
): Map<string, number> {
  function keysOf(name: string): string[] {
    const isNamed = (input: Input): boolean =>
      input.isStandardInput
        ? name === "-"
        : input.url
          ? name === input.url
          : (resolve(input.name) + sep).startsWith(resolve(name) + sep);
    const sources = endpoints.includes(name) ? connect([name]) : inputs.filter(isNamed);
    if (sources.length > 0) return sources.map((source) => source.name);
    const graph = name.replace(/^<(.*)>$/, "$1");
    if (isWritableIri(graph)) return [iri(graph)];
    throw new Error(`--trust names ${name}, which is neither one of the sources nor the IRI of a graph.`);
  }
  return new Map(given.flatMap(([name, trust]) => keysOf(name).map((key) => [key, trust])));
}

export const graphsIn = (trust: ReadonlyMap<string, number>): Term[] => [...trust.keys()].filter(isIri);

/** A misspelt graph would silently change what is removed. */
export function checkGraphs(graphs: readonly Term[], store: FactStore): void {
  const missing = graphs.find((graph) => store.terms.find(graph) < 0);
  if (missing) throw new Error(`--trust names ${missing}, but no fact is in such a graph, and it is no source.`);
}
