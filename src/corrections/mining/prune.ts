import type { Candidate } from "./candidate.ts";

/** A rule must be the best one for this share of its corrections. */
const FRESH = 0.2;
/** Between rules that are as good, a reader prefers these conditions, in this order. */
const PLAINEST = ["is", "order", "has", "lacks", "trait"];

/** Of the rules for one edit, the few that are worth reading, the surest first. */
export const pruned = (rules: Candidate[], theta: number): Candidate[] => covering(withoutDetours(rules, theta));

/** Without the rules whose corrections all have a broader rule that is nearly as sure. */
function withoutDetours(rules: Candidate[], theta: number): Candidate[] {
  const best = new Map<number, number>();
  return rules
    .sort((a, b) => b.right.size - a.right.size || b.confidence - a.confidence || plainness(a) - plainness(b))
    .filter(({ right, confidence }) => {
      const gaining = right.members.filter((member) => confidence > (best.get(member) ?? -1) + theta);
      for (const member of gaining) best.set(member, confidence);
      return gaining.length > 0;
    });
}

/** The best first, without those whose corrections nearly all have a better rule. */
function covering(rules: Candidate[]): Candidate[] {
  const covered = new Set<number>();
  return rules
    .sort((a, b) => b.confidence - a.confidence || plainness(a) - plainness(b))
    .filter((rule) => {
      const { right } = rule;
      const fresh = right.members.filter((member) => !covered.has(member));
      if (fresh.length < FRESH * right.size) return false;
      // A rule about one term is no help with the next, so it takes no rule's place.
      if (!namesATerm(rule)) for (const member of fresh) covered.add(member);
      return true;
    });
}

const plainness = ({ columns }: Candidate): number =>
  columns.reduce((sum, { condition }) => sum + 1 + PLAINEST.indexOf(condition.type), 0);

const namesATerm = ({ columns }: Candidate): boolean => columns.some(({ condition }) => condition.type === "is");
