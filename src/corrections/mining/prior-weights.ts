import { lookUp } from "../../logic/lists.ts";
import { type Candidate, stepsFrom } from "./candidate.ts";
import type { Family } from "./families.ts";
import type { Column, Table } from "./table.ts";

const WEIGHTS = [0.25, 0.5, 1, 2, 4, 8, 16, 64];
/** Before any evidence: a term of the violation itself says more than a fact about one. */
const USUAL = { term: 1, context: 3 };

/**
 * How many corrections the confidence of a rule's parent counts for, when a condition is added. Where one value of a
 * property has told the fix, so will another that is seen twice; where values have told nothing, it takes many. So the
 * weight is learnt for each family of conditions, by how well it predicts each correction from all the others.
 */
export function priorWeights(roots: readonly Candidate[], table: Table): (column: Column) => number {
  const likelihoods = new Map<Family, number[]>();
  // Each correction counts once: for the rule that makes its edit without copying.
  for (const root of roots.filter(({ seed }) => !seed.copies)) {
    const prior = (root.right.size - 0.7) / root.applicable;
    for (const step of stepsFrom(root, table, 1)) {
      const { column } = step;
      // A fact about a term would predict that term's other corrections without telling anything, so terms are counted.
      const byTerm = step.support > 1 && column.condition.type !== "is";
      const support = byTerm ? table.countValues(column.condition.of, root.right.and(column.holders)) : step.support;
      const applicable = (step.applicable * support) / step.support;
      if (applicable < 2) continue;
      const sums = lookUp(likelihoods, column.family, () => WEIGHTS.map(() => 0));
      for (let index = 0; index < WEIGHTS.length; index++) {
        const weight = WEIGHTS[index] as number;
        const predicted = (support - 1 + weight * prior) / (applicable - 1 + weight);
        sums[index] = (sums[index] as number) + support * Math.log(predicted);
      }
    }
  }
  const weights = new Map<Family, number>();
  return ({ family, condition }) =>
    lookUp(weights, family, () => {
      const usual = condition.type === "is" ? USUAL.term : USUAL.context;
      const sums = likelihoods.get(family);
      return sums ? posteriorMean(sums, usual) : usual;
    });
}

/** Under a log-normal prior around the usual weight. */
function posteriorMean(logLikelihoods: readonly number[], usual: number): number {
  const scores = WEIGHTS.map((weight, index) => (logLikelihoods[index] as number) - Math.log(weight / usual) ** 2 / 2);
  const top = Math.max(...scores);
  let [sum, total] = [0, 0];
  for (const [index, score] of scores.entries()) {
    sum += Math.exp(score - top) * Math.log(WEIGHTS[index] as number);
    total += Math.exp(score - top);
  }
  return Math.exp(sum / total);
}
