import type { Atom, Bindings } from "./atom.ts";
import type { Term, Variable } from "./term.ts";

/** The search is exponential at worst. Callers use it only to simplify, so giving up is safe. */
const MAX_ATTEMPTS = 2000;

/**
 * Looks for values of the `free` variables that send every atom of `from` to an atom of `to` and that `accept` takes.
 * Every other term, variable or not, stands for itself.
 */
export function hasHomomorphism(
  from: readonly Atom[],
  to: readonly Atom[],
  free: readonly Variable[],
  accept: (mapping: Bindings) => boolean = () => true,
): boolean {
  let attempts = 0;
  function search(index: number, mapping: Bindings): boolean {
    const atom = from[index];
    if (!atom) return accept(mapping);
    return to.some((target) => {
      const extended = mapAtom(atom, target, free, mapping);
      return extended !== undefined && ++attempts <= MAX_ATTEMPTS && search(index + 1, extended);
    });
  }
  return search(0, {});
}

/** Extends `mapping` so that it sends `atom` to `target`, if the `free` variables allow it. */
export function mapAtom(
  atom: readonly Term[],
  target: readonly Term[],
  free: readonly Variable[],
  mapping: Bindings = {},
): Bindings | undefined {
  if (atom.length !== target.length) return undefined;
  const extended = { ...mapping };
  for (const [position, term] of atom.entries()) {
    const image = target[position] as Term;
    if (free.includes(term)) extended[term] ??= image;
    if ((extended[term] ?? term) !== image) return undefined;
  }
  return extended;
}
