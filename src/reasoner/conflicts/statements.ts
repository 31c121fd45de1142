import { type FactSet, factSet } from "../../logic/fact-sets.ts";
import { lookUp } from "../../logic/lists.ts";
import type { Nnf, Restriction } from "../concepts.ts";
import type { RoleId } from "../roles.ts";
import type { Steps } from "../steps.ts";
import { overlap, type Values } from "../values.ts";

/** Something that may follow from the facts, with every way in which it does. */
export class Statement {
  /** Each holds the premises of one rule. */
  readonly derivations: (readonly Statement[])[] = [];
  /** The facts that state it. */
  facts: number[] | undefined;
  /** A union, or `≤ n` above 1: only one of the things derived from it need hold. */
  isChoice = false;
  /** Whether the rules have been applied to it. Rules only join such statements, so each fires once. */
  isDone = false;
}

/** What sets an individual apart from others: its place in a group of different ones, or its value. */
export type Mark = { readonly group: object } | { readonly values: Values };

/** Values that cannot be compared count too. The tableau then says that it is in doubt. */
export function areRivals(a: Mark, b: Mark): boolean {
  if ("group" in a) return "group" in b && a.group === b.group;
  return "values" in b && overlap(a.values, b.values) !== true;
}

/** A `∀` or `≤` restriction of one subject. */
export interface Applied {
  readonly concept: Restriction;
  readonly statement: Statement;
  /** What `≤` has counted, each with its link, and how many of them have been paired with each other. */
  readonly values: [Subject, Statement][];
  paired: number;
}

/** An individual, or with `isPlural` several that are not told apart. */
export class Subject {
  readonly concepts = new Map<Nnf, Statement>();
  readonly links = new Map<RoleId, Map<Subject, Statement>>();
  readonly equals = new Map<Subject, Statement>();
  readonly marks = new Map<Mark, Statement>();
  readonly restrictions: Applied[] = [];
  isLiteral = false;

  /** All that an individual calls for, however deep, shares one value for each existential restriction. */
  constructor(
    readonly isPlural: boolean,
    readonly witnesses = new Map<Nnf, Subject[]>(),
  ) {}

  linksOf(role: RoleId): Map<Subject, Statement> {
    const links = lookUp(this.links, role, () => new Map());
    return links;
  }
}

export function* done<K>(statements: ReadonlyMap<K, Statement>): Generator<[K, Statement]> {
  for (const entry of statements) if (entry[1].isDone) yield entry;
}

/** The statements that some derivation of the goals uses. */
export function coneOf(goals: Iterable<Statement>, steps: Steps): Set<Statement> {
  const cone = new Set(goals);
  for (const { derivations } of cone) {
    steps.spend(1 + derivations.length);
    for (const premises of derivations) for (const each of premises) cone.add(each);
  }
  return cone;
}

export const factsIn = (cone: Iterable<Statement>): FactSet => factSet([...cone].flatMap(({ facts }) => facts ?? []));
