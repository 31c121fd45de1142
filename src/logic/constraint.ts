import type { Expression, Path, Pattern } from "./algebra.ts";
import { type Bindings, resolve, type Triple } from "./atom.ts";
import type { Term } from "./term.ts";

export type Equality = readonly [Term, Term];

export const holds = (equalities: readonly Equality[], row: Bindings): boolean =>
  equalities.every(([a, b]) => resolve(a, row) === resolve(b, row));

/** One way to satisfy a constraint. Variables that are not in the body are existential, and occur in `atoms`. */
export interface Head {
  readonly atoms: readonly Triple[];
  /** Between variables of the body and constants only. */
  readonly equalities: readonly Equality[];
  /**
   * Each must be true; an error is not. They may read the variables of the body and of `atoms`. EXISTS in a test looks
   * at F, not at the valid facts, so a test may negate and count without making V ill-defined.
   */
  readonly tests?: readonly Expression[];
}

/**
 * `body → head₁ ∨ … ∨ headₙ`, the form that every constraint language compiles to. No head means false.
 * Its variables have names that SPARQL can spell, and start with a capital letter.
 */
export interface Constraint {
  /** Shared by the constraints that one axiom or shape compiles to. */
  readonly id: string;
  /** The facts that are dropped when no head matches. */
  readonly body: readonly Triple[];
  /** The rest of the body. It must match in F too and may bind variables, but its facts are never dropped. */
  readonly where?: Pattern;
  readonly heads: readonly Head[];
  /** Reported, but dropping nothing. */
  readonly advisory?: boolean;
  /** The author's own words, as literals. */
  readonly messages?: readonly Term[];
  /** Matches of one `id` that agree on these terms are one violation. Without it, every match is its own. */
  readonly identity?: readonly Term[];
  readonly shacl?: ShaclOrigin;
}

/** What a SHACL validation result says. `focus`, `value` and a `link` path may be variables of the body. */
export interface ShaclOrigin {
  readonly shape: Term;
  readonly component: Term;
  readonly severity: Term;
  readonly focus: Term;
  readonly value?: Term;
  readonly path?: Path;
}

/** Adds `head` to F wherever `body` matches. Views and ontologies compile to these; the head has no variable of its own. */
export interface Rule {
  readonly id: string;
  readonly head: Triple;
  readonly body: readonly Triple[];
}
