import type { Triple } from "../logic/atom.ts";
import { lookUp } from "../logic/lists.ts";
import type { Term } from "../logic/term.ts";
import { bothEnds } from "../reasoner/hierarchy/basic.ts";
import { EQUALITIES } from "../reasoner/hierarchy/undecided.ts";
import type { Inquiry } from "./inquiry.ts";
import { factFor } from "./stars.ts";

/** A fact of an abstraction, and one of the data that it stands for. Its individuals are blank nodes, or named. */
interface Piece {
  readonly fact: Triple;
  readonly source: number;
}

/**
 * Abstracts the undecided facts as far as their links allow: a fact along which nothing can pass is cut in two, and
 * each individual keeps one half for each basic concept. Every conflict is the image of one among these pieces, or of
 * a star. Individuals that are left with nothing but a star are left out.
 */
export function piecesOf(inquiry: Inquiry): Piece[] {
  const { data, undecided, remainders, hierarchy, isRelevant } = inquiry;
  const { store } = data;
  if (!undecided.facts.includes(1)) return [];
  const linking = hierarchy.leadingTo([...remainders.flatMap(({ links }) => links.flatMap(bothEnds)), ...EQUALITIES]);
  const links = data.properties((property) => linking.has(`+${property}`) || linking.has(`-${property}`));
  const predicates = new Map([...data.properties(() => true)].map((id) => [id, store.terms.term(id)]));
  const nameOf = (id: number): Term =>
    inquiry.named.has(id) || store.terms.isLiteral(id) ? store.terms.term(id) : `_:i${id}`;
  const isKept = (fact: number): boolean =>
    store.isLink(fact) ? links.has(store.predicate(fact)) : inquiry.isValued(fact);

  const isSpare = spareValues(inquiry);

  const pieces: Piece[] = [];
  const centres = new Set(inquiry.named);
  for (let source = undecided.facts.indexOf(1); source >= 0; source = undecided.facts.indexOf(1, source + 1)) {
    if (!isKept(source) || isSpare(source)) continue;
    const [subject, object] = [store.subject(source), store.object(source)];
    pieces.push({ fact: [predicates.get(store.predicate(source)) as Term, nameOf(subject), nameOf(object)], source });
    centres.add(subject);
    if (store.isLink(source)) centres.add(object);
  }
  for (const centre of centres) {
    for (const [basic, facts] of undecided.individuals.has(centre) ? data.factsOf(centre) : []) {
      const source = isRelevant(basic) ? facts.find((fact) => !isKept(fact)) : undefined;
      if (source !== undefined) pieces.push({ fact: factFor(basic, nameOf(centre), `_:leaf${pieces.length}`), source });
    }
  }
  return pieces;
}

/**
 * With only functional properties and datatypes, a conflict has at most two literals. Two different values of each kind
 * then show every pattern, where all of a subject's would take cubic time. Facts must be asked about once each.
 */
function spareValues({ data: { store }, remainders, readValue }: Inquiry): (fact: number) => boolean {
  if (!remainders.every(({ only, axiom }) => only === "datatype" || axiom.type === "Functional")) return () => false;
  const seen = new Map<string, Set<string>>();
  return (fact) => {
    if (store.isLink(fact)) return false;
    const { kind, key } = readValue(store.terms.term(store.object(fact)));
    const keys = lookUp(seen, `${store.subject(fact)} ${store.predicate(fact)} ${kind}`, () => new Set());
    const isSpare = keys.size >= 2 || keys.has(key);
    if (!isSpare) keys.add(key);
    return isSpare;
  };
}
