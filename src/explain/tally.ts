import { substitute, type Triple } from "../logic/atom.ts";
import type { Justifications } from "../reasoner/hierarchy/justify.ts";
import { pick } from "../reasoner/justify.ts";
import type { Inquiry } from "./inquiry.ts";
import { Judge, type Verdict } from "./judge.ts";
import { type Form, formOf, type Outline, outlineOf } from "./outline.ts";
import { renamed, UpToRenaming } from "./shape.ts";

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
export interface Shape extends Form {
  readonly verdict: Verdict;
  readonly entries: Entry[];
  /** The numbers of the `literals` of each set, joined by commas. Left empty if the sets are consistent. */
  readonly values: Set<string>;
  readonly examples: Map<string, readonly number[]>;
}

/** Sorts matches by their shapes, so that each shape is judged once and no set of facts is counted twice. */
export class Tally {
  readonly shapes = new UpToRenaming<Shape>();
  /** Conflicts that are not generalised, by the numbers of their facts. */
  readonly verbatim = new Map<string, Justifications & { readonly facts: readonly Triple[] }>();
  private readonly templates = new UpToRenaming<Template>();
  private readonly judge: Judge;
  private kinds = 0;

  constructor(private readonly inquiry: Inquiry) {
    this.judge = new Judge(inquiry);
  }

  /** Undefined if one like it is there already, or there are too many. */
  template(given: readonly Triple[], origin: Template["origin"]): Template | undefined {
    const facts = renamed(given);
    if (this.templates.find(facts) || !this.hasRoom()) return undefined;
    const template = { facts, origin, entries: new Map() };
    this.templates.add(facts, template);
    return template;
  }

  /** Takes the facts of a match, in the template's order, that stands for `times` matches. */
  add(template: Template, match: readonly number[], times: number): void {
    const { data, options } = this.inquiry;
    const outline = outlineOf(match, this.inquiry);
    const entry = template.entries.get(outline.code) ?? this.enter(template, outline, match);
    const { shape, places } = entry;
    entry.matches += times;
    if (shape.verdict === "none") return;
    if (places.literals.length > 0)
      shape.values.add(
        pick(match, places.literals)
          .map((fact) => data.store.object(fact))
          .join(),
      );
    if (shape.examples.size < options.examples) {
      const facts = pick(match, places.facts);
      shape.examples.set(facts.toSorted().join(), facts);
    }
  }

  addVerbatim(match: readonly number[]): void {
    const { data, limited } = this.inquiry;
    limited.add(
      "Some conflicts are too large for a pattern. They are given as they are, and others like them may be missing.",
    );
    const numbers = [...new Set(match)].sort((a, b) => a - b);
    if (this.verbatim.has(numbers.join()) || !this.hasRoom()) return;
    const verdict = this.judge.verdict(numbers);
    if (typeof verdict === "string") return;
    this.verbatim.set(numbers.join(), { ...verdict, facts: numbers.map((fact) => data.store.triple(fact)) });
  }

  private hasRoom(): boolean {
    const { options, limited } = this.inquiry;
    if (++this.kinds > options.maxPatterns)
      limited.add(`There are more than ${options.maxPatterns} patterns. The others are left out.`);
    return this.kinds <= options.maxPatterns;
  }

  private enter(template: Template, outline: Outline, match: readonly number[]): Entry {
    const { places, ...form } = formOf(match, outline, this.inquiry);
    const whole = [...form.facts, ...form.marks];
    const { item: known, names = {} } = this.shapes.find(whole) ?? {};
    const shape: Shape = known ?? {
      ...form,
      verdict: this.judge.verdict(pick(match, places)),
      entries: [],
      values: new Set(),
      examples: new Map(),
    };
    if (!known) this.shapes.add(whole, shape);

    const own = form.facts.map((fact) => substitute(fact, names));
    const placeOf = (wanted: (fact: Triple) => boolean): number => places[own.findIndex(wanted)] as number;
    const literals = shape.literals.map(({ variable }) => placeOf((fact) => fact[2] === variable));
    const facts = shape.facts.map((wanted) => placeOf((fact) => fact.every((term, at) => term === wanted[at])));
    const entry = { template, shape, places: { literals, facts }, matches: 0 };
    template.entries.set(outline.code, entry);
    shape.entries.push(entry);
    return entry;
  }
}
