import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readFacts } from "../../src/local/files/facts.ts";
import { inputAt, sortSources } from "../../src/local/files/inputs.ts";
import { openStore, type Store } from "../../src/local/store/store.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { Graph } from "../../src/logic/graph.ts";

/** Where a store's facts are. Few as they are here, they would not go to DuckDB by themselves. */
export const PLACES = ["memory", "DuckDB"] as const;
export type Place = (typeof PLACES)[number];

export const environmentFor = (place: Place) => ({ WINNOW_STORE_HELD_FACTS: place === "memory" ? "1000000" : "0" });

export async function storeOf(paths: readonly string[], place: Place = "memory"): Promise<Store> {
  const { inputs } = await sortSources(paths);
  Object.assign(process.env, environmentFor(place));
  return openStore(inputs).finally(() => delete process.env.WINNOW_STORE_HELD_FACTS);
}

/** Runs `work` on a store of these files, by their names. */
export async function withStore<T>(files: Record<string, string>, place: Place, work: (store: Store) => Promise<T>) {
  const folder = mkdtempSync(join(tmpdir(), "winnow-store-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const store = await storeOf(
      Object.keys(files).map((name) => join(folder, name)),
      place,
    );
    return await work(store).finally(store.close);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A file's distinct facts. */
export async function factsIn(path: string): Promise<readonly Triple[]> {
  const facts: Triple[] = [];
  await readFacts(inputAt(path), { blankPrefix: "f1_" }, (fact) => facts.push(fact));
  return new Graph(facts).match(["?p", "?s", "?o"]);
}
