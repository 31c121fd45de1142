import type { Triple } from "../../logic/atom.ts";
import { Graph } from "../../logic/graph.ts";
import { readFacts } from "./facts.ts";
import { inputAt } from "./inputs.ts";

export async function readGraphFiles(paths: readonly string[]): Promise<{ name: string; graph: Graph }[]> {
  const files = [];
  for (const [index, name] of paths.entries()) files.push({ name, graph: await readGraphFile(name, index + 1) });
  return files;
}

/** Reads an RDF file's graphs as one. */
export async function readGraphFile(path: string, number: number): Promise<Graph> {
  const facts: Triple[] = [];
  await readFacts(inputAt(path), { blankPrefix: `f${number}_` }, (fact) => facts.push(fact));
  return new Graph(facts);
}
