import type { Triple } from "../../logic/atom.ts";
import { connect, type FactSet, factSet } from "../../logic/fact-sets.ts";
import { groupBy } from "../../logic/lists.ts";
import type { Term } from "../../logic/term.ts";
import { individualsOf } from "./islands.ts";
import type { SummaryFact, Traits } from "./summary.ts";

/** One end of a fact of the justification, with the facts of its image by the individual at that end. */
interface End {
  readonly of: SummaryFact;
  readonly standIn: Term;
  readonly byIndividual: ReadonlyMap<Term, FactSet>;
}

/** A justification in a summary, seen as a pattern over the facts. */
export class SummaryJustification {
  private readonly ends: ReadonlyMap<Term, readonly End[]>;

  constructor(
    readonly members: readonly SummaryFact[],
    private readonly facts: readonly Triple[],
  ) {
    const ends = members.flatMap((of) =>
      individualsOf(of.fact).map((standIn, side) => {
        const byIndividual = groupBy(of.image, (index) => facts[index]?.[1 + side] as Term);
        return { of, standIn, byIndividual };
      }),
    );
    this.ends = groupBy(ends, ({ standIn }) => standIn);
  }

  get image(): FactSet {
    return factSet(this.members.flatMap(({ image }) => image));
  }

  /** Definition 1, for the individuals that have a fact in the image: each has all that its stand-in has. */
  get isPrecise(): boolean {
    return [...this.ends.values()].every(([first, ...rest]) =>
      rest.every(
        ({ byIndividual }) =>
          byIndividual.size === first?.byIndividual.size &&
          [...byIndividual.keys()].every((individual) => first.byIndividual.has(individual)),
      ),
    );
  }

  /** As an undirected graph, where a loop and two facts on one pair are cycles too. */
  get isCyclic(): boolean {
    const standIns = [...this.ends.keys()];
    const links = this.members
      .map(({ fact }) => individualsOf(fact).map((standIn) => standIns.indexOf(standIn)))
      .filter(({ length }) => length > 1);
    const find = connect(links);
    return links.length > standIns.length - new Set(standIns.map((_, index) => find(index))).size;
  }

  /** Tells individuals apart by which of the justification's facts they have. */
  refine(traits: Traits, name: string): void {
    for (const [index, { byIndividual }] of [...this.ends.values()].flat().entries()) {
      for (const individual of byIndividual.keys()) traits.add(individual, `${name} ${index}`);
    }
  }

  /** Without the facts of those individuals that lack something which their stand-in has. */
  narrowed(): SummaryJustification {
    const members = this.members.map(({ fact, image }) => {
      const ends = individualsOf(fact).map((standIn) => this.ends.get(standIn) ?? []);
      const hasAll = (index: number): boolean =>
        ends.every((all, side) => all.every((end) => end.byIndividual.has(this.facts[index]?.[1 + side] as Term)));
      return { fact, image: image.filter(hasAll) };
    });
    return new SummaryJustification(members, this.facts);
  }

  /** For a precise cycle that the facts lack, such as an odd one where theirs is even. Halves each kind. */
  unroll(traits: Traits, name: string): void {
    for (const [end] of this.ends.values()) {
      const individuals = [...(end?.byIndividual.keys() ?? [])];
      for (const individual of individuals.slice(0, individuals.length >> 1)) traits.add(individual, name);
    }
  }

  /** Theorem 1: if it is precise and acyclic, each fact of the image is in a conflict of the same shape. */
  instances(): FactSet[] {
    const instances = new Map<string, FactSet>();
    for (const member of this.members) {
      for (const index of member.image) {
        const instance = this.instanceWith(member, index);
        instances.set(instance.join(), instance);
      }
    }
    return [...instances.values()];
  }

  private instanceWith(start: SummaryFact, first: number): FactSet {
    const chosen = new Map<SummaryFact, number>();
    // Parts that only the ontology's own facts connect start anywhere.
    for (const root of [start, ...this.members]) {
      if (chosen.has(root)) continue;
      const part = new Map([[root, root === start ? first : (root.image[0] as number)]]);
      for (const [member, index] of part) {
        chosen.set(member, index);
        for (const [side, standIn] of individualsOf(member.fact).entries()) {
          const individual = this.facts[index]?.[1 + side] as Term;
          for (const { of, byIndividual } of this.ends.get(standIn) ?? []) {
            if (!part.has(of)) part.set(of, byIndividual.get(individual)?.[0] as number);
          }
        }
      }
    }
    return factSet(chosen.values());
  }
}
