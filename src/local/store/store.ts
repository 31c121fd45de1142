import type { Triple } from "../../logic/atom.ts";
import type { Term } from "../../logic/term.ts";
import { type File, fileInMemory } from "../../query/federation/files.ts";
import { type ReadOptions, readFacts } from "../files/facts.ts";
import type { Input } from "../files/inputs.ts";
import { isWorthCaching } from "./cache.ts";
import type { Disk, Summary } from "./disk.ts";
import type { Loader } from "./loader.ts";
import { numberIn } from "./settings.ts";

/** Up to here, memory is faster than DuckDB: for one command's questions, and for a server's many. */
const HELD_FACTS = { once: 400_000, served: 20_000 };

export interface StoreOptions extends Omit<ReadOptions, "blankPrefix"> {
  /** For a server: how many stores share the process's memory. */
  readonly servedAmong?: number;
}

/** The RDF files of a command, ready for queries. */
export interface Store {
  readonly files: readonly File[];
  /** One for each input. */
  readonly summaries: readonly Summary[];
  readonly prefixes: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  close(): void;
}

type Quad = readonly [fact: Triple, graph: Term | undefined];

/** Facts wait in memory, and go to DuckDB as soon as they are more than a few. */
export async function openStore(inputs: readonly Input[], options: StoreOptions = {}): Promise<Store> {
  const lazy: { disk?: Disk } = {};
  try {
    return await load(inputs, options, lazy);
  } catch (error) {
    lazy.disk?.close();
    throw error;
  }
}

async function load(inputs: readonly Input[], options: StoreOptions, lazy: { disk?: Disk }): Promise<Store> {
  const optionsFor = (file: number): ReadOptions => ({ ...options, blankPrefix: `f${file + 1}_` });
  const opened = async (): Promise<Disk> => {
    lazy.disk ??= await (await import("./disk.ts")).Disk.open(1 / (options.servedAmong ?? 1));
    return lazy.disk;
  };
  const summaries: (Summary | undefined)[] = [];
  for (const [file, input] of inputs.entries())
    summaries.push(
      isWorthCaching(input.path) ? await (await opened()).cached(input, file, optionsFor(file)) : undefined,
    );

  const held = inputs.map((): Quad[] => []);
  let room = lazy.disk ? 0 : numberIn("WINNOW_STORE_HELD_FACTS", HELD_FACTS[options.servedAmong ? "served" : "once"]);
  let [loader, moving]: [Loader?, Promise<void>?] = [];
  // The reader cannot wait, so it goes on filling memory until the database is open.
  const move = async (): Promise<void> => {
    const started = await (await opened()).merger();
    for (const [file, quads] of held.entries())
      for (const [fact, graph] of quads.splice(0)) started.add(fact, graph, file);
    loader = started;
  };
  let failure: unknown;
  for (const [file, input] of inputs.entries()) {
    if (summaries[file]) continue;
    let facts = 0;
    const reading = await readFacts(input, optionsFor(file), (fact, graph) => {
      facts++;
      if (loader) return loader.add(fact, graph, file);
      if (failure) throw failure;
      held[file]?.push([fact, graph]);
      if (--room <= 0)
        moving ??= move().catch((error: unknown) => {
          failure = error;
        });
    });
    summaries[file] = { ...reading, facts };
  }
  if (room <= 0) moving ??= move();
  await moving;
  if (failure) throw failure;

  const { disk } = lazy;
  const names = inputs.map(({ name }) => name);
  if (disk && inputs.length > 1) options.progress?.("Indexing the files");
  const all = summaries as Summary[];
  return {
    files: disk ? [await disk.finish(names)] : names.map((name, file) => fileInMemory(name, held[file] as Quad[])),
    summaries: all,
    prefixes: Object.assign({}, ...all.map(({ prefixes }) => prefixes).reverse()),
    warnings: [
      ...(disk?.cache.warnings ?? []),
      ...all.flatMap(({ warnings, facts }, file) =>
        facts > 0 ? warnings : [...warnings, `${names[file]} holds no triples.`],
      ),
    ],
    close: () => disk?.close(),
  };
}
