import type { Axiom } from "../formats/owl/syntax.ts";
import type { Term } from "../logic/term.ts";
import { type Basic, bothEnds, TOP } from "../reasoner/hierarchy/basic.ts";
import type { Hierarchy } from "../reasoner/hierarchy/hierarchy.ts";
import type { LocalTypes } from "../reasoner/hierarchy/local-types.ts";
import type { Remainder } from "../reasoner/hierarchy/remainder.ts";
import { EQUALITIES, findUndecided, namedIn, type Reach, reachOf } from "../reasoner/hierarchy/undecided.ts";
import { Reasoner } from "../reasoner/reasoner.ts";
import { attempt, OutOfSteps, Steps } from "../reasoner/steps.ts";
import type { Ontology } from "./ontology.ts";

export interface Options {
  /** Of the tableau, and of matching what it finds. The hierarchy needs none. */
  readonly maxSteps: number;
  /** Of each pattern. */
  readonly examples: number;
  readonly maxExplanations: number;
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
  readonly named: ReadonlySet<Term>;
  readonly steps: Steps;
  /** What was left undone when the steps ran out. */
  readonly unfinished = new Set<string>();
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

    const all =
      usable.length === reach.remainders.length
        ? remainders
        : findUndecided(data, hierarchy, reach.remainders).remainders;
    const [bearing, left] = [all, reach.remainders].map((each) => new Set(each.map(({ axiom }) => axiom)));
    this.missed = reach.axioms.filter((axiom) => unused.has(axiom) && (bearing?.has(axiom) || !left?.has(axiom)));
    this.hierarchy = hierarchy;
    this.reach = reach;
    this.isRelevant = relevance(hierarchy, reach);
    this.remainders = remainders;
    this.undecided = { individuals: new Set(individuals), facts: marked };
    this.named = new Set(namedIn(remainders));
    this.steps = new Steps(options.maxSteps);
  }

  get reasoner(): Reasoner {
    this.tableau ??= new Reasoner(this.reach.axioms);
    return this.tableau;
  }

  get doubts(): string[] {
    return [...(this.tableau?.doubts ?? [])];
  }

  /** Whether a basic concept implies one of those that `goalsOf` picks from the remainders in reach. */
  implying(goalsOf: (remainder: Remainder) => readonly Basic[]): (basic: Basic) => boolean {
    const found = this.hierarchy.leadingTo(this.reach.remainders.flatMap(goalsOf));
    return (basic) => found.has(basic) || found.has(TOP);
  }

  /** Notes `what` as unfinished if the steps do not suffice for the work. */
  within<T>(steps: Steps, what: string, work: (steps: Steps) => T): T | undefined {
    const outcome = attempt(() => work(steps));
    if (!(outcome instanceof OutOfSteps)) return outcome;
    this.unfinished.add(what);
    return undefined;
  }
}
