import type { Triple } from "../logic/atom.ts";
import { isLiteral, type Term } from "../logic/term.ts";

/** An atomic modification (Definition 3): an addition, a deletion or, with both, a replacement. */
export interface Edit {
  readonly add?: Triple | undefined;
  readonly delete?: Triple | undefined;
}

/** All that a rule may see of a violation. */
export interface ViolationInContext {
  /** The constraint's id. */
  readonly constraint: string;
  /** One for each atom of the constraint's body, in its order, even where two atoms match the same fact. */
  readonly facts: readonly Triple[];
  /** The facts that would each satisfy the constraint, where it spells them out. Only the `add` baseline reads them. */
  readonly missing?: readonly Triple[] | undefined;
  /** The facts with this subject, before any correction. It is asked only about the `contextTerms`. */
  about(subject: Term): readonly Triple[];
}

/** An entry of the paper's PCDataset. */
export interface PastCorrection {
  readonly violation: ViolationInContext;
  readonly edit: Edit;
  /** Of the edit. Later revisions have greater numbers. */
  readonly revision: number;
}

/** The terms whose facts rules may ask for. */
export const contextTerms = (facts: readonly Triple[]): Term[] => [
  ...new Set(facts.flatMap(([, subject, object]) => (isLiteral(object) ? [subject] : [subject, object]))),
];

const sameFact = (a: Triple | undefined, b: Triple | undefined): boolean =>
  a?.[0] === b?.[0] && a?.[1] === b?.[1] && a?.[2] === b?.[2];

export const sameEdit = (a: Edit, b: Edit): boolean => sameFact(a.add, b.add) && sameFact(a.delete, b.delete);

/** The paper's baselines (7.4): delete the constrained fact, or add the missing one if there is no choice. */
export function baselines({ facts, missing = [] }: Pick<ViolationInContext, "facts" | "missing">): {
  delete: Edit | undefined;
  add: Edit | undefined;
} {
  return { delete: facts[0] && { delete: facts[0] }, add: missing.length === 1 ? { add: missing[0] } : undefined };
}
