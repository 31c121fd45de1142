import type { Dataset, Expression, Select } from "../../logic/algebra.ts";
import { type Bindings, substitute, type Triple, variablesOf } from "../../logic/atom.ts";
import { Graph } from "../../logic/graph.ts";
import { groupBy } from "../../logic/lists.ts";
import type { Batches, Stream } from "../../logic/streams.ts";
import { isVariable, RDF_TYPE, type Term, type Variable } from "../../logic/term.ts";
import type { Read } from "./catalog.ts";
import type { Table } from "./tables.ts";

export interface FileLookup {
  /** Several only for a file that can `solve`. */
  readonly triples: readonly Triple[];
  readonly graph: Term | undefined;
  /** Only the matches that agree with one of these. All bind the same variables. */
  readonly keys: Table;
  readonly variables: readonly Variable[];
}

/** An expression's value for each row; undefined for an error. */
export type Calculate = (expression: Expression, rows: Table) => Promise<readonly (Term | undefined)[]>;

/** A source in the same process, which keeps every spelling and whose blank nodes keep their labels. */
export interface File {
  readonly name: string;
  /** If it stands for several files, each by itself. */
  readonly parts?: readonly File[] | undefined;
  /** Zero only if nothing matches. Exact for a whole predicate or class in the default graph, except in a part. */
  estimate(read: Read): number;
  match(lookup: FileLookup): Batches<Bindings>;
  /** The solutions of a query, if it can work them out alone. */
  solve?(query: Select, calculate?: Calculate): Stream<Bindings> | undefined;
  /** Its graphs as FROM and FROM NAMED choose them. */
  within(dataset: Dataset): File;
}

type Facts = Pick<Graph, "match" | "estimate">;

/** Its default graph has the facts of all its graphs. */
export function fileInMemory(name: string, quads: readonly (readonly [Triple, Term | undefined])[]): File {
  const graphOf = (some: typeof quads): Graph => new Graph(some.map(([fact]) => fact));
  const byGraph = groupBy(
    quads.filter(([, graph]) => graph),
    ([, graph]) => graph as Term,
  );
  return fileOf(name, graphOf(quads), new Map([...byGraph].map(([graph, some]) => [graph, graphOf(some)])));
}

export function fileOf(name: string, merged: Facts, named: ReadonlyMap<Term, Facts> = new Map()): File {
  const among = (names: readonly Term[]): [Term, Facts][] =>
    [...new Set(names)].flatMap((graph) =>
      named.has(graph) ? [[graph, named.get(graph) as Facts] as [Term, Facts]] : [],
    );
  const graphsAt = (graph: Term | undefined): Iterable<[Term, Facts]> =>
    graph === undefined ? [["", merged]] : isVariable(graph) ? named : among([graph]);
  return {
    name,
    estimate: ({ triple: [predicate, subject, object], graph }) =>
      // As for any source, an object counts only as a class. So a constant that nothing has is no sign of a slip.
      [...graphsAt(graph)].reduce(
        (sum, [, facts]) => sum + facts.estimate([predicate, subject, predicate === RDF_TYPE ? object : "?o"]),
        0,
      ),
    match({ triples: [pattern = ["", "", ""]], graph, keys, variables }) {
      const terms = graph ? [...pattern, graph] : pattern;
      const places = variables.map((variable) => terms.indexOf(variable));
      const repeats = variablesOf([terms]).length < terms.filter(isVariable).length;
      const rows: Bindings[] = [];
      for (const key of keys) {
        for (const [graphName, facts] of graphsAt(graph && (key[graph] ?? graph))) {
          for (const fact of facts.match(substitute(pattern, key))) {
            const found = graph ? [...fact, graphName] : fact;
            if (repeats && terms.some((term, place) => found[place] !== found[terms.indexOf(term)])) continue;
            const row: Record<Variable, Term> = {};
            for (const [index, variable] of variables.entries()) row[variable] = found[places[index] as number] as Term;
            rows.push(row);
          }
        }
      }
      return [rows];
    },
    within(dataset) {
      const facts = among(dataset.default).flatMap(([, each]) => each.match(["?p", "?s", "?o"]));
      return fileOf(name, new Graph(facts), new Map(among(dataset.named)));
    },
  };
}

/** Whatever a report can name as the source of a fact. */
export const eachFile = (files: readonly File[]): File[] => files.flatMap((file) => file.parts ?? [file]);
