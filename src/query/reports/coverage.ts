import { bgp, COUNT_ALL, join, type Pattern, type Select, select } from "../../logic/algebra.ts";
import { type Triple, variablesOf } from "../../logic/atom.ts";
import type { Constraint } from "../../logic/constraint.ts";
import { groupBy, lookUp } from "../../logic/lists.ts";
import { isIri, isVariable, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { inScope } from "../../sparql/traverse.ts";
import { withRetries } from "../attempts.ts";
import { unconstrained } from "../check/valid-graph.ts";
import { optimise } from "../plan/optimise.ts";
import { isWhole } from "../plan/steps.ts";
import type { CompiledProfile } from "../profile/profile.ts";
import { rulebookOf } from "../profile/rulebook.ts";
import type { Run } from "../run.ts";

/** How many facts each of these constraints looks at. Where that is none, having no violation says nothing. */
export async function countLookedAt(
  profile: CompiledProfile,
  ids: readonly string[],
  run: Run,
  /** Enough to tell none from some. */
  roughly: boolean,
): Promise<Map<string, number>> {
  const rulebook = await rulebookOf(profile, run);
  const byId = groupBy(rulebook.constraints, ({ id }) => id);
  return withRetries(rulebook, run, async ({ federation }) => {
    const known = new Map<string, Promise<number>>();
    const mayMatch = (triple: Triple): boolean =>
      rulebook.rules.derives(triple) ||
      federation.files.some((file) => file.estimate({ triple, graph: undefined }) > 0);
    const [only, other] = federation.files;
    const count = async (facts: Select): Promise<number> => {
      const [triple, more] = facts.where.type === "bgp" ? facts.where.triples : [];
      const isKnown = triple && !more && isWhole(triple) && isIri(triple[0]) && !rulebook.rules.derives(triple);
      if (isKnown && only && !other) return only.estimate({ triple, graph: undefined });
      const query = select(["?_count"], facts, { assignments: [{ variable: "?_count", expression: COUNT_ALL }] });
      const [row] = await unconstrained(rulebook, false, federation).solve(optimise(query), {}, {});
      return Number(textOf(row?.["?_count"] as Term));
    };
    const counts = new Map<string, number>();
    for (const id of ids) {
      const queries =
        byId.get(id)?.flatMap((constraint) => factsOf(constraint, mayMatch).slice(0, roughly ? 1 : undefined)) ?? [];
      const parts = new Map(queries.map((facts) => [JSON.stringify(facts), facts]));
      let sum = 0;
      for (const [key, facts] of parts) sum += await lookUp(known, key, () => count(facts));
      counts.set(id, sum);
    }
    return counts;
  });
}

/** A rule looks at all facts of its body's predicates and classes, and a shape at its targets' and their values. */
function factsOf(constraint: Constraint, mayMatch: (triple: Triple) => boolean): Select[] {
  const { body, where, shacl } = constraint;
  const matches = (pattern: Pattern, atom: readonly Term[]): Select =>
    select(variablesOf([atom]), pattern, { distinct: true });
  if (!shacl)
    return body
      .filter(mayMatch)
      .map(alike)
      .map((atom) => select(variablesOf([atom]), bgp([atom])));
  const [first, ...others] = body;
  if (first && !mayMatch(first)) return [];
  const findsTargets = (part: Pattern): boolean =>
    ["closure", "values"].includes(part.type) && inScope(part).every((name) => (first ?? [shacl.focus]).includes(name));
  const targets = join([
    bgp(body.slice(0, 1)),
    ...(where?.type === "join" ? where.parts : where ? [where] : []).filter(findsTargets),
  ]);
  const values = others
    .filter(([predicate, subject]) => subject === shacl.focus && first?.includes(subject) && !isVariable(predicate))
    .map(([predicate, subject]): Triple => [predicate, subject, "?_value"])
    .filter(mayMatch);
  return [matches(targets, inScope(targets)), ...values.map((atom) => matches(join([targets, bgp([atom])]), atom))];
}

const alike = ([predicate, , object, ...more]: Triple): Triple => [
  isVariable(predicate) ? "?p" : predicate,
  "?s",
  predicate === RDF_TYPE && isIri(object) ? object : "?o",
  ...more.map((_, at) => `?o${at}`),
];
