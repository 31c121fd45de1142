import type { Axiom } from "../formats/owl/syntax.ts";
import { groupBy } from "../logic/lists.ts";
import type { Term } from "../logic/term.ts";
import { type Basic, bothEnds } from "../reasoner/hierarchy/basic.ts";
import type { Hierarchy } from "../reasoner/hierarchy/hierarchy.ts";
import { checkLiterals } from "../reasoner/hierarchy/literals.ts";
import type { LocalTypes } from "../reasoner/hierarchy/local-types.ts";
import type { Remainder } from "../reasoner/hierarchy/remainder.ts";
import { EQUALITIES, findUndecided, namedIn, type Reach, reachOf } from "../reasoner/hierarchy/undecided.ts";
import { Reasoner } from "../reasoner/reasoner.ts";
import { attempt, OutOfSteps, Steps } from "../reasoner/steps.ts";
import type { Ontology } from "./ontology.ts";
import { type Value, valuedProperties, valueReader } from "./values.ts";

export interface Options {
  /** Of the tableau, and of matching what it finds. The hierarchy needs none. */
  readonly maxSteps: number;
  /** Of each pattern. */
  readonly examples: number;
  readonly maxExplanations: number;
  readonly maxPatterns: number;
  readonly progress?: (doing: string, done?: number, total?: number) => void;
}

/** Whether a fact that says this of an individual can be part of a conflict. */
export function relevance(hierarchy: Hierarchy, { remainders, reached }: Reach): (basic: Basic) => boolean {
  const goals = remainders.flatMap(({ triggers, takes, links }) => [...triggers, ...takes, ...links.flatMap(bothEnds)]);
  const sides = [...hierarchy.sides.keys()].filter((basic) => reached.has(basic));
  const found = hierarchy.leadingTo([...goals, ...sides, ...EQUALITIES]);
  // A property is impossible if its other end is.
  return (basic) => found.has(basic) || (basic[0] === "+" && found.has(`-${basic.slice(1)}`));
}

/** An unused axiom cannot matter if the data does not reach it, or if the literals are seen to satisfy it. */
function missedAxioms(data: LocalTypes, ontology: Ontology, { axioms, remainders }: Reach): Axiom[] {
  const unused = new Set(ontology.unused.map(({ axiom }) => axiom));
  const reached = axioms.filter((axiom) => unused.has(axiom));
  if (reached.length === 0) return [];
  const { checked, doubted } = checkLiterals(data, ontology.hierarchy, remainders);
  const parts = groupBy(remainders, ({ axiom }) => axiom);
  return reached.filter((axiom) => !parts.get(axiom)?.every((part) => checked.has(part) && !doubted.has(part)));
}

/** What the stages of one explanation share: the part of the ontology that bears on the data, and the budget. */
export class Inquiry {
  readonly hierarchy: Hierarchy;
  readonly reach: Reach;
  readonly isRelevant: (basic: Basic) => boolean;
  /** What the tableau has to decide. */
  readonly remainders: readonly Remainder[];
  readonly undecided: { readonly individuals: ReadonlySet<number>; readonly facts: Uint8Array };
  /** Axioms that are not used in full, but might find conflicts in this data. */
  readonly missed: readonly Axiom[];
  /** The individuals that the ontology speaks of, for which no variable can stand. */
  readonly named: ReadonlySet<number>;
  readonly readValue: (literal: Term) => Value;
  readonly steps: Steps;
  /** What was left undone when the steps ran out. */
  readonly unfinished = new Set<string>();
  /** The other limits that were met, as sentences. */
  readonly limited = new Set<string>();
  private readonly valued: ReadonlySet<number>;
  private tableau: Reasoner | undefined;

  constructor(
    readonly data: LocalTypes,
    readonly ontology: Ontology,
    readonly options: Options,
  ) {
    const { hierarchy } = ontology;
    const reach = reachOf(data.basics, hierarchy);
    const unused = new Map(ontology.unused.map(({ axiom, used }) => [axiom, used]));
    const usable = reach.remainders.filter(({ axiom }) => unused.get(axiom) !== "no");
    const { individuals, facts, remainders } = findUndecided(data, hierarchy, usable);
    const marked = new Uint8Array(data.store.size);
    for (const fact of facts) marked[fact] = 1;
    this.missed = missedAxioms(data, ontology, reach);
    this.hierarchy = hierarchy;
    this.reach = reach;
    this.isRelevant = relevance(hierarchy, reach);
    this.remainders = remainders;
    this.undecided = { individuals: new Set(individuals), facts: marked };
    this.named = new Set(
      namedIn(remainders)
        .map((term) => data.store.terms.find(term))
        .filter((id) => id >= 0),
    );
    this.readValue = valueReader(reach.remainders);
    this.valued = valuedProperties(data, hierarchy, reach.remainders);
    this.steps = new Steps(options.maxSteps);
  }

  get reasoner(): Reasoner {
    this.tableau ??= new Reasoner(this.reach.axioms);
    return this.tableau;
  }

  get doubts(): string[] {
    const own = [...(this.tableau?.doubts ?? [])].map((doubt) => `${doubt[0]?.toUpperCase()}${doubt.slice(1)}.`);
    return [...own, ...this.limited];
  }

  /** Whether a fact has a literal whose value can matter. */
  isValued(fact: number): boolean {
    const { store } = this.data;
    return this.valued.has(store.predicate(fact)) && !store.isLink(fact);
  }

  /** Notes `what` as unfinished if the steps do not suffice for the work. */
  within<T>(steps: Steps, what: string, work: (steps: Steps) => T): T | undefined {
    const outcome = attempt(() => work(steps));
    if (!(outcome instanceof OutOfSteps)) return outcome;
    this.unfinished.add(what);
    return undefined;
  }
}
