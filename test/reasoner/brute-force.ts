import type { Triple } from "../../src/logic/atom.ts";
import type { Reasoner } from "../../src/reasoner/reasoner.ts";
import { Steps } from "../../src/reasoner/steps.ts";

export const isConsistent = (reasoner: Reasoner, facts: readonly Triple[]): boolean =>
  reasoner.refute(facts, new Steps(50_000_000)) === undefined;

export const sorted = (sets: readonly (readonly number[])[]): string[] => sets.map((set) => set.join()).sort();

/** The minimal subsets of 0 … size − 1 that have a property which supersets keep. */
export function minimalSubsets(size: number, has: (subset: number[]) => boolean): number[][] {
  const membersOf = (bits: number): number[] => [...Array(size).keys()].filter((at) => bits & (1 << at));
  const found: number[] = [];
  if (!has(membersOf(-1))) return [];
  for (let bits = 0; bits < 2 ** size; bits++) {
    if (!found.some((smaller) => (smaller & bits) === smaller) && has(membersOf(bits))) found.push(bits);
  }
  return found.map(membersOf);
}
