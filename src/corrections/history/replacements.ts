import { distance } from "fastest-levenshtein";
import type { Triple } from "../../logic/atom.ts";
import { Graph } from "../../logic/graph.ts";
import { lookUp } from "../../logic/lists.ts";
import type { Edit } from "../correction.ts";
import type { Revision, Step } from "./replay.ts";

const [PREDICATE, SUBJECT, OBJECT] = [0, 1, 2] as const;
type Place = 0 | 1 | 2;

/** Among more changes of one property of one subject than this, none is taken to replace another. */
const MAX_RIVALS = 32;
const COMPARED_CHARACTERS = 200;

type Side = "added" | "deleted";

interface Replacement {
  readonly edit: Edit;
  /** Holds the other half. */
  readonly revision: Revision;
}

/**
 * Pairs a change with an opposite one that differs in one component (7.2): in its own revision first, then in a
 * neighbouring one by the same author. Each must be the other's closest. Only within a revision may the subject
 * differ, and then there must be no rival, since unrelated edits often share a property and a value.
 */
export function replacementOf(fact: Triple, side: Side, { previous, revision, next }: Step): Replacement | undefined {
  const neighbours = [next, previous].filter(
    (other): other is Revision => !!other && (!other.author || !revision.author || other.author === revision.author),
  );
  const opposite = side === "added" ? "deleted" : "added";
  const partner = closest(fact, opposite, revision, neighbours);
  if (!partner) return undefined;
  const back = closest(partner.fact, side, partner.revision, partner.revision === revision ? [] : [revision]);
  if (back?.fact !== fact) return undefined;
  const [add, deleted] = side === "added" ? [fact, partner.fact] : [partner.fact, fact];
  return { edit: { add, delete: deleted }, revision: partner.revision };
}

const graphs = new WeakMap<readonly Triple[], Graph>();

/** Few revisions solve anything, so only those are indexed. */
function graphOf(facts: readonly Triple[]): Graph {
  const graph = lookUp(graphs, facts, () => new Graph(facts));
  return graph;
}

function closest(
  fact: Triple,
  side: Side,
  own: Revision,
  neighbours: readonly Revision[],
): { fact: Triple; revision: Revision } | undefined {
  const within = (revision: Revision): [Revision, Place][] => [
    [revision, OBJECT],
    [revision, PREDICATE],
  ];
  for (const [revision, place] of [...[own, ...neighbours].flatMap(within), [own, SUBJECT] as const]) {
    // What only undoes a change of the fact's own revision replaces nothing.
    const undone = graphOf(own[side === "added" ? "deleted" : "added"]);
    const alike = graphOf(revision[side]).match(fact.with(place, "?other") as unknown as Triple);
    if (alike.length > (place === SUBJECT ? 1 : MAX_RIVALS)) return undefined;
    const rivals = alike.filter((other) => !undone.has(other));
    if (rivals.length === 0) continue;
    const tail = (of: Triple): string => of[place].slice(-COMPARED_CHARACTERS);
    const distances = rivals.map((other) => (rivals.length > 1 ? distance(tail(fact), tail(other)) : 0));
    return { fact: rivals[distances.indexOf(Math.min(...distances))] as Triple, revision };
  }
  return undefined;
}
