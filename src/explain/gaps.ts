import type { Axiom } from "../formats/owl/syntax.ts";
import { lookUp } from "../logic/lists.ts";
import type { Term } from "../logic/term.ts";
import { having } from "../reasoner/hierarchy/basic.ts";
import type { Inquiry } from "./inquiry.ts";
import { schemaIn, unreadAmong } from "./unread.ts";

const MAX_NAMED = 3;

/** The ways in which conflicts may be missing. */
export interface Gaps {
  /** What was left undone when the steps ran out. */
  readonly unfinished: readonly string[];
  /** Axioms that are not used in full, but might find conflicts in this data. */
  readonly missed: readonly Axiom[];
  /** Sentences on limits that were met, and on literals. */
  readonly doubts: readonly string[];
  /** A sentence on the data's own axioms, if they may matter. */
  readonly unread: readonly string[];
}

export function gapsOf(inquiry: Inquiry): Gaps {
  const { unfinished, missed, doubts, data, ontology } = inquiry;
  return {
    unfinished: [...unfinished],
    missed: [...new Set([...missed, ...keysAmong(inquiry)])],
    doubts,
    unread: unreadAmong(schemaIn(data), data.basics, ontology),
  };
}

/** The inverse functional properties, such as `foaf:mbox_sha1sum`, by which a literal would make two individuals one. */
function keysAmong({ data, hierarchy, remainders, readValue }: Inquiry): Axiom[] {
  const { store } = data;
  const axioms = remainders.flatMap(({ axiom }) => (axiom.type === "InverseFunctional" ? axiom : []));
  const keysOf = (property: Term): Axiom[] =>
    axioms.filter(({ role }) => hierarchy.closure(`+${property}`).has(having(role)));
  const properties = data.properties((property) => keysOf(property).length > 0);
  const owners = new Map<Axiom, Map<string, number>>();
  const shared = new Set<Axiom>();
  for (let fact = 0; properties.size > 0 && fact < store.size; fact++) {
    if (!properties.has(store.predicate(fact)) || store.isLink(fact)) continue;
    const [[property, , value], subject] = [store.triple(fact), store.subject(fact)];
    for (const axiom of keysOf(property)) {
      const byValue = lookUp(owners, axiom, () => new Map());
      if (lookUp(byValue, readValue(value).key, () => subject) !== subject) shared.add(axiom);
    }
  }
  return [...shared];
}

export function reasonsOf({ unfinished, missed, doubts, unread }: Gaps, describe: (axiom: Axiom) => string): string[] {
  const more = missed.length > MAX_NAMED ? `; and ${missed.length - MAX_NAMED} more` : "";
  const named = missed.slice(0, MAX_NAMED).map(describe).join("; ");
  return [
    ...unfinished.map((what) => `The steps ran out before ${what}.`),
    ...(missed.length > 0 ? [`Axioms that are not used in full may bear on the data: ${named}${more}.`] : []),
    ...doubts,
    ...unread,
  ];
}
