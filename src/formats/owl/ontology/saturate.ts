import { append } from "../../../logic/lists.ts";
import { combinations, product } from "../conjunctions.ts";
import type { Spend } from "../steps.ts";
import { inverseOf, type Role } from "../syntax.ts";
import { type Roles, roleKey } from "./hierarchy.ts";
import type { Feature, HornTheory, Implication } from "./horn.ts";

/** Whatever has a `via`-neighbour with all of `premises` has `conclusion`. */
export interface Link extends Implication {
  readonly via: Role;
  /** The neighbour's own neighbour is what counts, since `via` is transitive. */
  readonly onward?: boolean;
}

/** Features of its parent, under which an unnamed value has a feature. */
type Condition = readonly Feature[];

/** The value that one `promised` feature stands for, with the minimal conditions of each of its features. */
interface Unnamed {
  readonly promise: Feature & { type: "promised" };
  readonly conditions: Map<Feature, Condition[]>;
}

export interface Saturated {
  readonly implications: readonly Implication[];
  readonly links: readonly Link[];
  /** The features that some unnamed value may have. */
  readonly ofUnnamed: ReadonlySet<Feature>;
}

/**
 * Adds what unnamed values imply for their parents, so that no rule needs them. This is the consequence-based
 * calculus for Horn description logics with inverses (Kazakov 2009), with each value's dependence on its parent kept
 * as minimal conditions.
 */
export function saturate(theory: HornTheory, roles: Roles, spend: Spend): Saturated {
  const { links, implications } = linksOf(theory, roles, spend);
  const byPremise = new Map<Feature, Implication[]>();
  const byVia = new Map<string, Link[]>();
  for (const each of implications) for (const premise of each.premises) append(byPremise, premise, each);
  for (const link of links) append(byVia, roleKey(link.via), link);
  const linksAbove = (role: Role): Link[] => [...roles.above(role)].flatMap((key) => byVia.get(key) ?? []);

  const holders = new Map<Feature, Unnamed[]>();
  const pending: [Unnamed, Implication][] = [];
  const upward = new Map<Unnamed, Map<Feature, Link[]>>();
  const lifted = new Map<string, Condition[]>();

  function give(value: Unnamed, feature: Feature, condition: Condition): void {
    if (!value.conditions.has(feature)) append(holders, feature, value);
    if (!addMinimal(value.conditions, feature, condition, spend)) return;
    const affected = [...(byPremise.get(feature) ?? []), ...(upward.get(value)?.get(feature) ?? [])];
    spend(affected.length);
    for (const each of affected) pending.push([value, each]);
  }

  function lift({ promise }: Unnamed, conclusion: Feature, condition: Condition): void {
    if (!addMinimal(lifted, `${promise.key} ${conclusion.key}`, condition, spend)) return;
    const implication = { premises: [...new Set([promise, ...condition])], conclusion };
    implications.push(implication);
    for (const premise of implication.premises) append(byPremise, premise, implication);
    for (const holder of holders.get(promise) ?? []) pending.push([holder, implication]);
  }

  for (const promise of theory.features.values()) {
    if (promise.type !== "promised") continue;
    const value: Unnamed = { promise, conditions: new Map() };
    const index = new Map<Feature, Link[]>();
    upward.set(value, index);
    for (const link of linksAbove(promise.role)) {
      spend(1);
      for (const premise of link.premises) append(index, premise, link);
      if (link.premises.length === 0) pending.push([value, link]);
    }
    give(value, promise.value, []);
    for (const { conclusion, premises } of linksAbove(inverseOf(promise.role))) give(value, conclusion, premises);
  }

  for (const [value, implication] of pending) {
    const choices = implication.premises.map((premise) => value.conditions.get(premise) ?? []);
    spend(choices.length + (choices.some(({ length }) => length === 0) ? 0 : combinations(choices)));
    for (const conditions of product(choices, Number.POSITIVE_INFINITY)) {
      ("via" in implication ? lift : give)(value, implication.conclusion, [...new Set(conditions.flat())]);
    }
  }
  return { implications, links, ofUnnamed: new Set(holders.keys()) };
}

/** What gives each `asked` feature: a neighbour, or a path along a transitive role below the one that is asked for. */
function linksOf(theory: HornTheory, roles: Roles, spend: Spend): { links: Link[]; implications: Implication[] } {
  const links: Link[] = [];
  const implications = [...theory.implications];
  // A Map's iterator also yields the features that are added on the way.
  for (const conclusion of theory.features.values()) {
    if (conclusion.type !== "asked") continue;
    const { role, filler } = conclusion;
    links.push({ via: role, premises: filler, conclusion });
    if (filler.length === 0) continue;
    spend(roles.transitive.size);
    for (const [key, via] of roles.transitive) {
      if (key === roleKey(role)) links.push({ via, premises: [conclusion], conclusion, onward: true });
      else if (roles.above(via).has(roleKey(role)))
        implications.push({ premises: [theory.asked(via, filler)], conclusion });
    }
  }
  return { links, implications };
}

/** Adds a condition unless a weaker one is known, and says whether it did. */
function addMinimal<Key>(all: Map<Key, Condition[]>, key: Key, condition: Condition, spend: Spend): boolean {
  const known = all.get(key) ?? [];
  spend(1 + known.length);
  const isWithin = (a: Condition, b: Condition): boolean => a.every((feature) => b.includes(feature));
  if (known.some((other) => isWithin(other, condition))) return false;
  all.set(key, [...known.filter((other) => !isWithin(condition, other)), condition]);
  return true;
}
