import { lookUp } from "../../logic/lists.ts";
import { Problem } from "../../logic/problem.ts";
import type { Conflict, FactSet } from "../conflicts.ts";
import { type Clause, isSatisfiable, type Literal } from "./sat.ts";

/** For one answer: a fraction of a second, and some 30 MB of learnt clauses at worst. */
const MAX_SOLVER_STEPS = 5_000_000;

/** The sets of stated facts that each entail one atom. */
export type Supports = readonly FactSet[];

/** A match of the query, as the supports of each of its atoms. So the product of those is never spelt out. */
export type Match = readonly Supports[];

export interface Context {
  /** The conflicts that hold a fact. They must be minimal. */
  conflictsOf(fact: number): readonly Conflict[];
  /** Told of the work done, and may end it by throwing. */
  spend?(steps: number): void;
}

/**
 * Whether some repair has none of the matches (after Bienvenu, Bourgaux and Goasdoué, AAAI 2014). A repair lacks a fact
 * just when it has the rest of one of the fact's conflicts, and every consistent set extends to a repair. So it is enough
 * to choose among the facts that conflict with the supports.
 */
export function someRepairLacks(matches: readonly Match[], context: Context): boolean {
  const formula = new Formula(context);
  const known = new Map<number, Literal>();
  const lacks = (fact: number): Literal => {
    const opposes = (conflict: Conflict): Literal => formula.keepsAll(conflict.filter((other) => other !== fact));
    return lookUp(known, fact, () => formula.some(context.conflictsOf(fact).map(opposes)));
  };
  const lacksAtom = (supports: Supports): Literal =>
    formula.all(supports.map((support) => formula.some(support.map(lacks))));
  for (const match of matches) formula.require(match.map(lacksAtom));
  return formula.hasConsistentModel();
}

/** Whether some repair has the match, which is when one support of each atom can be taken without a conflict. */
export function someRepairHas(match: Match, context: Context): boolean {
  const formula = new Formula(context);
  for (const supports of match) formula.require(supports.map((support) => formula.keepsAll(support)));
  return formula.hasConsistentModel();
}

/** Clauses on which facts are kept. No part is ever negated, so its literal only has to imply it. */
class Formula {
  private readonly clauses: Clause[] = [];
  private readonly kept = new Map<number, Literal>();
  private variables = 0;
  private steps = 0;

  constructor(private readonly context: Context) {}

  require(clause: Clause): void {
    this.spend(1);
    this.clauses.push(clause);
  }

  some(literals: readonly Literal[]): Literal {
    if (literals.length === 1) return literals[0] as Literal;
    const part = ++this.variables;
    this.require([-part, ...literals]);
    return part;
  }

  all(literals: readonly Literal[]): Literal {
    if (literals.length === 1) return literals[0] as Literal;
    const part = ++this.variables;
    for (const literal of literals) this.require([-part, literal]);
    return part;
  }

  keepsAll(facts: FactSet): Literal {
    return this.all(facts.map((fact) => lookUp(this.kept, fact, () => ++this.variables)));
  }

  hasConsistentModel(): boolean {
    for (const fact of this.kept.keys()) {
      const conflicts = this.context.conflictsOf(fact);
      this.spend(conflicts.length);
      for (const conflict of conflicts) {
        if (conflict[0] === fact && conflict.every((other) => this.kept.has(other)))
          this.require(conflict.map((other) => -(this.kept.get(other) as Literal)));
      }
    }
    return isSatisfiable(this.clauses, this.variables, (steps) => this.spend(steps));
  }

  private spend(steps: number): void {
    this.context.spend?.(steps);
    this.steps += steps;
    if (this.steps <= MAX_SOLVER_STEPS) return;
    const cause = `One answer depends on ${this.kept.size} conflicting facts, and deciding it takes more than ${MAX_SOLVER_STEPS} steps`;
    throw new Problem("over-budget", `${cause}. Narrow the query, or use the semantics iar, which needs no search.`);
  }
}
