import { Evaluator } from "../../federation/evaluate.ts";
import type { Demand, Federation } from "../../federation/federation.ts";
import { extend } from "../../federation/modifiers.ts";
import type { Table } from "../../federation/tables.ts";
import type { Select } from "../../logic/algebra.ts";
import { substitute, type Triple } from "../../logic/atom.ts";
import { distinctAtoms } from "../../logic/formula.ts";
import { triplesRead } from "../../sparql/paths.ts";
import { descendants } from "../../sparql/traverse.ts";
import { forGateway } from "../../validate/plan.ts";
import type { Validation } from "../../validate/prepare.ts";
import { atFirstSight, entails, type Match, type Semantics } from "../semantics/entails.ts";
import { isContestable } from "./constraints.ts";
import type { Neighbourhood } from "./neighbourhood.ts";

/** The solutions of a query's pattern that give one answer. */
export type Candidate = Table;

export const atomsOf = (query: Select): Triple[] => distinctAtoms(descendants(query).flatMap(triplesRead));

export const factsOf = (matches: readonly Match[]): number[] => matches.flat(3);

/** A conjunctive query's answers over the narrowed facts, and what becomes of them in the repairs. */
export class Candidates {
  readonly evaluator: Evaluator;
  private readonly contestable: readonly Triple[];

  constructor(
    private readonly query: Select,
    validation: Validation,
    private readonly neighbourhood: Neighbourhood,
    private readonly federation: Federation,
  ) {
    this.evaluator = new Evaluator(neighbourhood.narrowed, federation);
    this.contestable = atomsOf(query).filter((atom) => isContestable(atom, validation));
  }

  async find(demand: Demand = {}): Promise<Candidate[]> {
    const { where, assignments, variables } = forGateway(this.query);
    let rows = await this.evaluator.solve(where, {}, demand);
    for (const { variable, expression } of assignments)
      rows = await extend(rows, variable, expression, this.federation);
    return [...this.federation.tables.groups(rows, variables).values()];
  }

  /** Each step fetches conflicts for the candidates that the step before left open. */
  async keepEntailed(candidates: readonly Candidate[], semantics: Semantics): Promise<Candidate[]> {
    const { neighbourhood } = this;
    const isSafe = (matches: readonly Match[]): boolean => atFirstSight("iar", matches, neighbourhood) === true;

    // Most answers have no conflict near them, and one way to derive them is enough to show it.
    const firsts = (await this.matchesOf(candidates.map((solutions) => solutions.slice(0, 1)))).map((matches) =>
      matches.map((match) => match.map((supports) => supports.slice(0, 1))),
    );
    await neighbourhood.explore(firsts.flatMap(factsOf));
    const doubted = candidates.filter((_, index) => !isSafe(firsts[index] as Match[]));

    const matches = await this.matchesOf(doubted);
    await neighbourhood.explore(matches.flatMap(factsOf));
    // The other facts of those conflicts tell whether they are minimal, and which of them can be kept together.
    if (semantics !== "brave")
      await neighbourhood.explore(neighbourhood.around(matches.filter((each) => !isSafe(each)).flatMap(factsOf)));

    const lost = new Set(doubted.filter((_, index) => !entails(semantics, matches[index] as Match[], neighbourhood)));
    return candidates.filter((candidate) => !lost.has(candidate));
  }

  /** Without the atoms that hold in every repair. */
  async matchesOf(candidates: readonly Candidate[]): Promise<Match[][]> {
    const { origins } = this.neighbourhood;
    const facts = candidates.map((solutions) => {
      this.federation.budget.spend("rows", solutions.length * this.contestable.length);
      return solutions.map((row) => this.contestable.map((atom) => substitute(atom, row)));
    });
    await origins.trace(facts.flat(2));
    const supportsOf = (fact: Triple): Match[number] => {
      const supports = origins.supportsOf(fact);
      this.neighbourhood.spend(supports.length);
      return supports;
    };
    return facts.map((matches) => matches.map((match) => match.map(supportsOf)));
  }
}
