import type { Axiom } from "../formats/owl/syntax.ts";

/** An axiom, or the index of a fact. */
export type Premise = Axiom | number;

/** Why something holds. Premises are only collected after a refutation, so joining two reasons copies none. */
export interface Reason {
  /** The levels of the guesses that it rests on, in rising order. */
  readonly guesses: readonly number[];
  readonly premise: Premise | undefined;
  readonly left: Reason | undefined;
  readonly right: Reason | undefined;
}

const reason = (guesses: readonly number[], premise?: Premise, left?: Reason, right?: Reason): Reason => ({
  guesses,
  premise,
  left,
  right,
});

export const ALWAYS: Reason = reason([]);
export const given = (premise: Premise): Reason => reason(ALWAYS.guesses, premise);
export const guessed = (level: number): Reason => reason([level]);

/** The reason why the last guess behind a clash is wrong. */
export const withoutLastGuess = (clash: Reason): Reason => reason(clash.guesses.slice(0, -1), undefined, clash);

export function both(a: Reason, b: Reason): Reason {
  if (a === ALWAYS || a === b) return b;
  return b === ALWAYS ? a : reason(union(a.guesses, b.guesses), undefined, a, b);
}

function union(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a.length === 0 || a === b) return b;
  if (b.length === 0) return a;
  const all: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const least = Math.min(a[i] ?? Infinity, b[j] ?? Infinity);
    all.push(least);
    if (a[i] === least) i++;
    if (b[j] === least) j++;
  }
  return all;
}

/** With the size of the proof. */
export function premisesOf(root: Reason): { premises: Premise[]; size: number } {
  const premises = new Set<Premise>();
  const reached = new Set([root]);
  for (const { premise, left, right } of reached) {
    if (premise !== undefined) premises.add(premise);
    if (left) reached.add(left);
    if (right) reached.add(right);
  }
  return { premises: [...premises], size: reached.size };
}
