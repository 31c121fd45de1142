/** Why an axiom of an ontology is not used, or not in full. Each follows "as". */
export const REASONS = {
  fact: "facts come from the sources",
  constraint: "disjointness, cardinalities and the like only forbid facts, which is for constraints and /explanations",
  datatype: "a datatype is no class",
  choice: "a union or an enumeration on the right implies no single fact",
  left: "only classes, intersections, unions, someValuesFrom and hasValue can be recognised on the left",
  everything: "nothing is derived of everything",
  self: "owl:hasSelf and reflexivity are not supported",
  large: "there are too many ways to meet the left side",
  unnamed: "a value that must exist gives classes to named individuals, but is not itself added",
  endless: "values that must exist are not followed around a cycle of nested restrictions",
  throughUnnamed: "chains and hasValue are not applied to values that must exist but have no name",
} as const;
