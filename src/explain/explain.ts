import type { Axiom } from "../formats/owl/syntax.ts";
import type { FactStore } from "../logic/fact-store.ts";
import { TOP } from "../reasoner/hierarchy/basic.ts";
import { Justifier } from "../reasoner/hierarchy/justify.ts";
import { LocalTypes } from "../reasoner/hierarchy/local-types.ts";
import { justify } from "../reasoner/justify.ts";
import { type Gaps, gapsOf } from "./gaps.ts";
import { Inquiry, type Options } from "./inquiry.ts";
import { findLinked } from "./linked.ts";
import type { Ontology } from "./ontology.ts";
import { type Pattern, patternsOf } from "./patterns.ts";
import { realise } from "./realise.ts";
import { findStars } from "./stars.ts";
import { Tally } from "./tally.ts";
import { warningsOn } from "./warnings.ts";

export interface Findings extends Gaps {
  readonly patterns: readonly Pattern[];
  readonly inconsistentOntology: readonly Axiom[] | undefined;
  readonly facts: number | null;
  readonly warnings: readonly string[];
}

/** Algorithm 1 of Tran et al., "Fast Computation of Explanations for Inconsistency in Large-Scale Knowledge Graphs". */
export function explain(store: FactStore, ontology: Ontology, options: Options): Findings {
  options.progress?.("Finding local types");
  const inquiry = new Inquiry(new LocalTypes(store), ontology, options);
  const tally = new Tally(inquiry);
  const inconsistentOntology = ownContradiction(inquiry);
  if (!inconsistentOntology) {
    const types = inquiry.data.group(inquiry.isRelevant);
    const stars = findStars(types, inquiry);
    realise(types, stars, tally, inquiry);
    findLinked(tally, inquiry);
  }
  return {
    patterns: patternsOf(tally, store, options.examples),
    inconsistentOntology,
    facts: store.size,
    warnings: warningsOn(inquiry.data.basics, inquiry.hierarchy, inquiry.reach),
    ...gapsOf(inquiry),
  };
}

export function ownContradiction(inquiry: Inquiry): readonly Axiom[] | undefined {
  const { hierarchy, remainders, steps } = inquiry;
  if (!hierarchy.isSatisfiable(TOP)) return new Justifier(hierarchy).justify([]).ways[0];
  if (remainders.length === 0) return undefined;
  return inquiry.within(steps.share(1 / 2), "checking the ontology", (share) => justify(inquiry.reasoner, [], share))
    ?.axioms;
}
