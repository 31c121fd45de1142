import { bgp } from "../../logic/algebra.ts";
import { type Bindings, substitute, type Triple, triple } from "../../logic/atom.ts";
import { type Batches, mapBatches, type Stream } from "../../logic/streams.ts";
import { blank, isBlank, isIri, isLiteral, isTripleTerm, isVariable, type Term } from "../../logic/term.ts";
import type { Evaluator } from "./evaluate.ts";
import type { Federation } from "./federation.ts";
import { distinct, type Input } from "./partitions.ts";
import { eachBatch } from "./pipeline.ts";
import type { Table } from "./tables.ts";

/** Past this, a triple may be written twice, which is still the same graph. */
const REMEMBERED_CHARACTERS = 8_000_000;

/** Fills in a CONSTRUCT template as the solutions arrive. */
export function construct(template: readonly Triple[], solutions: Batches<Bindings>): Batches<Triple> {
  const seen = new Set<string>();
  let [count, size] = [0, 0];
  const isNew = (fact: Triple): boolean => {
    const key = fact.join(" ");
    if (seen.has(key)) return false;
    if (size < REMEMBERED_CHARACTERS) size += seen.add(key) && key.length;
    return true;
  };
  const fillIn = (row: Bindings): Triple[] => {
    const number = count++;
    const fill = (term: Term): Term | undefined =>
      isBlank(term) ? blank(`c${number}_${label(term, template)}`) : isVariable(term) ? row[term] : term;
    return template.flatMap((pattern): Triple[] => {
      const [predicate, subject, object] = pattern.map(fill);
      if (!predicate || !subject || !object || !isIri(predicate) || isLiteral(subject) || isTripleTerm(subject))
        return [];
      return [triple(subject, predicate, object)].filter(isNew);
    });
  };
  return mapBatches(solutions, (batch) => batch.flatMap(fillIn));
}

/** A label that every RDF syntax takes. */
const label = (node: Term, template: readonly Triple[]): number => template.flat().indexOf(node);

/** The facts about each resource, and about the blank nodes that they lead to. */
export function describe(
  terms: readonly Term[],
  solutions: Input,
  evaluator: Evaluator,
  federation: Federation,
): Stream<Triple> {
  const toRows = (nodes: readonly Term[]): Table =>
    nodes.filter((term) => !isLiteral(term)).map((node) => ({ "?s": node }));
  const read = async function* (): Stream<Bindings> {
    yield toRows(terms.filter((term) => !isVariable(term)));
    for await (const rows of solutions.read())
      yield toRows(terms.filter(isVariable).flatMap((term) => rows.flatMap((row) => row[term] ?? [])));
  };
  const seen = new Set<Term>();
  const isNew = (node: Term): boolean => !isBlank(node) || seen.size < seen.add(node).size;
  return eachBatch(
    distinct({ ...solutions, read }, ["?s"], federation),
    federation,
    {},
    async function* (resources, part) {
      for (let hints = resources.filter((row) => isNew(row["?s"] as Term)); hints.length > 0; ) {
        const next: Term[] = [];
        for await (const rows of evaluator.over(part).stream(bgp([DESCRIBED]), {}, { hints })) {
          const facts = rows.map((row) => substitute(DESCRIBED, row));
          next.push(...facts.map(([, , object]) => object).filter((object) => isBlank(object) && isNew(object)));
          yield facts;
        }
        hints = [...toRows(next)];
      }
    },
  );
}

/** The facts that DESCRIBE may read. */
export const DESCRIBED = triple("?s", "?p", "?o");
