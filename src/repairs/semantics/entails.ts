import { append } from "../../logic/lists.ts";
import type { Conflict } from "../conflicts.ts";
import { type Context, type Match, type Supports, someRepairHas, someRepairLacks } from "./encode.ts";

export type { Context, Match, Supports };

/** From the most cautious to the boldest: each has the answers of those before it. */
export const SEMANTICS = ["iar", "icr", "ar", "brave"] as const;
export type Semantics = (typeof SEMANTICS)[number];

/** Whether an answer holds under `semantics`, given all the matches that give it. */
export function entails(semantics: Semantics, matches: readonly Match[], context: Context): boolean {
  const verdict = atFirstSight(semantics, matches, context);
  if (verdict !== undefined) return verdict;
  if (semantics === "icr") return matches.some((match) => match.every((atom) => entails("ar", [[atom]], context)));
  if (semantics === "brave") return matches.some((match) => someRepairHas(match, context));
  return !someRepairLacks(matches, context);
}

/** The verdicts that need no search, and only the conflicts of the supports' own facts. Most are of this kind. */
export function atFirstSight(semantics: Semantics, matches: readonly Match[], context: Context): boolean | undefined {
  const isContested = (fact: number): boolean => context.conflictsOf(fact).length > 0;
  const isSafe = (supports: Supports): boolean => supports.some((support) => !support.some(isContested));
  if (matches.some((match) => match.every(isSafe))) return true;
  if (semantics === "iar" || matches.length === 0) return false;
  if (semantics === "brave") return undefined;

  // Conflicts are minimal, so some repair lacks any one contested fact, and with it whatever cannot do without it.
  const weakPoints = matches.map((match) => match.flatMap(inEvery).filter(isContested));
  if (semantics === "icr") return weakPoints.every((facts) => facts.length > 0) ? false : undefined;
  if (inEvery(weakPoints).length > 0) return false;

  // A repair that lacks a fact has the rest of one of its conflicts, and as with a key's values, that may do as well.
  const enoughFor = (match: Match): readonly number[] =>
    inEvery(match.filter((atom) => !isSafe(atom)).map((atom) => atom.flatMap((set) => only(set.filter(isContested)))));
  const enough = new Set(matches.flatMap(enoughFor));
  const isReplaced = (fact: number): boolean => {
    context.spend?.(context.conflictsOf(fact).length);
    return context.conflictsOf(fact).every((conflict) => conflict.some((other) => other !== fact && enough.has(other)));
  };
  return [...enough].some(isReplaced) ? true : undefined;
}

const only = (facts: readonly number[]): readonly number[] => (facts.length === 1 ? facts : []);

function inEvery([first = [], ...others]: readonly (readonly number[])[]): readonly number[] {
  return others.reduce((shared, facts) => {
    const known = new Set(shared);
    return facts.filter((fact) => known.has(fact));
  }, first);
}

/** The context in which all conflicts are known. */
export function amongConflicts(conflicts: readonly Conflict[]): Context {
  const byFact = new Map<number, Conflict[]>();
  for (const conflict of conflicts) for (const fact of conflict) append(byFact, fact, conflict);
  return { conflictsOf: (fact) => byFact.get(fact) ?? [] };
}
