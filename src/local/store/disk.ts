import { join, resolve } from "node:path";
import type { File } from "../../query/federation/files.ts";
import { type Reading, type ReadOptions, readFacts } from "../files/facts.ts";
import type { Input } from "../files/inputs.ts";
import { Cache, remove } from "./cache.ts";
import { Database, duckdb, quoted } from "./database.ts";
import { contentsOf, Loader, type Part } from "./loader.ts";
import { storedFiles } from "./stored-files.ts";
import { KINDS } from "./tables.ts";

/** What reading a file gave, beside its facts. */
export interface Summary extends Reading {
  /** Statements, with any repeats. */
  readonly facts: number;
}

const MERGED = "merged";

/** The store's half on DuckDB: a cached catalog for each large file, and one that merges them with the rest. */
export class Disk {
  private readonly parts: (Part & { facts: number })[] = [];
  private loader: Loader | undefined;

  private constructor(
    private readonly database: Database,
    readonly cache: Cache,
    /** The entries that are attached. */
    private readonly entries: string[],
  ) {}

  /** `share` is the part of the memory that it may take. */
  static async open(share: number): Promise<Disk> {
    const [cache, entries] = [new Cache(), [] as string[]];
    const explain = (message: string): string => {
      if (!/checksum|corrupt|serializ|could not read/i.test(message))
        return `The store of files failed: ${message}. ${adviceOn(message, cache.folder)}.`;
      for (const entry of entries) remove(entry);
      return `A cached file in ${cache.folder} was damaged, and is now removed. Run the command again.`;
    };
    return new Disk(await Database.open(join(cache.work, "spill"), share, explain), cache, entries);
  }

  /** Attaches a large file's entry, which it makes if need be. Undefined if the file is not one for the cache. */
  async cached(input: Input, file: number, options: ReadOptions): Promise<Summary | undefined> {
    const { cache, database } = this;
    const way = [resolve(input.path ?? ""), options.lenient ?? false, duckdb().version()];
    // The prefix follows the file's place among the inputs, and matters only to one with blank nodes.
    const entriesNow = (): (string | undefined)[] =>
      [way, [way, options.blankPrefix]].map((each) => cache.entryFor(input.path, each));
    const entries = entriesNow();
    if (!entries[0]) return undefined;
    const known = entries.find((each) => each && cache.use(each));
    const catalog = `file${file}`;
    if (known) {
      const summary = await this.attach(known, { catalog, file }).catch(() => undefined);
      if (summary) return summary;
      cache.warnings.push(`The cached copy of ${input.name} was damaged, so the file is read again.`);
      await database.all(`DETACH DATABASE IF EXISTS ${catalog}`);
      remove(known);
    }
    const draft = join(cache.work, `${catalog}.duckdb`);
    await database.all(`ATTACH ${quoted(draft)} AS ${catalog}`);
    const loader = await Loader.start(database, catalog);
    let facts = 0;
    const reading = await readFacts(input, options, (fact, graph) => {
      loader.add(fact, graph, 0);
      facts++;
    });
    options.progress?.(`Indexing ${input.name}`);
    await loader.finish();
    await database.all(`CREATE TABLE ${catalog}.summary AS SELECT $1[1] AS json`, [
      [JSON.stringify({ ...reading, facts })],
    ]);
    const blanks = await database.all(
      `FROM ${catalog}.terms WHERE id & 3 IN (${KINDS.blank}, ${KINDS.triple}) LIMIT 1`,
    );
    await database.all(`CHECKPOINT ${catalog}; DETACH ${catalog}`);
    const entry = entries[blanks.length] as string;
    const isReusable = reading.standsAlone && entriesNow().includes(entry);
    return this.attach(isReusable && cache.keep(draft, entry) ? entry : draft, { catalog, file });
  }

  /** For the files that are not cached. All that are must have been attached. */
  async merger(): Promise<Loader> {
    if (this.loader) return this.loader;
    const [base, ...others] = this.parts.toSorted((a, b) => b.facts - a.facts);
    await this.database.all(`ATTACH ':memory:' AS ${MERGED}`);
    const loader = await Loader.start(this.database, MERGED, base);
    for (const part of others) await loader.copy(part);
    this.loader = loader;
    return loader;
  }

  async finish(names: readonly string[]): Promise<File> {
    const only = names.length === 1 ? this.parts[0] : undefined;
    if (!only) await (await this.merger()).finish();
    return storedFiles(this.database, contentsOf(only?.catalog ?? MERGED), names);
  }

  close(): void {
    this.database.close();
    this.cache.close();
  }

  private async attach(path: string, part: Part): Promise<Summary> {
    await this.database.all(`ATTACH ${quoted(path)} AS ${part.catalog} (READ_ONLY)`);
    const [[json]] = (await this.database.all(`FROM ${part.catalog}.summary`)) as [[string]];
    const summary: Summary = JSON.parse(json);
    this.entries.push(path);
    this.parts.push({ ...part, facts: summary.facts });
    return summary;
  }
}

function adviceOn(failure: string, folder: string): string {
  if (/^IO Error|no space|could not write|temp_directory/i.test(failure))
    return `Make room in ${folder}, or set WINNOW_CACHE to a folder on a larger disk`;
  return /Out of Memory/i.test(failure)
    ? "Raise WINNOW_STORE_MEMORY_MB"
    : `Its disk may be full or its cache damaged: see ${folder}`;
}
