import fc from "fast-check";
import { type Conflict, factSet, minimalSets } from "../../../src/repairs/conflicts.ts";
import { mostly } from "./worlds.ts";

/** Conflicts of one to four of the facts below `facts`. */
export function hypergraphs(facts: number, minLength: number, maxLength: number): fc.Arbitrary<Conflict[]> {
  const sized = (length: number) =>
    fc.array(fc.noBias(fc.nat(facts - 1)), { minLength: length, maxLength: length }).map(factSet);
  return fc
    .array(mostly([8, sized(2)], [4, sized(3)], [1, sized(4)]), { minLength, maxLength, size: "max" })
    .map(minimalSets);
}
