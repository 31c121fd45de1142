import { resolve } from "node:path";
import { InvalidArgumentError } from "commander";
import { connect } from "../../local/load-facts.ts";
import { filesAmong } from "../../local/sources.ts";
import type { FactStore } from "../../logic/fact-store.ts";
import { isWritableIri } from "../../logic/n-triples.ts";
import { iri, isIri, type Term } from "../../logic/term.ts";

export type TrustOption = readonly [name: string, trust: number];

export function collectTrust(text: string, earlier: readonly TrustOption[] = []): TrustOption[] {
  const [, name, number] = /^(.+)=(0?\.\d+|0|1(?:\.0*)?)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Give a source or a graph, then = and a number from 0 to 1.");
  return [...earlier, [name, Number(number)]];
}

/** Keys each trust as origins are named: by the name of one of the sources, or else by the term of a graph. */
export function trustOf(given: readonly TrustOption[], sources: readonly string[]): Map<string, number> {
  function keyOf(name: string): string {
    const file = filesAmong(sources).find((path) => resolve(path) === resolve(name));
    const source = file ?? (sources.includes(name) ? connect([name])[0]?.name : undefined);
    if (source) return source;
    const graph = name.replace(/^<(.*)>$/, "$1");
    if (isWritableIri(graph)) return iri(graph);
    throw new Error(`--trust names ${name}, which is neither one of the sources nor the IRI of a graph.`);
  }
  return new Map(given.map(([name, trust]) => [keyOf(name), trust]));
}

export const graphsIn = (trust: ReadonlyMap<string, number>): Term[] => [...trust.keys()].filter(isIri);

/** A misspelt graph would silently change what is removed. */
export function checkGraphs(graphs: readonly Term[], store: FactStore): void {
  const missing = graphs.find((graph) => store.terms.find(graph) < 0);
  if (missing) throw new Error(`--trust names ${missing}, but no fact is in such a graph, and it is no source.`);
}
