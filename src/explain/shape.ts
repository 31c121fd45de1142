import type { Bindings, Triple } from "../logic/atom.ts";
import { isVariable, type Term, type Variable } from "../logic/term.ts";
import { mappingsOnto } from "./match.ts";

const LETTERS = "xyzuvw";

export const nthVariable = (index: number): Variable => `?${LETTERS[index] ?? `x${index + 1}`}`;

/** Gives the variables short names: first those in most facts, so that the centre of a star is `?x`. */
export function renamed(facts: readonly Triple[]): { facts: Triple[]; names: Map<Variable, Variable> } {
  const uses = new Map<Variable, number>();
  for (const term of facts.flat()) if (isVariable(term)) uses.set(term, (uses.get(term) ?? 0) + 1);
  const names = new Map([...uses].sort(([, a], [, b]) => b - a).map(([term], index) => [term, nthVariable(index)]));
  const rename = (term: Term): Term => names.get(term) ?? term;
  return { facts: facts.map(([predicate, subject, object]) => [predicate, rename(subject), rename(object)]), names };
}

/** Whether a mapping only renames variables. */
export function isRenaming(mapping: Bindings): boolean {
  const values = Object.values(mapping);
  return values.every(isVariable) && new Set(values).size === values.length;
}

/** Keeps one item for each set of facts, up to the names of their variables. */
export class UpToRenaming<T> {
  private readonly byOutline = new Map<string, { facts: readonly Triple[]; item: T }[]>();

  /** The item, and what it calls each variable of `facts`. */
  find(facts: readonly Triple[]): { item: T; names: Bindings } | undefined {
    for (const known of this.byOutline.get(outlineOf(facts)) ?? []) {
      for (const names of mappingsOnto(facts, known.facts)) if (isRenaming(names)) return { item: known.item, names };
    }
    return undefined;
  }

  add(facts: readonly Triple[], item: T): void {
    const outline = outlineOf(facts);
    this.byOutline.set(outline, [...(this.byOutline.get(outline) ?? []), { facts, item }]);
  }

  items(): T[] {
    return [...this.byOutline.values()].flat().map(({ item }) => item);
  }
}

const outlineOf = (facts: readonly Triple[]): string =>
  facts
    .map((fact) => fact.map((term) => (isVariable(term) ? "?" : term)).join(" "))
    .sort()
    .join("\n");
