import type { FactStore } from "../../logic/fact-store.ts";
import { HashIndex, mix } from "../../logic/hash-index.ts";
import { append } from "../../logic/lists.ts";
import type { Term } from "../../logic/term.ts";
import type { Basic } from "./basic.ts";

/** The basic concepts that the facts state of an individual, and the individuals of which they state just those. */
export interface LocalType {
  readonly basics: readonly Basic[];
  readonly individuals: readonly number[];
}

/** A store, read as what its facts say of individuals. Literals and classes are no individuals. */
export class LocalTypes {
  /** All that some fact says of its subject or its object. */
  readonly basics: Basic[] = [];
  /** By a term's number, the place in `basics`, plus one, of that class or of that property's subjects. */
  private readonly asClass: Int32Array;
  private readonly asProperty: Int32Array;

  constructor(readonly store: FactStore) {
    const { terms } = store;
    this.asClass = new Int32Array(terms.size);
    this.asProperty = new Int32Array(terms.size);
    for (let fact = 0; fact < store.size; fact++) {
      const predicate = store.predicate(fact);
      if (predicate === store.type) {
        this.asClass[store.object(fact)] ||= this.basics.push(terms.term(store.object(fact)));
      } else if (!this.asProperty[predicate]) {
        this.asProperty[predicate] = this.basics.push(`+${terms.term(predicate)}`, `-${terms.term(predicate)}`) - 1;
      }
    }
  }

  /** Groups the individuals by those of their basic concepts that matter. Those with none are left out. */
  group(matters: (basic: Basic) => boolean): LocalType[] {
    const wanted = this.basics.map(matters);
    if (!wanted.includes(true)) return [];
    const lastSeenAt = new Int32Array(wanted.length).fill(-1);
    const index = new HashIndex();
    const types: { places: number[]; individuals: number[] }[] = [];
    let [individual, hash] = [0, 0];
    let places: number[] = [];
    const note = (place: number): void => {
      if (!wanted[place] || lastSeenAt[place] === individual) return;
      lastSeenAt[place] = individual;
      places.push(place);
      // A sum, so that the order does not count.
      hash = (hash + mix(mix(1, place), place)) | 0;
    };
    const isSeen = (place: number): boolean => lastSeenAt[place] === individual;
    const isSame = (type: number): boolean =>
      types[type]?.places.length === places.length && types[type].places.every(isSeen);
    for (; individual < this.asClass.length; individual++) {
      this.visit(individual, note);
      if (places.length === 0) continue;
      const known = index.find(hash, isSame);
      if (known >= 0) types[known]?.individuals.push(individual);
      else types[index.add(hash)] = { places, individuals: [individual] };
      places = [];
      hash = 0;
    }
    return types.map((type) => ({
      basics: type.places.map((place) => this.basics[place] as Basic),
      individuals: type.individuals,
    }));
  }

  /** The numbers of the data's properties that pass a test. */
  properties(passes: (property: Term) => boolean): Set<number> {
    const all = this.basics.filter((basic) => basic[0] === "+").map((basic) => basic.slice(1));
    return new Set(all.filter(passes).map((property) => this.store.terms.find(property)));
  }

  /** An individual's facts by what they say of it. A fact that links it to itself is there twice. */
  factsOf(individual: number): Map<Basic, number[]> {
    const facts = new Map<Basic, number[]>();
    this.visit(individual, (place, fact) => {
      append(facts, this.basics[place] as Basic, fact);
    });
    return facts;
  }

  private visit(individual: number, see: (place: number, fact: number) => void): void {
    const { store } = this;
    for (const fact of store.module(individual)) {
      const predicate = store.predicate(fact);
      if (predicate === store.type) see((this.asClass[store.object(fact)] as number) - 1, fact);
      else {
        if (store.subject(fact) === individual) see((this.asProperty[predicate] as number) - 1, fact);
        if (store.object(fact) === individual) see(this.asProperty[predicate] as number, fact);
      }
    }
  }
}
