import { gapsOf, reasonsOf } from "../explain/gaps.ts";
import type { Inquiry } from "../explain/inquiry.ts";
import { listUnused } from "../explain/ontology.ts";
import { warningsOn } from "../explain/warnings.ts";
import type { Axiom } from "../formats/owl/syntax.ts";
import type { UnusedAxiom } from "../formats/owl/unused.ts";
import { describeAxiom } from "../formats/owl/write.ts";
import { inRdfOrder } from "../logic/atom.ts";
import { groupBy } from "../logic/lists.ts";
import type { Term } from "../logic/term.ts";
import { type Cleaning, UNFINISHED } from "./clean.ts";
import type { Removal } from "./log.ts";
import { abstracted } from "./saved-patterns.ts";

const MAX_PATTERNS = 100;

/** What `winnow clean --json` prints. */
export interface CleanReport {
  readonly kept: number;
  readonly removed: number;
  /** Of the kept facts. Null if that is not certain. */
  readonly consistent: true | null;
  /** Whether each removed fact is known to be in conflict with the kept ones. */
  readonly maximal: boolean;
  readonly complete: boolean;
  readonly reasons: readonly string[];
  readonly putBack: number;
  readonly extraRemovalsAtMost: number;
  /** The most frequent. Facts are subject, predicate and object. */
  readonly patterns: readonly { count: number; remove: Term[]; keep: Term[][]; axioms: readonly string[] }[];
  readonly unusedAxioms: readonly UnusedAxiom[];
  readonly warnings: readonly string[];
}

export function reportOf(cleaning: Cleaning, removals: readonly Removal[], inquiry: Inquiry): CleanReport {
  const { data, ontology } = inquiry;
  const describe = (axiom: Axiom): string => describeAxiom(axiom, ontology.prefixes);
  const reasons = reasonsOf(gapsOf(inquiry), describe);
  const maximal = !inquiry.unfinished.has(UNFINISHED.maximal);
  return {
    kept: data.store.size - removals.length,
    removed: removals.length,
    consistent: reasons.length === (maximal ? 0 : 1) || null,
    maximal,
    complete: reasons.length === 0,
    reasons,
    putBack: cleaning.putBack,
    extraRemovalsAtMost: cleaning.extraRemovalsAtMost,
    patterns: patternsOf(removals),
    unusedAxioms: listUnused(ontology),
    warnings: warningsOn(data.basics, inquiry.hierarchy, inquiry.reach),
  };
}

function patternsOf(removals: readonly Removal[]): CleanReport["patterns"] {
  // Removals of one shape share their list of axioms.
  const patterns = [...groupBy(removals, ({ axioms }) => axioms)].map(([axioms, members]) => {
    const { fact, rivals } = members[0] as Removal;
    const { remove, keep } = abstracted(fact, rivals);
    return { count: members.length, remove: inRdfOrder(remove), keep: keep.map(inRdfOrder), axioms };
  });
  return [...groupBy(patterns, ({ remove, keep }) => JSON.stringify([remove, keep])).values()]
    .flatMap((same) =>
      same.slice(0, 1).map((it) => ({ ...it, count: same.reduce((sum, { count }) => sum + count, 0) })),
    )
    .sort((a, b) => b.count - a.count)
    .slice(0, MAX_PATTERNS);
}
