import { type Concept, inverseOf, type Role } from "../../formats/owl/syntax.ts";
import { owl } from "../../formats/owl/vocabulary.ts";
import type { Triple } from "../../logic/atom.ts";
import { RDF_TYPE, type Term } from "../../logic/term.ts";

/**
 * A basic concept, as in DL-Lite: what one fact says of one individual. It is a class, or a property after `+` for its
 * subjects and after `-` for its objects. One that starts with `#` is the value that an existential axiom calls for.
 */
export type Basic = string;

export const TOP: Basic = owl("Thing");
export const BOTTOM: Basic = owl("Nothing");

export const having = ({ property, inverse }: Role): Basic => (inverse ? "-" : "+") + property;
export const bothEnds = (role: Role): Basic[] => [having(role), having(inverseOf(role))];

export const roleOf = (basic: Basic): Role | undefined =>
  basic[0] === "+" || basic[0] === "-" ? { property: basic.slice(1), inverse: basic[0] === "-" } : undefined;

/** What a fact says of its subject and, unless that is a class, of its object. */
export function basicsOf([predicate, subject, object]: Triple): [of: Term, basic: Basic][] {
  if (predicate === RDF_TYPE) return [[subject, object]];
  return [
    [subject, `+${predicate}`],
    [object, `-${predicate}`],
  ];
}

/** The basic concepts of which `concept` is the union, if it is one. */
export function asUnion(concept: Concept): Basic[] | undefined {
  switch (concept.type) {
    case "thing":
      return [TOP];
    case "nothing":
      return [];
    case "class":
      return [concept.name];
    case "some":
    case "min":
      return concept.filler.type === "thing" && (!("count" in concept) || concept.count === 1)
        ? [having(concept.role)]
        : undefined;
    case "or": {
      const parts = concept.parts.map(asUnion);
      return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
    }
    default:
      return undefined;
  }
}
