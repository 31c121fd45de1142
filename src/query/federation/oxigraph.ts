import type { Expression } from "../../logic/algebra.ts";
import { writeTerm } from "../../logic/n-triples.ts";
import { Problem } from "../../logic/problem.ts";
import {
  blank,
  iri,
  isTripleTerm,
  literal,
  partsOf,
  type Term,
  tripleTerm,
  type Variable,
  XSD,
} from "../../logic/term.ts";
import type { Budget } from "../../sources/budget.ts";
import { printExpression } from "../../sparql/print.ts";
import { isTrap, type WasmInstance } from "./wasm-instance.ts";

/** WASM memory is never given back, so Oxigraph gets its rows a few thousand at a time. */
export const CHUNK = 4000;

/** Oxigraph takes about this many times longer over a row than a join does. */
const STEPS_PER_ROW = 10;

/** The part of Oxigraph's `Store` that is used here. Free it before any `await`: another request's trap would end it. */
export interface Store {
  load(data: string, options: { format: string; lenient: boolean }): void;
  query(query: string, options: { results_format: string; base_iri?: string }): unknown;
  free(): void;
}

/** A host's `createStore`. A trap in one store ends the instance, and the next store is made in a new one. */
export const storesOf = (instance: WasmInstance<{ Store: new () => Omit<Store, "free"> }>) => (): Store => {
  const exports = instance.current;
  const store = instance.guard(() => new exports.Store() as Store);
  return {
    load: (data, options) => instance.guard(() => store.load(data, options)),
    query: (query, options) => instance.guard(() => store.query(query, options)),
    free() {
      try {
        instance.guard(() => store.free());
      } catch (error) {
        // After a trap this fails, but it has first taken back the finaliser, which would run in the next instance.
        if (instance.isCurrent(exports)) throw error;
      }
    },
  };
};

type Row = readonly (Term | undefined)[];
type JsonTerm = { type: string; value: string; datatype?: string; "xml:lang"?: string; "its:dir"?: string };

/** The variable that stands for a column in the expressions given to `Oxigraph`. */
export const column = (index: number): Variable => `?c${index}`;

/** SPARQL's operators and functions, computed by Oxigraph over rows of terms. */
export class Oxigraph {
  private readonly start = Date.now();
  constructor(
    private readonly createStore: () => Store,
    private readonly budget: Budget,
    private readonly base: string | undefined,
  ) {}

  /** One moment for the whole query. */
  get now(): Term {
    return literal(new Date(this.start).toISOString(), { datatype: `${XSD}dateTime` });
  }

  /** The value of `expression` for each row; undefined where it is an error. */
  compute(expression: Expression, rows: readonly Row[]): (Term | undefined)[] {
    const values: (Term | undefined)[] = [];
    for (let start = 0; start < rows.length; start += CHUNK) {
      const chunk = rows.slice(start, start + CHUNK);
      for (const [row, value] of this.ask(
        chunk,
        (where) => `SELECT ?row (${printExpression(expression)} AS ?value) { ${where} }`,
      )) {
        values[start + row] = value;
      }
    }
    return values;
  }

  /** The sum of each list, which together hold at most `CHUNK` terms. */
  sums(lists: readonly (readonly Term[])[]): (Term | undefined)[] {
    const rows = lists.flatMap((terms, index) => terms.map((term) => [term, `<row:${index}>`]));
    const sums = new Map(
      this.ask(rows, (where) => `SELECT (?c1 AS ?row) (SUM(?c0) AS ?value) { ${where} } GROUP BY ?c1`),
    );
    return lists.map((_, index) => sums.get(index));
  }

  /** The rows go in as triples, not as VALUES, which takes neither blank nodes nor the bad IRIs that real data has. */
  private ask(rows: readonly Row[], query: (where: string) => string): [row: number, value: Term | undefined][] {
    this.budget.spend("steps", rows.length * STEPS_PER_ROW);
    const columns = (rows[0] ?? []).map((_, index) => ({ index, full: rows.every((row) => row[index] !== undefined) }));
    const anchored = columns.some(({ full }) => full);
    const cell = ({ index }: { index: number }): string => `?row <column:${index}> ${column(index)} .`;
    const where = [
      ...(anchored ? columns.filter(({ full }) => full).map(cell) : ["?row <column:none> [] ."]),
      ...columns.filter(({ full }) => !full).map((sparse) => `OPTIONAL { ${cell(sparse)} }`),
    ];
    let data = "";
    rows.forEach((row, number) => {
      if (!anchored) data += `<row:${number}> <column:none> "" .\n`;
      row.forEach((term, index) => {
        if (term !== undefined) data += `<row:${number}> <column:${index}> ${writeTerm(loadable(term))} .\n`;
      });
    });
    const store = this.createStore();
    try {
      store.load(data, { format: "application/n-triples", lenient: true });
      const json = store.query(query(where.join(" ")), { results_format: "json", base_iri: this.base }) as string;
      const { results } = JSON.parse(json) as { results: { bindings: { row: JsonTerm; value?: JsonTerm }[] } };
      return results.bindings.map(({ row, value }) => [Number(row.value.slice(4)), value && termOf(value)]);
    } catch (error) {
      const cause = isTrap(error) ? "its evaluator crashed on these values." : (error as Error).message;
      throw new Problem("unsupported", `The gateway had to evaluate an expression itself, and cannot: ${cause}`);
    } finally {
      store.free();
    }
  }
}

/** Oxigraph refuses RDF-star's triple terms as subjects. It never looks inside one, so a name will do. */
function loadable(term: Term): Term {
  if (!isTripleTerm(term)) return term;
  const [subject, predicate, object] = partsOf(term);
  return tripleTerm(isTripleTerm(subject) ? iri(`triple:${subject}`) : subject, predicate, loadable(object));
}

function termOf({ type, value, datatype, "xml:lang": language, "its:dir": direction }: JsonTerm): Term {
  return type === "uri"
    ? iri(value)
    : type === "bnode"
      ? blank(value)
      : literal(value, { language, direction, datatype });
}
