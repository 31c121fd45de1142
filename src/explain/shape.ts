import { type Bindings, substitute, type Triple } from "../logic/atom.ts";
import { append } from "../logic/lists.ts";
import { isVariable, type Variable } from "../logic/term.ts";
import { mappingsOnto } from "./match.ts";

const LETTERS = "xyzuvw";

/** Gives the variables short names: first those in most facts, so that the centre of a star is `?x`. */
export function renamed(facts: readonly Triple[]): Triple[] {
  const uses = new Map<Variable, number>();
  for (const term of facts.flat()) if (isVariable(term)) uses.set(term, (uses.get(term) ?? 0) + 1);
  const names = [...uses]
    .sort(([, a], [, b]) => b - a)
    .map(([term], index) => [term, `?${LETTERS[index] ?? `x${index + 1}`}`]);
  return facts.map((fact) => substitute(fact, Object.fromEntries(names)));
}

/** Whether a mapping only renames variables. */
export function isRenaming(mapping: Bindings): boolean {
  const values = Object.values(mapping);
  return values.every(isVariable) && new Set(values).size === values.length;
}

/** Keeps one item for each set of facts, up to the names of their variables. */
export class UpToRenaming<T> {
  private readonly byKey = new Map<string, { facts: readonly Triple[]; item: T }[]>();

  /** The item, and what it calls each variable of `facts`. */
  find(facts: readonly Triple[]): { item: T; names: Bindings } | undefined {
    for (const known of this.byKey.get(keyOf(facts)) ?? []) {
      for (const names of mappingsOnto(facts, known.facts)) if (isRenaming(names)) return { item: known.item, names };
    }
    return undefined;
  }

  add(facts: readonly Triple[], item: T): void {
    append(this.byKey, keyOf(facts), { facts, item });
  }

  items(): T[] {
    return [...this.byKey.values()].flat().map(({ item }) => item);
  }
}

const keyOf = (facts: readonly Triple[]): string =>
  facts
    .map((fact) => fact.map((term) => (isVariable(term) ? "?" : term)).join(" "))
    .sort()
    .join("\n");
