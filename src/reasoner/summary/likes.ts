import type { Triple } from "../../logic/atom.ts";
import type { FactSet } from "../../logic/fact-sets.ts";
import { pick } from "../justify.ts";
import type { Reasoner } from "../reasoner.ts";
import type { Steps } from "../steps.ts";
import { individualsOf } from "./islands.ts";
import { SummaryJustification } from "./precision.ts";

/** Longer conflicts rarely recur, and narrowing one takes as many rounds as it is long. */
const MAX_FACTS = 16;

/** Conflicts among `indexes` that differ from an acyclic one only in their individuals: one for each of their facts. */
export function conflictsLike(
  conflict: FactSet,
  reasoner: Reasoner,
  facts: readonly Triple[],
  indexes: FactSet,
  steps: Steps,
): FactSet[] {
  function isLike(fact: Triple, other: Triple): boolean {
    if (fact[0] !== other[0]) return false;
    const [ours, theirs] = [individualsOf(fact), individualsOf(other)];
    if (ours.length !== theirs.length || (ours.length === 1 && fact[2] !== other[2])) return false;
    return ours.every(
      (one, side) => one === theirs[side] || ![one, theirs[side] ?? ""].some((it) => reasoner.knows(it)),
    );
  }
  if (conflict.length > MAX_FACTS) return [];
  steps.spend((conflict.length * indexes.length) >> 3);
  const members = pick(facts, conflict).map((fact) => ({
    fact,
    image: indexes.filter((index) => isLike(fact, facts[index] as Triple)),
  }));
  let pattern = new SummaryJustification(members, facts);
  if (pattern.isCyclic) return [];
  for (; !pattern.isPrecise; pattern = pattern.narrowed()) {
    steps.spend(pattern.members.reduce((sum, { image }) => sum + image.length, 0));
  }
  // An instance in which two individuals coincide is inconsistent too, but perhaps not minimal.
  const sizeOf = (set: FactSet): number => new Set(pick(facts, set).flatMap(individualsOf)).size;
  const size = sizeOf(conflict);
  return pattern.instances().filter((instance) => sizeOf(instance) === size);
}
