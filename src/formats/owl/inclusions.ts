import { type Axiom, type Concept, inverseOf, NOTHING, type Role, some, THING } from "./syntax.ts";

/** Each pair of them takes an inclusion. */
export const MAX_DISJOINT = 200;
const MAX_CHAIN = 16;

/** The few forms of description logic that all axioms come down to. */
export type Inclusion =
  | { readonly type: "concept"; readonly sub: Concept; readonly sup: Concept }
  | { readonly type: "role"; readonly chain: readonly Role[]; readonly sup: Role }
  | { readonly type: "disjointRoles"; readonly roles: readonly [Role, Role] }
  | { readonly type: "unreadable"; readonly why: string };

const concepts = (sub: Concept, sup: Concept): Inclusion => ({ type: "concept", sub, sup });
const roles = (chain: readonly Role[], sup: Role): Inclusion => ({ type: "role", chain, sup });
const apart = (a: Concept, b: Concept): Inclusion => concepts(a, { type: "not", part: b });
const functional = (role: Role): Inclusion => concepts(THING, { type: "max", count: 1, role, filler: THING });

export function inclusionsOf(axiom: Exclude<Axiom, { type: "assertion" }>): Inclusion[] {
  if (axiom.type === "unreadable") return [axiom];
  if ("classes" in axiom) return ofClasses(axiom);
  if ("roles" in axiom) return ofRoles(axiom);
  const { role } = axiom;
  switch (axiom.type) {
    case "domain":
      return [concepts(some(role, THING), axiom.concept)];
    case "range":
      return [concepts(some(inverseOf(role), THING), axiom.concept)];
    case "Functional":
      return [functional(role)];
    case "InverseFunctional":
      return [functional(inverseOf(role))];
    case "Symmetric":
      return [roles([role], inverseOf(role))];
    case "Asymmetric":
      return [{ type: "disjointRoles", roles: [role, inverseOf(role)] }];
    case "Reflexive":
      return [concepts(THING, { type: "self", role })];
    case "Irreflexive":
      return [concepts({ type: "self", role }, NOTHING)];
    case "Transitive":
      return [roles([role, role], role)];
  }
}

function ofClasses({ type, classes }: Extract<Axiom, { classes: unknown }>): Inclusion[] {
  const [first, ...rest] = classes;
  switch (type) {
    case "subClassOf":
      return rest.map((other) => concepts(first, other));
    case "equivalentClass":
      return rest.flatMap((other) => [concepts(first, other), concepts(other, first)]);
    case "disjointWith":
      return pairwise(classes, apart);
    case "disjointUnionOf": {
      const union: Concept = { type: "or", parts: rest };
      return [concepts(first, union), concepts(union, first), ...pairwise(rest, apart)];
    }
  }
}

function ofRoles({ type, roles: all }: Extract<Axiom, { roles: unknown }>): Inclusion[] {
  const [first, ...rest] = all;
  switch (type) {
    case "subPropertyOf":
      return rest.map((other) => roles([first], other));
    case "equivalentProperty":
      return rest.flatMap((other) => [roles([first], other), roles([other], first)]);
    case "inverseOf":
      return rest.flatMap((other) => [roles([first], inverseOf(other)), roles([other], inverseOf(first))]);
    case "propertyDisjointWith":
      return pairwise(all, (a, b) => ({ type: "disjointRoles", roles: [a, b] }));
    case "propertyChainAxiom":
      if (rest.length > MAX_CHAIN) return [{ type: "unreadable", why: `a chain of more than ${MAX_CHAIN} properties` }];
      return [roles(rest, first)];
  }
}

function pairwise<T>(items: readonly T[], make: (a: T, b: T) => Inclusion): Inclusion[] {
  if (items.length > MAX_DISJOINT)
    return [{ type: "unreadable", why: `disjointness of more than ${MAX_DISJOINT} names` }];
  return items.flatMap((a, index) => items.slice(index + 1).map((b) => make(a, b)));
}
