import { bgp, type Dataset, join, type Pattern, type Select, select } from "../../logic/algebra.ts";
import { type Bindings, variablesOf } from "../../logic/atom.ts";
import type { Stream } from "../../logic/streams.ts";
import { isVariable, RDF_TYPE, type Term } from "../../logic/term.ts";
import type { Read } from "../../query/federation/catalog.ts";
import type { Calculate, File, FileLookup } from "../../query/federation/files.ts";
import type { Database } from "./database.ts";
import { Dictionary } from "./dictionary.ts";
import { solve } from "./solve.ts";
import { type Contents, ofFile, ofGraphs, type Tables } from "./tables.ts";

/** What the views of one store share. */
interface Shared {
  readonly database: Database;
  readonly dictionary: Dictionary;
  readonly contents: Contents;
  /** Facts by predicate, and under `rdf:type` and a class by that class. */
  readonly counts: ReadonlyMap<string, number>;
  readonly size: number;
}

/** The files in a database, as one source whose parts have these names. */
export async function storedFiles(database: Database, contents: Contents, names: readonly string[]): Promise<File> {
  const { facts, terms } = contents;
  const countBy = async (column: string, condition: string): Promise<[Term, number, number][]> =>
    (await database.all(`
      SELECT text, id, facts::DOUBLE FROM ${terms}
      JOIN (SELECT ${column} AS id, count(*) AS facts FROM ${facts} WHERE ${condition} GROUP BY ALL) USING (id)`)) as [
      Term,
      number,
      number,
    ][];
  const predicates = await countBy("p", "true");
  const type = predicates.find(([term]) => term === RDF_TYPE);
  const classes = type ? await countBy("o", `p = ${type[1]}`) : [];
  const shared = {
    database,
    contents,
    dictionary: new Dictionary(database, terms, new Map([...predicates, ...classes].map(([term, id]) => [term, id]))),
    counts: new Map([
      ...predicates.map(([term, , count]) => [term, count] as const),
      ...classes.map(([term, , count]) => [RDF_TYPE + term, count] as const),
    ]),
    size: predicates.reduce((sum, [, , count]) => sum + count, 0),
  };
  const parts = names.map((name, file) => new StoredFile(name, shared, async () => ofFile(contents, file)));
  return new StoredFile(names.join(", "), shared, async () => contents, names.length > 1 ? parts : undefined);
}

class StoredFile implements File {
  constructor(
    readonly name: string,
    private readonly shared: Shared,
    private readonly tables: () => Promise<Tables>,
    readonly parts?: readonly File[] | undefined,
  ) {}

  estimate({ triple: [predicate, , object] }: Read): number {
    const { counts, size } = this.shared;
    if (isVariable(predicate)) return size;
    return counts.get(predicate === RDF_TYPE && !isVariable(object) ? predicate + object : predicate) ?? 0;
  }

  match({ triples, graph, keys, variables }: FileLookup): Stream<Bindings> {
    const facts: Pattern = graph ? { type: "graph", name: graph, input: bgp(triples) } : bgp(triples);
    const values = { type: "values", variables: Object.keys(keys[0] ?? {}), rows: keys } as const;
    const distinct = variables.length < variablesOf([...triples, [graph ?? ""]]).length;
    return this.solve(select(variables, join([values, facts]), { distinct })) as Stream<Bindings>;
  }

  solve(query: Select, calculate?: Calculate): Stream<Bindings> | undefined {
    return solve(query, { ...this.shared, tables: this.tables }, calculate);
  }

  within(dataset: Dataset): File {
    const { dictionary, contents } = this.shared;
    const tables = async (): Promise<Tables> => {
      const ids = await dictionary.idsOf(new Set([...dataset.default, ...dataset.named]));
      const idsOf = (graphs: readonly Term[]): number[] => graphs.map((graph) => ids.get(graph) as number);
      return ofGraphs(contents, idsOf(dataset.default), idsOf(dataset.named));
    };
    return new StoredFile(this.name, this.shared, tables);
  }
}
