import { call, type Expression } from "../../logic/algebra.ts";
import { type Triple, triple } from "../../logic/atom.ts";
import type { Equality, Head } from "../../logic/constraint.ts";
import { RDF_TYPE, type Term } from "../../logic/term.ts";
import { combinations, product } from "./conjunctions.ts";
import { datatypeTest } from "./datatypes.ts";
import type { Spend } from "./steps.ts";
import { atomOf, type Concept, NOTHING, type Role, some, THING } from "./syntax.ts";

/** Of the constraints that one axiom becomes, and of the heads of one of them. */
const MAX_ALTERNATIVES = 1024;
/** A larger number takes a join of as many copies of the property. */
const MAX_CARDINALITY = 4;

/** Its message names a construct that no constraint can express. */
export class Unsupported extends Error {}

/** `body ∧ given → heads`. Each of `given` has a constant on its right. */
export interface Clause {
  readonly body: readonly Triple[];
  readonly given: readonly Equality[];
  readonly heads: readonly Head[];
}

const ALWAYS: Head = { atoms: [], equalities: [] };
const clause = (parts: Partial<Clause>): Clause => ({ body: [], given: [], heads: [], ...parts });
const testing = (...tests: Expression[]): Head => ({ ...ALWAYS, tests });
const not = (part: Concept): Concept => ({ type: "not", part });

const pairs = (terms: readonly Term[]): Equality[] =>
  terms.flatMap((a, index) => terms.slice(index + 1).map((b): Equality => [a, b]));

/** The translation π of Table 1 in "Learning How to Correct a Knowledge Base from the Edit History", widened. */
export class Translation {
  private variables = 0;

  constructor(private readonly spend: Spend) {}

  /** The clauses that all hold exactly when `x` is in `concept`. */
  clauses(concept: Concept, x: Term): Clause[] {
    if (isPositive(concept)) return [clause({ heads: this.heads(concept, x) })];
    switch (concept.type) {
      case "and":
        return bounded(concept.parts.flatMap((part) => this.clauses(part, x)));
      case "or":
        return this.either(concept.parts.map((part) => this.clauses(part, x)));
      case "not":
        return this.negated(concept.part, x);
      case "only":
        return this.atMost(0, concept.role, not(concept.filler), x);
      case "max":
        return this.atMost(concept.count, concept.role, concept.filler, x);
      default:
        return [clause({ heads: this.heads(concept, x) })];
    }
  }

  private negated(concept: Concept, x: Term): Clause[] {
    switch (concept.type) {
      case "thing":
        return this.clauses(NOTHING, x);
      case "nothing":
        return this.clauses(THING, x);
      case "class":
        return [clause({ body: [triple(x, RDF_TYPE, concept.name)] })];
      case "self":
        return [clause({ body: [atomOf(concept.role, x, x)] })];
      case "datatype":
        return [clause({ heads: [testing(call("!", datatypeTest(concept.name, x)))] })];
      case "oneOf":
        return bounded(concept.members).map((member) => clause({ given: [[x, member]] }));
      case "and":
      case "or":
        return this.clauses({ type: concept.type === "and" ? "or" : "and", parts: concept.parts.map(not) }, x);
      case "not":
        return this.clauses(concept.part, x);
      case "some":
        return this.atMost(0, concept.role, concept.filler, x);
      case "min":
        return concept.count === 0 ? [clause({})] : this.atMost(concept.count - 1, concept.role, concept.filler, x);
      case "max":
        return this.clauses({ ...concept, type: "min", count: concept.count + 1 }, x);
      case "only":
        if (concept.filler.type === "not") return this.clauses(some(concept.role, concept.filler.part), x);
        throw new Unsupported("owl:allValuesFrom on the left or under a complement");
      case "unreadable":
        throw new Unsupported(concept.why);
    }
  }

  /** Of any `count + 1` values, one is not in `filler` or two are the same. */
  private atMost(count: number, role: Role, filler: Concept, x: Term): Clause[] {
    const values = this.fresh(count, 1);
    const body = values.map((y) => atomOf(role, x, y));
    const heads = pairs(values).map((pair) => ({ atoms: [], equalities: [pair] }));
    return this.either([[clause({ body, heads })], ...values.map((y) => this.negated(filler, y))]);
  }

  /** The conjunctive queries of which one matches exactly when `x` is in `concept`. */
  private heads(concept: Concept, x: Term): Head[] {
    switch (concept.type) {
      case "thing":
        return [ALWAYS];
      case "nothing":
        return [];
      case "class":
        return [{ ...ALWAYS, atoms: [triple(x, RDF_TYPE, concept.name)] }];
      case "self":
        return [{ ...ALWAYS, atoms: [atomOf(concept.role, x, x)] }];
      case "datatype":
        return [testing(datatypeTest(concept.name, x))];
      case "oneOf":
        return bounded(concept.members).map((member) => ({ atoms: [], equalities: [[x, member]] }));
      case "and":
        return this.both(concept.parts.map((part) => this.heads(part, x)));
      case "or":
        return bounded(concept.parts.flatMap((part) => this.heads(part, x)));
      case "some":
      case "min": {
        const values = this.fresh(concept.type === "min" ? concept.count : 1);
        const atoms = values.map((y) => atomOf(concept.role, x, y));
        const tests = pairs(values).map((pair) => call("!", call("SAMETERM", ...pair)));
        return this.both([[{ atoms, equalities: [], tests }], ...values.map((y) => this.heads(concept.filler, y))]);
      }
      case "unreadable":
        throw new Unsupported(concept.why);
      default: {
        const word = { not: "complementOf", only: "allValuesFrom", max: "maxCardinality" }[concept.type];
        throw new Unsupported(`owl:${word} inside a value that must exist`);
      }
    }
  }

  private either(lists: readonly Clause[][]): Clause[] {
    return this.combine(lists).map((clauses) => ({
      body: this.gather(clauses, ({ body }) => body),
      given: this.gather(clauses, ({ given }) => given),
      heads: bounded(this.gather(clauses, ({ heads }) => heads)),
    }));
  }

  private both(lists: readonly Head[][]): Head[] {
    return this.combine(lists).map((heads) => ({
      atoms: this.gather(heads, ({ atoms }) => atoms),
      equalities: this.gather(heads, ({ equalities }) => equalities),
      tests: this.gather(heads, ({ tests = [] }) => tests),
    }));
  }

  private combine<T>(lists: readonly T[][]): T[][] {
    bounded({ length: combinations(lists) });
    return product(lists, MAX_ALTERNATIVES);
  }

  private gather<T, Part>(items: readonly T[], partsOf: (item: T) => readonly Part[]): Part[] {
    const parts = items.flatMap(partsOf);
    this.spend(items.length + parts.length);
    return parts;
  }

  private fresh(count: number, extra = 0): Term[] {
    if (count > MAX_CARDINALITY) throw new Unsupported(`a cardinality above ${MAX_CARDINALITY}`);
    return Array.from({ length: count + extra }, () => `?V${this.variables++}`);
  }
}

/** Whether a union of conjunctive queries can express it. */
function isPositive(concept: Concept): boolean {
  if (concept.type === "not" || concept.type === "only" || concept.type === "max") return false;
  return "parts" in concept ? concept.parts.every(isPositive) : !("filler" in concept) || isPositive(concept.filler);
}

function bounded<T extends { readonly length: number }>(alternatives: T): T {
  if (alternatives.length > MAX_ALTERNATIVES)
    throw new Unsupported(`an axiom with over ${MAX_ALTERNATIVES} alternatives`);
  return alternatives;
}
