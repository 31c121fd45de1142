import { bgp, COUNT_ALL, type Select, select } from "../../logic/algebra.ts";
import { type Triple, variablesOf } from "../../logic/atom.ts";
import type { Constraint } from "../../logic/constraint.ts";
import { groupBy, lookUp } from "../../logic/lists.ts";
import { type Term, textOf } from "../../logic/term.ts";
import { inScope } from "../../sparql/traverse.ts";
import { withRetries } from "../attempts.ts";
import { unconstrained } from "../check/valid-graph.ts";
import { optimise } from "../plan/optimise.ts";
import type { CompiledProfile } from "../profile/profile.ts";
import { rulebookOf } from "../profile/rulebook.ts";
import { shapeOf } from "../rewrite/triggers.ts";
import { violating } from "../rewrite/violation-query.ts";
import type { Run } from "../run.ts";

/** How many facts each of these constraints looks at. Where that is none, having no violation says nothing. */
export async function countLookedAt(
  profile: CompiledProfile,
  ids: readonly string[],
  run: Run,
): Promise<Map<string, number>> {
  const rulebook = await rulebookOf(profile, run);
  const byId = groupBy(rulebook.constraints, ({ id }) => id);
  return withRetries(rulebook, run, async ({ federation }) => {
    const known = new Map<string, Promise<number>>();
    const mayMatch = (triple: Triple): boolean =>
      rulebook.rules.derives(triple) ||
      federation.files.some((file) => file.estimate({ triple, graph: undefined }) > 0);
    const count = async (facts: Select): Promise<number> => {
      const query = select(["?_count"], facts, { assignments: [{ variable: "?_count", expression: COUNT_ALL }] });
      const [row] = await unconstrained(rulebook, false, federation).solve(optimise(query), {}, {});
      return Number(textOf(row?.["?_count"] as Term));
    };
    const counts = new Map<string, number>();
    for (const id of ids) {
      const parts = new Map(byId.get(id)?.flatMap((constraint) => factsOf(constraint, mayMatch)));
      let sum = 0;
      for (const [key, facts] of parts) sum += await lookUp(known, key, () => count(facts));
      counts.set(id, sum);
    }
    return counts;
  });
}

/** A rule looks at all facts that fit one of its body's atoms, and a shape at those at the end of its path. */
function factsOf(constraint: Constraint, mayMatch: (triple: Triple) => boolean): [key: string, facts: Select][] {
  const { body, where, shacl } = constraint;
  if (!where && !shacl)
    return body.filter(mayMatch).map((atom) => [shapeOf(atom), select(variablesOf([atom]), bgp([atom]))]);
  if (!body.every(mayMatch)) return [];
  const matches = violating({ ...constraint, heads: [] });
  const last = body.at(-1);
  const facts = select(last ? variablesOf([last]) : inScope(matches), matches, { distinct: true });
  return [[JSON.stringify(facts), facts]];
}
