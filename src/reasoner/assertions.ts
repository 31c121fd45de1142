import { owl } from "../formats/owl/vocabulary.ts";
import type { Triple } from "../logic/atom.ts";
import { RDF_TYPE, type Term } from "../logic/term.ts";
import type { Nnf } from "./concepts.ts";
import type { Premise } from "./reasons.ts";
import type { RoleId } from "./roles.ts";
import type { Rules } from "./rules.ts";

export const SAME_AS = owl("sameAs");
const DIFFERENT_FROM = owl("differentFrom");
const NOTHING = owl("Nothing");
const NO_PROPERTY = owl("bottomObjectProperty");

/** What a fact or an axiom says of individuals. Each literal among the `terms` is a node of its own. */
export type Assertion = { readonly terms: readonly Term[]; readonly premise: Premise } & (
  | { readonly type: "member"; readonly concept: Nnf }
  | { readonly type: "link"; readonly role: RoleId }
  | { readonly type: "same" | "different" }
);

/** Undefined if no axiom speaks of the fact's class or property, so that it can contradict nothing. */
export function assertionOf(fact: Triple, premise: Premise, { concepts, roles }: Rules): Assertion | undefined {
  const [predicate, subject, object] = fact;
  if (predicate === RDF_TYPE) {
    const concept = object === NOTHING ? concepts.nothing : concepts.find(object);
    return concept && { type: "member", terms: [subject], premise, concept };
  }
  if (predicate === NO_PROPERTY) return { type: "member", terms: [subject], premise, concept: concepts.nothing };
  const terms = [subject, object];
  if (predicate === SAME_AS) return { type: "same", terms, premise };
  if (predicate === DIFFERENT_FROM) return { type: "different", terms, premise };
  const role = roles.find(predicate);
  return role === undefined ? undefined : { type: "link", terms, premise, role };
}
