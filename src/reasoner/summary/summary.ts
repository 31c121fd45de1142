import type { Triple } from "../../logic/atom.ts";
import type { FactSet } from "../../logic/fact-sets.ts";
import { isLiteral, RDF_TYPE, type Term } from "../../logic/term.ts";
import type { Reasoner } from "../reasoner.ts";
import { individualsOf } from "./islands.ts";

/** A fact of a summary, and its accurate image: the facts that it stands for, by their indexes. */
export interface SummaryFact {
  readonly fact: Triple;
  readonly image: FactSet;
}

/**
 * A summary ABox (Dolby et al., "Scalable cleanup of information extraction data using ontologies", section 2.2). It
 * maps each individual to one that stands for its kind. If the summary is consistent, so are the facts.
 */
export class Summary {
  private readonly standIns = new Map<Term, Term>();

  /** At first, individuals are of one kind if they have the same classes. */
  constructor(
    private readonly facts: readonly Triple[],
    indexes: FactSet,
    reasoner: Reasoner,
  ) {
    const traits = new Traits();
    for (const index of indexes) {
      const fact = facts[index] as Triple;
      for (const individual of individualsOf(fact)) {
        if (this.standIns.has(individual)) continue;
        this.standIns.set(individual, "");
        if (reasoner.knows(individual)) traits.add(individual, `is ${individual}`);
      }
      if (fact[0] === RDF_TYPE) traits.add(fact[1], fact[2]);
    }
    this.split(traits);
  }

  /** The summary of some of the facts. `literalFor` may let one literal stand for others. */
  of(indexes: FactSet, literalFor = (literal: Term): Term => literal): SummaryFact[] {
    const found = new Map<string, { fact: Triple; image: number[] }>();
    const ids = new Map<Term, number>();
    const idOf = (term: Term): number => ids.get(term) ?? ids.set(term, ids.size).size - 1;
    for (const index of indexes) {
      const [predicate, subject, object] = this.facts[index] as Triple;
      const value = predicate === RDF_TYPE ? object : isLiteral(object) ? literalFor(object) : this.standInOf(object);
      const standIn = this.standInOf(subject);
      const key = `${idOf(predicate)} ${idOf(standIn)} ${idOf(value)}`;
      const known = found.get(key);
      if (known) known.image.push(index);
      else found.set(key, { fact: [predicate, standIn, value], image: [index] });
    }
    return [...found.values()];
  }

  standInOf(individual: Term): Term {
    return this.standIns.get(individual) as Term;
  }

  /** Refinement: individuals stay of one kind only if they have the same traits. */
  split(traits: Traits): void {
    const kinds = new Map<Term, Map<string, Term>>();
    for (const [individual, standIn] of this.standIns) {
      const [parts, key] = [kinds.get(standIn) ?? new Map<string, Term>(), traits.keyOf(individual)];
      if (!parts.has(key)) kinds.set(standIn, parts.set(key, individual));
      this.standIns.set(individual, parts.get(key) as Term);
    }
  }
}

/** What tells individuals apart. */
export class Traits {
  private readonly numbers = new Map<string, number>();
  private readonly byIndividual = new Map<Term, number[]>();

  add(individual: Term, trait: string): void {
    const number = this.numbers.get(trait) ?? this.numbers.set(trait, this.numbers.size).size - 1;
    const own = this.byIndividual.get(individual);
    if (!own) this.byIndividual.set(individual, [number]);
    else if (!own.includes(number)) own.push(number);
  }

  keyOf(individual: Term): string {
    return this.byIndividual.get(individual)?.sort().join() ?? "";
  }
}
