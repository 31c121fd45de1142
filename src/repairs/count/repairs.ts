import { uniformBigInt } from "pure-rand/distribution/uniformBigInt";
import { mersenne } from "pure-rand/generator/mersenne";
import type { Budget } from "../../sources/budget.ts";
import { type Component, type Conflict, componentsOf, type FactSet } from "../conflicts.ts";
import { compile, oneOf, option, unrank } from "./circuit.ts";

/** All the repairs, factored by component. Each is given by the facts that it keeps among those that are in conflicts. */
export interface Repairs {
  readonly count: bigint;
  readonly components: readonly Component[];
  list(): Generator<FactSet>;
  /** Every repair once, in an order that is uniformly random. */
  sample(seed: number): Generator<FactSet>;
}

const ascending = (facts: number[]): FactSet => facts.sort((a, b) => a - b);

export function factorRepairs(conflicts: readonly Conflict[], budget: Budget): Repairs {
  const components = componentsOf(conflicts);
  const circuits = components.map((component) => compile(component, budget));
  const all = oneOf([option([], circuits)]);
  return {
    count: all.count,
    components,
    *list() {
      for (let rank = 0n; rank < all.count; rank++) {
        const facts: number[] = [];
        unrank(all, rank, facts);
        yield ascending(facts);
      }
    },
    *sample(seed) {
      const random = mersenne(seed);
      const seen = new Set<string>();
      while (seen.size < all.count) {
        // A rank for each component, since dividing one rank of thousands of digits would take quadratic time.
        const ranks = circuits.map(({ count }) => uniformBigInt(random, 0n, count - 1n));
        if (seen.size === seen.add(ranks.join()).size) continue;
        const facts: number[] = [];
        for (const [index, circuit] of circuits.entries()) unrank(circuit, ranks[index] as bigint, facts);
        yield ascending(facts);
      }
    },
  };
}
