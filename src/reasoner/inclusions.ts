import { type Inclusion, inclusionsOf, MAX_DISJOINT } from "../formats/owl/inclusions.ts";
import type { Axiom, Concept } from "../formats/owl/syntax.ts";

/**
 * The inclusions of the axiom at `place` in its ontology. Classes that are too many to be disjoint in pairs are
 * numbered instead: each implies the binary digits of its number, which are new classes, so any two differ in one.
 */
export function inclusionsAt(axiom: Exclude<Axiom, { type: "assertion" }>, place: number): Inclusion[] {
  const inclusions = inclusionsOf(axiom);
  if (axiom.type !== "disjointWith" && axiom.type !== "disjointUnionOf") return inclusions;
  const members = axiom.classes.slice(axiom.type === "disjointWith" ? 0 : 1);
  if (members.length <= MAX_DISJOINT) return inclusions;
  const digits = Array.from(
    { length: Math.ceil(Math.log2(members.length)) },
    (_, digit): Concept => ({ type: "class", name: `_:digit ${digit} of ${place}` }),
  );
  const numbered = members.map((sub, number): Inclusion => {
    const parts = digits.map((part, digit): Concept => (number & (1 << digit) ? part : { type: "not", part }));
    return { type: "concept", sub, sup: { type: "and", parts } };
  });
  return [...inclusions.filter(({ type }) => type !== "unreadable"), ...numbered];
}
