import type { Triple } from "../../logic/atom.ts";
import type { Term } from "../../logic/term.ts";

/** A property, or its inverse. */
export interface Role {
  readonly property: Term;
  readonly inverse: boolean;
}

/** A class expression or a data range. `hasValue` is `some` of a `oneOf`, and an exact cardinality `min` and `max`. */
export type Concept =
  | { readonly type: "thing" | "nothing" }
  | { readonly type: "class" | "datatype"; readonly name: Term }
  | { readonly type: "and" | "or"; readonly parts: readonly Concept[] }
  | { readonly type: "not"; readonly part: Concept }
  | { readonly type: "oneOf"; readonly members: readonly Term[] }
  | { readonly type: "some" | "only"; readonly role: Role; readonly filler: Concept }
  | { readonly type: "min" | "max"; readonly count: number; readonly role: Role; readonly filler: Concept }
  | { readonly type: "self"; readonly role: Role }
  | { readonly type: "unreadable"; readonly why: string };

export const CHARACTERISTICS = [
  "Functional",
  "InverseFunctional",
  "Symmetric",
  "Asymmetric",
  "Reflexive",
  "Irreflexive",
  "Transitive",
] as const;

/** Named as in OWL's RDF vocabulary. The first class or role is the subject. */
export type Axiom =
  | {
      readonly type: "subClassOf" | "equivalentClass" | "disjointWith" | "disjointUnionOf";
      readonly classes: readonly [Concept, ...Concept[]];
    }
  | {
      readonly type:
        | "subPropertyOf"
        | "equivalentProperty"
        | "inverseOf"
        | "propertyDisjointWith"
        | "propertyChainAxiom";
      readonly roles: readonly [Role, ...Role[]];
    }
  | { readonly type: "domain" | "range"; readonly role: Role; readonly concept: Concept }
  | { readonly type: (typeof CHARACTERISTICS)[number]; readonly role: Role }
  /** About individuals. Where the fact names a blank node, `expression` is its class or `members` are all different. */
  | { readonly type: "assertion"; readonly fact: Triple; readonly expression?: Concept; readonly members?: Term[] }
  | { readonly type: "unreadable"; readonly fact: Triple; readonly why: string };

export const THING: Concept = { type: "thing" };
export const NOTHING: Concept = { type: "nothing" };

export const some = (role: Role, filler: Concept): Concept => ({ type: "some", role, filler });
export const inverseOf = ({ property, inverse }: Role): Role => ({ property, inverse: !inverse });

export const atomOf = ({ property, inverse }: Role, from: Term, to: Term): Triple =>
  inverse ? [property, to, from] : [property, from, to];
