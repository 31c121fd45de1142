import { type Bgp, bgp, type Pattern } from "../../logic/algebra.ts";
import type { Triple } from "../../logic/atom.ts";
import type { Constraint } from "../../logic/constraint.ts";
import { lookUp } from "../../logic/lists.ts";
import { Problem } from "../../logic/problem.ts";
import type { Term } from "../../logic/term.ts";
import { isTagged } from "../../sources/tag-case.ts";
import { triplesRead } from "../../sparql/paths.ts";
import { childrenOf } from "../../sparql/traverse.ts";
import type { Read } from "../federation/catalog.ts";
import type { Federation } from "../federation/federation.ts";
import { DESCRIBED } from "../federation/graphs.ts";
import { LABEL_FACTS } from "../federation/labels.ts";
import { resolveService } from "../federation/services.ts";
import type { Task, Validation } from "../profile/prepare.ts";
import { MAX_FIRINGS } from "../rewrite/chase.ts";
import { type Rewriting, rewrite } from "../rewrite/rewrite.ts";
import { atomsRead, reachedFrom, type Trigger } from "../rewrite/triggers.ts";
import { violating } from "../rewrite/violation-query.ts";
import { admit, admitted, type Site, takesAnything, takesQueries } from "./shapes.ts";

const violations = new WeakMap<Constraint, Pattern>();

export const violationsOf = (constraint: Constraint): Pattern =>
  lookUp(violations, constraint, () => violating(constraint));

/** Rewrites a pattern with the constraints that the strategy puts into queries and that the source can decide alone. */
export function integrate(
  pattern: Bgp,
  site: Site & { nested?: boolean },
  task: Validation,
  federation: Federation,
): Rewriting {
  const { strategy } = task;
  const { endpoint } = site;
  // If checks remain anyway, a source only loses time on trying hundreds of constraints on every row.
  const isHopeless =
    strategy === "auto" && pattern.triples.some((triple) => task.triggers.firedBy(triple).length > MAX_FIRINGS);
  const integrates = (trigger: Trigger): boolean =>
    inlines(task) &&
    !isHopeless &&
    !(strategy === "rewrite" && isEgd(trigger)) &&
    holdsAll(site, atomsRead(trigger), federation) &&
    (takesAnything(endpoint) || !!admitted(violationsOf(trigger.constraint), site, federation));
  // Inside EXISTS a branch's BIND could meet a variable that already has a value.
  const split = strategy === "rewrite" && !site.nested && takesQueries(endpoint);
  return rewrite(pattern, { ...task, integrates, split });
}

export const inlines = ({ strategy }: Validation): boolean => strategy !== "auxiliary" && strategy !== "subtract";

/** Asks the source what `integrate` has to know about the constraints on `triples`. */
export async function prepareIntegration(
  triples: readonly Triple[],
  site: Site,
  task: Validation,
  federation: Federation,
): Promise<void> {
  if (takesQueries(site.endpoint) || !inlines(task)) return;
  const reached = reachedFrom(triples, task.triggers, task.cascade).slice(0, MAX_FIRINGS);
  const own = reached.filter((trigger) => holdsAll(site, atomsRead(trigger), federation));
  await Promise.all(own.map(({ constraint }) => admit(violationsOf(constraint), site, federation)));
}

/** The same for a lookup. Undefined if the source is not to be sent the result. */
export async function integrateLookup(
  triples: readonly Triple[],
  site: Site,
  task: Validation,
  federation: Federation,
): Promise<Rewriting | undefined> {
  const { abilities, keepsTagCase } = site.endpoint;
  // A lookup replaces such literals in its triples, and would not in a rewritten pattern.
  if (!inlines(task) || !abilities.filters || (keepsTagCase && triples.flat().some(isTagged))) return undefined;
  await prepareIntegration(triples, site, task, federation);
  const rewriting = integrate(bgp(triples), site, task, federation);
  const pattern = rewriting.branches.length > 0 ? await admit(rewriting.pattern, site, federation) : rewriting.pattern;
  return pattern && { ...rewriting, pattern };
}

/** Whether the source sees every fact that matches the triples. */
export function holdsAll({ endpoint, graph }: Site, triples: readonly Triple[], federation: Federation): boolean {
  return triples.every(
    (triple) =>
      isOnlyRemote({ triple, graph }, federation) &&
      federation.catalog.holders({ triple, graph }).every((holder) => holder === endpoint) &&
      !federation.blankNodes.inSnapshot(endpoint, { triple, graph }),
  );
}

/** Neither a rule nor a file adds to what the endpoints hold for it. */
export const isOnlyRemote = (read: Read, { rules, files }: Federation): boolean =>
  !rules.derives(read.triple) && files.every((file) => file.estimate(read) === 0);

const isEgd = ({ constraint }: Trigger): boolean => constraint.heads.some((head) => head.equalities.length > 0);

/** The patterns whose matches are facts of F. Refuses any SERVICE that would let unvalidated facts in. */
export function readsOf(pattern: Pattern, graph: Term | undefined, task: Validation, federation: Federation): Read[] {
  const within = (inner: Term | undefined): Read[] =>
    childrenOf(pattern).flatMap((child) => readsOf(child, inner, task, federation));
  if (pattern.type === "graph") return within(pattern.name);
  if (pattern.type !== "service")
    return [...triplesRead(pattern).map((triple) => ({ triple, graph })), ...within(graph)];
  const { kind } = resolveService(pattern, federation);
  const reads = within(undefined);
  if (kind === "source") return reads;
  if (kind !== "vendor") return kind === "labels" ? LABEL_FACTS.map((triple) => ({ triple, graph })) : [];
  const [firing] = reads.flatMap(({ triple }) => task.triggers.firedBy(triple));
  if (!firing) return [];
  const cause = `the constraint "${firing.trigger.constraint.id}" bears on a pattern that only the vendor can read`;
  throw new Problem("unsupported", `SERVICE ${pattern.name} is refused: ${cause}.`);
}

export function readsOfQuery(task: Task, federation: Federation): Read[] {
  const { select, form } = task.query;
  const described = form.type === "describe" ? [{ triple: DESCRIBED, graph: undefined }] : [];
  return [...readsOf(select, undefined, task, federation), ...described];
}

/** The patterns that checking `reads` may look up, nearest first. */
export function readsOfChecks(reads: readonly Read[], { triggers, cascade }: Validation): Read[] {
  return [undefined, "?g"].flatMap((graph) => {
    const patterns = reads.filter((read) => !read.graph === !graph).map(({ triple }) => triple);
    return reachedFrom(patterns, triggers, cascade)
      .flatMap(atomsRead)
      .map((triple) => ({ triple, graph }));
  });
}
