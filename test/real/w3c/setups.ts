import { writeTerm } from "../../../src/logic/n-triples.ts";
import { isBlank } from "../../../src/logic/term.ts";
import type { Quad, Test } from "./manifest.ts";
import { outlineOf } from "./outline.ts";

/** A way to put a test's data behind the gateway that must not change any answer. */
export interface Setup {
  readonly name: "one source" | "constrained" | "two sources";
  /** The least share of the baseline's tests that must pass. */
  readonly threshold: number;
  readonly split: (data: readonly Quad[]) => (readonly Quad[])[];
  readonly constraints?: (test: Test) => string;
}

/** A predicate that no test's data has. */
export const ABSENT = "urn:example:absent";

export const SETUPS: readonly Setup[] = [
  { name: "one source", threshold: 0.98, split: (data) => [data] },
  { name: "constrained", threshold: 0.98, split: (data) => [data], constraints: harmlessConstraints },
  { name: "two sources", threshold: 0.95, split: dealOut },
];

export const toNQuads = (data: readonly Quad[]): string =>
  data.map(([p, s, o, graph]) => `${[s, p, o, graph ?? ""].map(writeTerm).join(" ")} .\n`).join("");

/** They drop nothing, but no query can be passed on as it is. */
function harmlessConstraints({ data, services, query }: Test): string {
  const stated = [data, ...services.values()].flat().map(([predicate]) => predicate);
  const predicates = new Set([...stated, ...outlineOf(query).predicates]);
  return [...predicates].map((predicate) => `! :- ${writeTerm(predicate)}(X, Y), <${ABSENT}>(X, Y).\n`).join("");
}

/** Gives the quads to two sources in turn, keeping together those that are linked by blank nodes. */
function dealOut(data: readonly Quad[]): Quad[][] {
  const blanksOf = (quad: Quad) => quad.filter((term) => term && isBlank(term));
  const left = new Set(data);
  const groups: Quad[][] = [];
  for (const first of left) {
    left.delete(first);
    const group = [first];
    for (const member of group) {
      const blanks = blanksOf(member);
      for (const other of blanks.length > 0 ? left : []) {
        if (blanks.some((node) => other.includes(node)) && left.delete(other)) group.push(other);
      }
    }
    groups.push(group);
  }
  return [0, 1].map((turn) => groups.filter((_, index) => index % 2 === turn).flat());
}
