import type { Axiom } from "../formats/owl/syntax.ts";
import type { Triple } from "../logic/atom.ts";
import { append, lookUp } from "../logic/lists.ts";
import type { Term } from "../logic/term.ts";
import { SAME_AS } from "../reasoner/assertions.ts";
import { having } from "../reasoner/hierarchy/basic.ts";
import { attempt } from "../reasoner/steps.ts";
import type { Inquiry } from "./inquiry.ts";

/**
 * The reasoner lets no literal equate the subjects of an inverse functional property, such as `foaf:mbox_sha1sum`.
 * Returns the axioms by which one would, unless the data is consistent even then.
 */
export function missedKeys(inquiry: Inquiry): Axiom[] {
  const equalities = equalitiesByKey(inquiry);
  if (equalities.size === 0) return [];
  const { data, undecided, reasoner, steps } = inquiry;
  const facts = [...equalities.values()].flat();
  for (const [fact, isMarked] of undecided.facts.entries()) if (isMarked) facts.push(data.store.triple(fact));
  return attempt(() => reasoner.refute(facts, steps)) ? [...equalities.keys()] : [];
}

function equalitiesByKey({ data, hierarchy, remainders, readValue }: Inquiry): Map<Axiom, Triple[]> {
  const { store } = data;
  const axioms = remainders.flatMap(({ axiom }) => (axiom.type === "InverseFunctional" ? axiom : []));
  const keysOf = (property: Term): Axiom[] =>
    axioms.filter(({ role }) => hierarchy.closure(`+${property}`).has(having(role)));
  const properties = data.properties((property) => keysOf(property).length > 0);
  const owners = new Map<Axiom, Map<string, Term>>();
  const equalities = new Map<Axiom, Triple[]>();
  for (let fact = 0; properties.size > 0 && fact < store.size; fact++) {
    if (!properties.has(store.predicate(fact)) || store.isLink(fact)) continue;
    const [property, subject, value] = store.triple(fact);
    for (const axiom of keysOf(property)) {
      const byValue = lookUp(owners, axiom, () => new Map());
      const first = lookUp(byValue, readValue(value).key, () => subject);
      if (first !== subject) append(equalities, axiom, [SAME_AS, first, subject]);
    }
  }
  return equalities;
}
