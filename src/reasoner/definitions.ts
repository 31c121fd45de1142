import { groupBy } from "../logic/lists.ts";
import { type Nnf, not } from "./concepts.ts";
import type { Reason } from "./reasons.ts";
import type { Rules } from "./rules.ts";

export interface Subsumption {
  readonly sub: Nnf;
  readonly sup: Nnf;
  readonly reason: Reason;
}

/** `forth.sub`, which is the atom or its complement, is equivalent to `forth.sup`. */
interface Definition {
  readonly atom: Nnf;
  readonly forth: Subsumption;
  readonly back: Subsumption;
}

/** The equivalences that are all that defines an atom, each after those that it uses. Cyclic ones are left out. */
export function definitionsIn(subsumptions: readonly Subsumption[], rules: Rules): Definition[] {
  const definitions = soleDefinitions(subsumptions, rules);
  const waiting = new Map<Definition, Set<Nnf>>();
  for (const definition of definitions.values()) {
    waiting.set(definition, new Set(partsIn(definition.forth.sup).filter((part) => definitions.has(part))));
  }
  const uses = [...waiting].flatMap(([user, atoms]) => [...atoms].map((atom) => ({ atom, user })));
  const users = groupBy(uses, ({ atom }) => atom);
  const ordered = [...definitions.values()].filter((definition) => waiting.get(definition)?.size === 0);
  for (const { atom } of ordered) {
    for (const { user } of users.get(atom) ?? []) {
      waiting.get(user)?.delete(atom);
      if (waiting.get(user)?.size === 0) ordered.push(user);
    }
  }
  return ordered;
}

function soleDefinitions(subsumptions: readonly Subsumption[], rules: Rules): Map<Nnf, Definition> {
  const bySub = groupBy(subsumptions, ({ sub }) => sub);
  const byPair = new Map(subsumptions.map((each) => [`${each.sub.id} ${each.sup.id}`, each]));
  const rank = ([sub, all]: [Nnf, Subsumption[]]): number => 2 * all.length + (sub.type === "name" ? 0 : 1);
  const definitions = new Map<Nnf, Definition>();
  const taken = new Set<Subsumption>();
  // An equivalence of two atoms defines the one of which less is said, and leaves the other free for a definition.
  for (const [sub, all] of [...bySub].sort((a, b) => rank(a) - rank(b))) {
    const atom = sub.type === "only" ? not(sub) : sub;
    const [forth, other] = all.filter((each) => !taken.has(each));
    const back = forth && byPair.get(`${forth.sup.id} ${sub.id}`);
    if (!back || other || definitions.has(atom) || !isAtom(atom, rules)) continue;
    definitions.set(atom, { atom, forth, back });
    taken.add(back);
  }
  return definitions;
}

/** If nothing else restricts a property, anything may have a value or none. OWL Lite writes negation that way. */
function isAtom(concept: Nnf, { concepts, roles }: Rules): boolean {
  if (concept.type !== "some") return concept.type === "name";
  const { role, filler } = concept;
  return filler.type === "thing" && concepts.isRestrictedOnce(role) && roles.above(role).size === 1;
}

function partsIn(concept: Nnf): Nnf[] {
  const inner = "parts" in concept ? concept.parts : "filler" in concept ? [concept.filler] : [];
  return [concept, not(concept), ...inner.flatMap(partsIn)];
}
