import type { Triple } from "../../logic/atom.ts";
import { connect, type FactSet } from "../../logic/fact-sets.ts";
import { groupBy } from "../../logic/lists.ts";
import { isLiteral, RDF_TYPE, type Term } from "../../logic/term.ts";
import type { Reasoner } from "../reasoner.ts";

export const individualsOf = ([predicate, subject, object]: Triple): Term[] =>
  predicate === RDF_TYPE || isLiteral(object) ? [subject] : [subject, object];

/** Splits some of the facts into sets that share no individual. Without nominals, no conflict spans two. */
export function islandsOf(reasoner: Reasoner, facts: readonly Triple[], indexes: FactSet): FactSet[] {
  const numbers = new Map<Term, number>();
  function numberOf(individual: Term): number {
    // The ontology may link the individuals that it knows.
    const name = reasoner.knows(individual) ? "" : individual;
    if (!numbers.has(name)) numbers.set(name, numbers.size);
    return numbers.get(name) as number;
  }
  const ends = new Map(indexes.map((index) => [index, individualsOf(facts[index] as Triple).map(numberOf)]));
  const find = connect(ends.values());
  return [...groupBy(indexes, (index) => find(ends.get(index)?.[0] as number)).values()];
}
