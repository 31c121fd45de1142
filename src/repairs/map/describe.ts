import { listed } from "../../formats/words.ts";
import { append } from "../../logic/lists.ts";
import type { FactSet } from "../conflicts.ts";
import type { Description } from "./document.ts";

const MAX_FACTS = 10;
const FACTS_IN_SENTENCE = 3;

function timesKept(repairs: readonly FactSet[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const repair of repairs) for (const fact of repair) counts.set(fact, (counts.get(fact) ?? 0) + 1);
  return counts;
}

/** Describes each cluster by the facts that its repairs keep much more often, or much less often, than the others. */
export function describe(
  clusters: readonly (readonly number[])[],
  repairs: readonly FactSet[],
  write: (fact: number) => string,
): Description[] {
  const overall = [...timesKept(repairs)].sort(([a], [b]) => a - b);
  return clusters.map((members) => {
    const others = repairs.length - members.length;
    if (others === 0) return { sentence: "Has every repair of the map.", facts: [] };
    const counts = timesKept(members.map((index) => repairs[index] as FactSet));
    const shares = overall.map(([fact, total]) => {
      const count = counts.get(fact) ?? 0;
      const [inside, outside] = [count / members.length, (total - count) / others];
      return { fact, inside, outside, contrast: Math.abs(inside - outside) };
    });
    shares.sort((a, b) => b.contrast - a.contrast || b.inside - a.inside);
    const least = (shares[0]?.contrast ?? 0) / 2;
    const facts = shares
      .slice(0, MAX_FACTS)
      .filter(({ contrast }) => contrast > least)
      .map(({ fact, inside, outside }) => ({ fact: write(fact), inside, outside }));
    return { sentence: sentenceOf(facts.slice(0, FACTS_IN_SENTENCE)), facts };
  });
}

function sentenceOf(facts: Description["facts"]): string {
  const phrases = new Map<string, string[]>();
  for (const { fact, inside, outside } of facts) {
    const [verb, share] = inside > outside ? ["keeps", inside] : ["drops", 1 - inside];
    const phrase = share === 1 ? verb : `${share > 0.5 ? "mostly" : "more often"} ${verb}`;
    append(phrases, phrase, fact);
  }
  const text = [...phrases].map(([phrase, named]) => `${phrase} ${listed(named)}`).join("; ");
  return text ? `${text[0]?.toUpperCase()}${text.slice(1)}.` : "No single fact sets it apart.";
}
