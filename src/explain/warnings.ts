import type { Basic } from "../reasoner/hierarchy/basic.ts";
import type { Hierarchy } from "../reasoner/hierarchy/hierarchy.ts";
import type { Reach } from "../reasoner/hierarchy/undecided.ts";

/** What the classes and properties of the data show, before any reasoning. */
export function warningsOn(basics: readonly Basic[], hierarchy: Hierarchy, reach: Reach): string[] {
  const warnings: string[] = [];
  if (basics.length === 0) warnings.push("The data has no facts.");
  if (hierarchy.axioms.length === 0) warnings.push("The ontology has no axioms.");
  else if (basics.length > 0 && reach.axioms.length === 0) {
    warnings.push("No axiom bears on the data's classes and properties. Do both use the same namespaces?");
  }
  return warnings;
}
