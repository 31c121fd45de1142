import type { Triple } from "./atom.ts";
import type { Term } from "./term.ts";

export type Equality = readonly [Term, Term];

/** One way to satisfy a constraint. Variables that are not in the body are existential, and occur in `atoms`. */
export interface Head {
  readonly atoms: readonly Triple[];
  /** Between variables of the body and constants only. */
  readonly equalities: readonly Equality[];
}

/** `body → head₁ ∨ … ∨ headₙ`, the form that every constraint language compiles to. No head means false. */
export interface Constraint {
  readonly id: string;
  readonly body: readonly Triple[];
  readonly heads: readonly Head[];
}
