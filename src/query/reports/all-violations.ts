import type { Triple } from "../../logic/atom.ts";
import type { Constraint } from "../../logic/constraint.ts";
import { triplesRead } from "../../sparql/paths.ts";
import type { Read } from "../federation/catalog.ts";
import type { Federation } from "../federation/federation.ts";
import { patternsOf } from "../rewrite/triggers.ts";

// What it takes to look for violations in all of F, and not around some facts.

/** With more constraints than this, it pays to ask first which of their bodies a source has no fact for. */
const FEW_CONSTRAINTS = 24;

const read = (triple: Triple): Read => ({ triple, graph: undefined });

/** The bodies come first. */
export const readsOfConstraints = (constraints: readonly Constraint[]): Read[] =>
  [
    ...constraints.flatMap(({ body }) => body),
    ...constraints.flatMap((each) => [
      ...each.heads.flatMap(({ atoms }) => atoms),
      ...patternsOf(each).flatMap(triplesRead),
    ]),
  ].map(read);

/** Leaves out the constraints with an atom in their body that is known to match nothing. */
export async function withPossibleBodies(
  constraints: readonly Constraint[],
  { endpoints, catalog, files, rules }: Federation,
): Promise<Constraint[]> {
  const bodies = constraints.flatMap(({ body }) => body.map(read));
  if (constraints.length > FEW_CONSTRAINTS)
    await Promise.all(endpoints.map((endpoint) => catalog.count(endpoint, bodies)));
  const mayMatch = (triple: Triple): boolean =>
    rules.derives(triple) ||
    files.some((file) => file.estimate(read(triple)) > 0) ||
    endpoints.some((endpoint) => catalog.size(endpoint, read(triple)) > 0);
  return constraints.filter(({ body }) => body.every(mayMatch));
}
