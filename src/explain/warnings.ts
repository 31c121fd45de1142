import { owl, rdfs } from "../formats/owl/vocabulary.ts";
import type { Basic } from "../reasoner/hierarchy/basic.ts";
import type { Hierarchy } from "../reasoner/hierarchy/hierarchy.ts";
import type { Reach } from "../reasoner/hierarchy/undecided.ts";

export interface Remarks {
  readonly warnings: readonly string[];
  /** The data says something of its individuals that is read only in an ontology. */
  readonly hasUnread: boolean;
}

const SCHEMA = [rdfs("subClassOf"), rdfs("subPropertyOf"), rdfs("domain"), rdfs("range"), owl("disjointWith")];
const UNREAD = [owl("AllDifferent"), owl("NegativePropertyAssertion")];

/** What the classes and properties of the data show, before any reasoning. */
export function remarksOn(basics: readonly Basic[], hierarchy: Hierarchy, reach: Reach): Remarks {
  const warnings: string[] = [];
  if (basics.length === 0) warnings.push("The data has no facts.");
  if (hierarchy.axioms.length === 0) warnings.push("The ontology has no axioms.");
  else if (basics.length > 0 && reach.axioms.length === 0) {
    warnings.push("No axiom bears on the data's classes and properties. Do both use the same namespaces?");
  }
  if (SCHEMA.some((property) => basics.includes(`+${property}`))) {
    warnings.push("The data has axioms of its own. Only those of the ontology are used.");
  }
  return { warnings, hasUnread: basics.some((basic) => basic[0] === "_" || UNREAD.includes(basic)) };
}
