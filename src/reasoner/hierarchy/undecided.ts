import type { Axiom } from "../../formats/owl/syntax.ts";
import { owl } from "../../formats/owl/vocabulary.ts";
import { groupBy } from "../../logic/lists.ts";
import { RDF_TYPE, type Term } from "../../logic/term.ts";
import { type Basic, basicsOf, bothEnds, having, TOP } from "./basic.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { checkLiterals } from "./literals.ts";
import type { LocalTypes } from "./local-types.ts";
import type { Remainder } from "./remainder.ts";

/** Facts with these properties mean something that the hierarchy does not know. */
export const EQUALITIES: readonly Basic[] = ["sameAs", "differentFrom"].flatMap((name) =>
  bothEnds({ property: owl(name), inverse: false }),
);

/** The part of an ontology that can bear on some data. The rest holds if all that is not `reached` is empty. */
export interface Reach {
  readonly reached: ReadonlySet<Basic>;
  /** All of those axioms, in the ontology's order: what a tableau needs. */
  readonly axioms: readonly Axiom[];
  /** The parts of them that the hierarchy cannot decide. Assertions and unreadable axioms are always here. */
  readonly remainders: readonly Remainder[];
}

export function reachOf(stated: Iterable<Basic>, hierarchy: Hierarchy): Reach {
  const { remainders, disjointness, transitive } = hierarchy.parts;
  const waiting = groupBy(
    remainders.flatMap((remainder) => remainder.triggers.map((trigger) => ({ trigger, remainder }))),
    ({ trigger }) => trigger,
  );
  const active = new Set(remainders.filter(({ axiom }) => "fact" in axiom));
  // Whatever has a class has a value of `rdf:type`, which an axiom may speak of.
  const typed = bothEnds({ property: RDF_TYPE, inverse: false });
  const reached = new Set([TOP, ...typed, ...stated, ...[...active].flatMap(({ gives }) => gives)]);
  const used = new Set<Axiom | undefined>();
  for (const basic of reached) {
    for (const { sup, axiom } of [...(hierarchy.above.get(basic) ?? []), ...(hierarchy.values.get(basic) ?? [])]) {
      reached.add(sup);
      used.add(axiom);
    }
    for (const { remainder } of waiting.get(basic) ?? []) {
      if (!active.has(remainder)) for (const given of remainder.gives) reached.add(given);
      active.add(remainder);
    }
  }
  for (const { axiom } of active) used.add(axiom);
  for (const axiom of transitive) if (reached.has(having(axiom.role))) used.add(axiom);
  for (const { sides, axiom } of disjointness) {
    if (sides.filter((side) => side.some((basic) => reached.has(basic))).length > 1) used.add(axiom);
  }
  return { reached, axioms: hierarchy.axioms.filter((axiom) => used.has(axiom)), remainders: [...active] };
}

interface Undecided {
  readonly individuals: number[];
  /** Theirs, and some with a literal, in order. */
  readonly facts: number[];
  /** The remainders that bear on them: all but those that the literals are seen to satisfy. */
  readonly remainders: Remainder[];
}

/** The individuals that the ontology itself speaks of. */
export const namedIn = (remainders: readonly Remainder[]): Term[] =>
  remainders.flatMap(({ axiom }) =>
    axiom.type === "assertion" ? (axiom.members ?? basicsOf(axiom.fact).map(([term]) => term)) : [],
  );

/**
 * The individuals that `remainders`, `sameAs` or `differentFrom` can bear on, and their facts, in order. Every conflict
 * that the hierarchy does not find lies within those facts. Leave out the remainders that the tableau would not use.
 */
export function findUndecided(data: LocalTypes, hierarchy: Hierarchy, remainders: readonly Remainder[]): Undecided {
  const { store } = data;
  const literals = checkLiterals(data, hierarchy, remainders);
  const general = remainders.filter((remainder) => !literals.checked.has(remainder));
  const goals = general.flatMap(({ triggers, links }) => [...triggers, ...links.flatMap(bothEnds)]);
  const open = hierarchy.leadingTo([...goals, ...EQUALITIES]);
  const isOpen = (basic: Basic): boolean => open.has(TOP) || open.has(basic);
  const named = namedIn(general).map((term) => store.terms.find(term));
  const individuals = new Set([...named.filter((id) => id >= 0), ...literals.individuals]);
  for (const type of data.group(isOpen)) for (const individual of type.individuals) individuals.add(individual);

  const marked = new Uint8Array(store.size);
  for (const individual of individuals) for (const fact of store.module(individual)) marked[fact] = 1;
  for (const fact of literals.facts) marked[fact] = 1;
  // A literal is no individual, but its fact calls for a value all the same.
  const calling = data.properties((property) => isOpen(`-${property}`));
  for (let fact = 0; calling.size > 0 && fact < store.size; fact++) {
    if (calling.has(store.predicate(fact))) marked[fact] = 1;
  }
  const facts: number[] = [];
  for (let fact = marked.indexOf(1); fact >= 0; fact = marked.indexOf(1, fact + 1)) facts.push(fact);
  return { individuals: [...individuals], facts, remainders: [...general, ...literals.doubted] };
}
