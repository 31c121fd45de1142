import type { Triple } from "../logic/atom.ts";
import type { FactStore } from "../logic/fact-store.ts";
import type { Term, Variable } from "../logic/term.ts";
import { bothEnds } from "../reasoner/hierarchy/basic.ts";
import type { Inquiry } from "./inquiry.ts";
import { Judge, type Verdict } from "./judge.ts";
import { renamed, UpToRenaming } from "./shape.ts";
import { type Value, valueReader } from "./values.ts";

/** Facts with variables whose matches are looked for: a star's abstraction, or a conflict that the tableau found. */
export interface Template {
  readonly facts: readonly Triple[];
  readonly origin: "star" | "tableau";
  readonly entries: Map<string, Entry>;
}

/** The matches of a template in which the same variables coincide. */
interface Entry {
  readonly template: Template;
  readonly shape: Shape;
  /** The place in a match of the fact with each of the shape's literals, and of each of its facts. */
  readonly places: { readonly literals: readonly number[]; readonly facts: readonly number[] };
  matches: number;
}

/** Sets of facts that differ only in the names of their individuals, so that one verdict holds of all. */
export interface Shape {
  readonly facts: readonly Triple[];
  /** Says of the variables for literals what matters of their values, in the form of more facts. */
  readonly marks: readonly Triple[];
  readonly literals: readonly { readonly variable: Variable; readonly datatype: Term }[];
  readonly verdict: Verdict;
  readonly entries: Entry[];
  /** The numbers of the `literals` of each set, joined by commas. Left empty if the sets are consistent. */
  readonly values: Set<string>;
  readonly examples: Map<string, readonly number[]>;
}

/** Sorts matches by their shapes, so that each shape is judged once and no set of facts is counted twice. */
export class Tally {
  readonly shapes = new UpToRenaming<Shape>();
  /** Some facts without which none of the conflicts so far would be left. */
  readonly covered: Uint8Array;
  private readonly templates = new UpToRenaming<Template>();
  private readonly store: FactStore;
  private readonly judge: Judge;
  private readonly named: ReadonlySet<number>;
  private readonly valued: ReadonlySet<number>;
  private readonly valueOf: (literal: Term) => Value;

  constructor(private readonly inquiry: Inquiry) {
    const { data, named, reach } = inquiry;
    const isValued = inquiry.implying(({ triggers, links, datatypes }) => [
      ...(datatypes.length > 0 ? triggers : []),
      ...links.flatMap(bothEnds),
    ]);
    this.store = data.store;
    this.covered = new Uint8Array(data.store.size);
    this.judge = new Judge(inquiry);
    this.named = new Set([...named].map((term) => data.store.terms.find(term)));
    this.valued = data.properties((property) => isValued(`-${property}`));
    this.valueOf = valueReader(reach.remainders);
  }

  /** Undefined if one like it is there already. */
  template(given: readonly Triple[], origin: Template["origin"]): Template | undefined {
    const { facts } = renamed(given);
    if (this.templates.find(facts)) return undefined;
    const template = { facts, origin, entries: new Map() };
    this.templates.add(facts, template);
    return template;
  }

  isNamed(individual: number): boolean {
    return this.named.has(individual);
  }

  /** Whether a fact has a literal whose value can matter. */
  isValued(fact: number): boolean {
    return this.valued.has(this.store.predicate(fact)) && !this.store.isLink(fact);
  }

  cover(facts: readonly number[]): void {
    for (const fact of facts) this.covered[fact] = 1;
  }

  /** Takes the facts of a match, in the template's order, that stands for `times` matches. */
  add(template: Template, match: readonly number[], times: number): Verdict {
    const { ends, values } = this.outline(match);
    const code = values.length > 0 ? `${ends} ${values.map(({ kind, equal }) => kind + equal)}` : ends.join();
    const entry = template.entries.get(code) ?? this.enter(template, code, match);
    const { shape, places } = entry;
    entry.matches += times;
    if (shape.verdict === "none") return shape.verdict;
    if (places.literals.length > 0)
      shape.values.add(places.literals.map((at) => this.store.object(match[at] as number)).join());
    if (shape.examples.size < this.inquiry.options.examples) {
      const facts = places.facts.map((at) => match[at] as number);
      shape.examples.set(facts.toSorted().join(), facts);
    }
    return shape.verdict;
  }

  /** The subject and the object of each fact: the number of a variable, or less than 0 for a constant. */
  private outline(match: readonly number[]): { ends: number[]; values: (Value & { place: number; equal: number })[] } {
    const { store } = this;
    const [seen, ends]: [number[], number[]] = [[], []];
    const values: (Value & { place: number; equal: number })[] = [];
    const variable = (key: number): number => (seen.includes(key) ? seen.indexOf(key) : seen.push(key) - 1);
    const individual = (id: number): number => (this.named.has(id) ? -1 - id : variable(id));
    for (const [place, fact] of match.entries()) {
      const object = store.object(fact);
      const isType = store.predicate(fact) === store.type;
      ends.push(individual(store.subject(fact)));
      ends.push(isType ? -1 - object : store.isLink(fact) ? individual(object) : variable(-1 - fact));
      if (!this.isValued(fact) || match.indexOf(fact) < place) continue;
      const value = this.valueOf(store.terms.term(object));
      values.push({ ...value, place, equal: values.find(({ key }) => key === value.key)?.place ?? place });
    }
    return { ends, values };
  }

  private enter(template: Template, code: string, match: readonly number[]): Entry {
    const { store, inquiry } = this;
    const { ends, values } = this.outline(match);
    const term = (at: number): Term =>
      (ends[at] as number) < 0 ? store.terms.term(-1 - (ends[at] as number)) : `?${ends[at]}`;
    const distinct = [...match.keys()].filter((place) => match.indexOf(match[place] as number) === place);
    const { facts } = renamed(
      distinct.map((place) => [template.facts[place]?.[0] as Term, term(2 * place), term(2 * place + 1)]),
    );
    const literalAt = (place: number): Variable => facts[distinct.indexOf(place)]?.[2] as Variable;
    const marks = values.flatMap(({ place, kind, key }): Triple[] => [
      ["kind", literalAt(place), kind],
      ...values
        .filter((other) => other.key === key)
        .map((other): Triple => ["equals", literalAt(place), literalAt(other.place)]),
    ]);

    let known = this.shapes.find([...facts, ...marks]);
    if (!known) {
      const instance = distinct.map((place) => match[place] as number);
      const isUndecided = instance.some((fact) => inquiry.undecided.facts[fact]);
      const verdict = this.judge.verdict(
        instance.map((fact) => store.triple(fact)),
        isUndecided,
      );
      const literals = values.map(({ place, datatype }) => ({ variable: literalAt(place), datatype }));
      known = {
        item: { facts, marks, literals, verdict, entries: [], values: new Set(), examples: new Map() },
        names: {},
      };
      this.shapes.add([...facts, ...marks], known.item);
    }
    const { item: shape, names } = known;
    const translated = facts.map((fact) => fact.map((each) => names[each] ?? each));
    const placeOf = (wanted: (fact: Term[]) => boolean): number => distinct[translated.findIndex(wanted)] as number;
    const places = {
      literals: shape.literals.map(({ variable }) => placeOf((fact) => fact[2] === variable)),
      facts: shape.facts.map((own) => placeOf((fact) => fact.every((each, at) => each === own[at]))),
    };
    const entry = { template, shape, places, matches: 0 };
    template.entries.set(code, entry);
    shape.entries.push(entry);
    return entry;
  }
}
