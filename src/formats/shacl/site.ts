import type { Path } from "../../logic/algebra.ts";
import type { Term, Variable } from "../../logic/term.ts";
import { mayBeEmpty } from "../../sparql/paths.ts";
import { ALWAYS, type Condition, type Match } from "./conditions.ts";
import { follow } from "./paths.ts";
import type { Shape } from "./shape.ts";

const MAX_PARTS = 1000;

/** Wherever `match` is found, `requires` must hold. Each failure is a validation result. */
export interface Check {
  readonly match: Match;
  readonly requires: Condition;
  /** Does not change the verdict, but adds facts to drop or binds `keys`. */
  readonly extra?: Match;
  /** What tells the results about one focus node apart. */
  readonly keys?: readonly Term[];
  readonly value?: Term;
  /** If the result's path is not the shape's. */
  readonly path?: Path;
}

/** A constraint component, given one value of the parameter that it is named after. */
export type Component = (site: Site, argument: Term) => Check[];

export interface ValueMatch extends Match {
  readonly value: Term;
}

export const NO_MATCH: Match = { facts: [], context: [] };

/** The variables and the size of one constraint. */
export class Scope {
  size = 0;

  constructor(
    /** Whether a focus node may be in no fact. Sources find no path of length zero from such a node. */
    readonly detached: boolean,
    readonly conforms: (site: Site) => Condition,
    private readonly counts = new Map<string, number>(),
  ) {}

  fresh(stem: string): Variable {
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return `?${stem}${count > 1 ? count : ""}`;
  }

  /** For another constraint that starts as this one does. */
  fork(): Scope {
    return new Scope(this.detached, this.conforms, new Map(this.counts));
  }
}

/** A shape applied to the variable that stands for its focus node. */
export class Site {
  constructor(
    readonly shape: Shape,
    readonly focus: Variable,
    readonly scope: Scope,
  ) {
    shape.shapes.spend(1);
    if (++scope.size > MAX_PARTS) shape.refuse(`a constraint may use at most ${MAX_PARTS} nested shapes.`);
  }

  /** The shape's path, for the components that only property shapes may have. */
  pathFor(parameter: string): Path {
    return this.shape.path ?? this.shape.illFormed(`sh:${parameter} needs a sh:path`);
  }

  follow(path: Path, value: Term = this.scope.fresh("Value")): ValueMatch {
    return { ...follow(this.focus, path, value, () => this.scope.fresh("Via")), value };
  }

  /** Matches that together find the value nodes. */
  values(path = this.shape.path): ValueMatch[] {
    const itself = { ...NO_MATCH, value: this.focus };
    if (!path) return [itself];
    return this.scope.detached && mayBeEmpty(path) ? [itself, this.follow(path)] : [this.follow(path)];
  }

  /** A result for each value node that fails. */
  eachValue(condition: (value: Term) => Condition): Check[] {
    return this.values().map((match) => ({
      match,
      requires: condition(match.value),
      value: match.value,
      keys: [match.value],
    }));
  }

  /** That `value` conforms to `node`, a shape which is given by `parameter`. */
  conforms(parameter: string, node: Term, value: Variable): Condition {
    const child = this.shape.child(parameter, node);
    return child ? this.scope.conforms(new Site(child, value, this.scope)) : ALWAYS;
  }
}
