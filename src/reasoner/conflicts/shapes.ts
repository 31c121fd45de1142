import type { Triple } from "../../logic/atom.ts";
import { type FactSet, factSet } from "../../logic/fact-sets.ts";
import { isLiteral, RDF_TYPE, type Term } from "../../logic/term.ts";
import { minimalSets } from "../hitting-sets.ts";
import { pick, refuter } from "../justify.ts";
import type { Reasoner } from "../reasoner.ts";
import type { Steps } from "../steps.ts";

/** The same for facts that differ only in the names of individuals that the ontology does not know. */
export function shapeOf(facts: readonly Triple[], isKnown: (individual: Term) => boolean): string {
  const numbers = new Map<Term, number>();
  function nameOf(term: Term): Term | number {
    if (isLiteral(term) || isKnown(term)) return term;
    if (!numbers.has(term)) numbers.set(term, numbers.size);
    return numbers.get(term) as number;
  }
  return JSON.stringify(facts.map(([p, s, o]) => [p, nameOf(s), p === RDF_TYPE ? o : nameOf(o)]));
}

/** Finds every conflict within a few facts by the hitting-set tree, once for each shape. */
export class ShapeSearch {
  private readonly searched = new Map<string, readonly FactSet[]>();

  constructor(
    private readonly reasoner: Reasoner,
    private readonly facts: readonly Triple[],
  ) {}

  /** `known` are conflicts within these facts. They spare the tableau finding them again. */
  *conflictsWithin(indexes: FactSet, steps: Steps, known: readonly FactSet[] = []): Generator<FactSet> {
    steps.spend(indexes.length);
    const facts = pick(this.facts, indexes);
    const shape = shapeOf(facts, (term) => this.reasoner.knows(term));
    const earlier = this.searched.get(shape);
    if (earlier) return yield* earlier.map((places) => pick(indexes, places));

    const placeOf = new Map(indexes.map((index, place) => [index, place]));
    const found = known.map((conflict) => conflict.map((index) => placeOf.get(index) as number));
    for (const places of minimalSets([...facts.keys()], refuter(this.reasoner, facts, steps), steps, found)) {
      found.push([...factSet(places)]);
      yield factSet(pick(indexes, places));
    }
    this.searched.set(shape, found);
  }
}
