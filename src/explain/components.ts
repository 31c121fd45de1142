import type { Triple } from "../logic/atom.ts";
import { groupBy } from "../logic/lists.ts";
import type { Term } from "../logic/term.ts";
import { bothEnds } from "../reasoner/hierarchy/basic.ts";
import { EQUALITIES, namedIn } from "../reasoner/hierarchy/undecided.ts";
import type { Inquiry } from "./inquiry.ts";
import { factFor } from "./stars.ts";
import type { Tally } from "./tally.ts";

/** A fact of an abstraction, and one of the data that it stands for. Its individuals are blank nodes, or named. */
export interface Piece {
  readonly fact: Triple;
  readonly source: number;
}

/**
 * Abstracts the undecided facts as far as their links allow: a fact along which nothing can pass is cut in two, and
 * each individual keeps one half for each basic concept. Every conflict is the image of one within a component. Those
 * that are only a star are left out.
 */
export function componentsOf(tally: Tally, inquiry: Inquiry): Piece[][] {
  const { data, undecided, remainders, hierarchy, isRelevant } = inquiry;
  const { store } = data;
  const linking = hierarchy.leadingTo([...remainders.flatMap(({ links }) => links.flatMap(bothEnds)), ...EQUALITIES]);
  const links = data.properties((property) => linking.has(`+${property}`) || linking.has(`-${property}`));
  const nameOf = (id: number): Term =>
    tally.isNamed(id) || store.terms.isLiteral(id) ? store.terms.term(id) : `_:i${id}`;
  const predicates = new Map([...data.properties(() => true)].map((id) => [id, store.terms.term(id)]));
  const isKept = (fact: number): boolean =>
    store.isLink(fact) ? links.has(store.predicate(fact)) : tally.isValued(fact);

  const parts = new Partition();
  const pieces: Piece[] = [];
  const centres = new Set([...undecided.individuals].filter((individual) => tally.isNamed(individual)));
  for (let source = undecided.facts.indexOf(1); source >= 0; source = undecided.facts.indexOf(1, source + 1)) {
    if (!isKept(source)) continue;
    const [subject, object] = [store.subject(source), store.object(source)];
    const fact: Triple = [predicates.get(store.predicate(source)) as Term, nameOf(subject), nameOf(object)];
    pieces.push({ fact, source });
    centres.add(subject);
    if (!store.isLink(source)) continue;
    centres.add(object);
    parts.join(fact[1], fact[2]);
  }
  for (const centre of centres) {
    for (const [basic, facts] of undecided.individuals.has(centre) ? data.factsOf(centre) : []) {
      const source = isRelevant(basic) ? facts.find((fact) => !isKept(fact)) : undefined;
      if (source === undefined) continue;
      const [name, leaf] = [nameOf(centre), `_:leaf${pieces.length}`];
      pieces.push({ fact: factFor(basic, name, leaf), source });
      if (basic[0] === "-") parts.join(leaf, name);
    }
  }
  for (const remainder of remainders) {
    const [first, ...rest] = namedIn([remainder]);
    for (const other of rest) parts.join(other, first as Term);
  }
  return [...groupBy(pieces, ({ fact }) => parts.find(fact[1])).values()];
}

/** Union-find. */
class Partition {
  private readonly parents = new Map<Term, Term>();

  find(start: Term): Term {
    let term = start;
    for (let parent = this.parents.get(term); parent; parent = this.parents.get(term)) {
      const above = this.parents.get(parent);
      if (above) this.parents.set(term, above);
      term = above ?? parent;
    }
    return term;
  }

  join(a: Term, b: Term): void {
    const [from, to] = [this.find(a), this.find(b)];
    if (from !== to) this.parents.set(from, to);
  }
}
