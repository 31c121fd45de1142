import type { Triple } from "../logic/atom.ts";
import { append, lookUp } from "../logic/lists.ts";
import { RDF_TYPE, type Term } from "../logic/term.ts";
import { type Basic, roleOf } from "../reasoner/hierarchy/basic.ts";
import type { Hierarchy } from "../reasoner/hierarchy/hierarchy.ts";
import type { LocalType } from "../reasoner/hierarchy/local-types.ts";
import { minimalSets } from "../reasoner/hitting-sets.ts";
import { pick, refuter } from "../reasoner/justify.ts";
import type { Inquiry } from "./inquiry.ts";

/** Basic concepts that no individual can be at once, sorted: the local type of an explanation's centre. */
export type Star = readonly Basic[];

/** A fact that says `basic` of `centre`. */
export function factFor(basic: Basic, centre: Term, leaf: Term): Triple {
  const role = roleOf(basic);
  if (!role) return [RDF_TYPE, centre, basic];
  return role.inverse ? [role.property, leaf, centre] : [role.property, centre, leaf];
}

/** The star shape abstraction of a local type (Definition 3.6). */
export const abstraction = (basics: readonly Basic[]): Triple[] =>
  basics.map((basic, index) => factFor(basic, "?centre", `?leaf${index}`));

/** Finds the stars within a local type by their first basic concepts. */
export class Stars {
  private readonly byFirst = new Map<Basic, Map<string, Star>>();

  add(basics: readonly Basic[]): void {
    // A single fact is found from its subject, since its object may be a literal.
    const star = basics.length === 1 ? basics.map((basic) => basic.replace(/^-/, "+")) : basics.toSorted();
    const group = lookUp(this.byFirst, star[0] as Basic, () => new Map());
    if (!group.has(star.join(" "))) group.set(star.join(" "), star);
  }

  all(): Star[] {
    return [...this.byFirst.values()].flatMap((group) => [...group.values()]);
  }

  within(basics: readonly Basic[]): Star[] {
    const found: Star[] = [];
    const has = new Set(basics);
    for (const basic of basics) {
      for (const star of this.byFirst.get(basic)?.values() ?? [])
        if (star.every((each) => has.has(each))) found.push(star);
    }
    return found;
  }
}

/** What the hierarchy alone finds in these local types. */
function hierarchyStars(types: Iterable<readonly Basic[]>, hierarchy: Hierarchy): Stars {
  const stars = new Stars();
  const possible = new Map<Basic, boolean>();
  function isPossible(basic: Basic): boolean {
    if (!possible.has(basic) && !possible.set(basic, hierarchy.isPossible(basic)).get(basic)) stars.add([basic]);
    return possible.get(basic) === true;
  }
  for (const basics of types) for (const pair of hierarchy.clashes(basics.filter(isPossible))) stars.add(pair);
  return stars;
}

/** Lines 3 to 6 of Algorithm 1. Only the types of undecided individuals need the tableau, and only the maximal ones. */
export function findStars(types: readonly LocalType[], inquiry: Inquiry): Stars {
  const { hierarchy, undecided, options } = inquiry;
  const stars = hierarchyStars(
    types.map(({ basics }) => basics),
    hierarchy,
  );
  // Literals and equalities mean nothing in a star.
  if (inquiry.remainders.every(({ only, axiom }) => only === "count" && axiom.type === "Functional")) return stars;
  const open = types.filter(({ individuals }) => individuals.some((each) => undecided.individuals.has(each)));
  const maximal = maximalOf(open.map(({ basics }) => basics));
  const allowed = inquiry.steps.share(1 / 3);
  for (const [done, basics] of maximal.entries()) {
    options.progress?.("Explaining local types", done, maximal.length);
    const known = stars.within(basics).map((star) => star.map((basic) => basics.indexOf(basic)));
    inquiry.within(allowed.share(1 / 4), "explaining every local type", (steps) => {
      const refute = refuter(inquiry.reasoner, abstraction(basics), steps);
      for (const found of minimalSets([...basics.keys()], refute, steps, known)) stars.add(pick(basics, found));
    });
  }
  return stars;
}

function maximalOf(types: readonly (readonly Basic[])[]): (readonly Basic[])[] {
  const holders = new Map<Basic, Set<Basic>[]>();
  return types
    .toSorted((a, b) => b.length - a.length)
    .filter((basics) => {
      const fewest = basics.map((basic) => holders.get(basic) ?? []).reduce((a, b) => (b.length < a.length ? b : a));
      if (fewest.some((larger) => basics.every((basic) => larger.has(basic)))) return false;
      const set = new Set(basics);
      for (const basic of basics) append(holders, basic, set);
      return true;
    });
}
