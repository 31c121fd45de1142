import type { Triple } from "../../logic/atom.ts";
import type { PastCorrection } from "../correction.ts";
import { patternOf } from "./pattern.ts";

/**
 * Two values of a functional property, or two holders of a unique one, violate their constraint in either order. A
 * file gives one order, and rules that lean on it would learn how the file was made. So each gets its mirror image.
 */
export function inBothOrders(corrections: readonly PastCorrection[]): readonly PastCorrection[] {
  const violations = corrections.map(({ violation }) => violation.facts);
  if (violations[0]?.length !== 2) return corrections;
  const shapeOf = (all: readonly (readonly Triple[])[]): string => patternOf(all).atoms.join(" ");
  if (shapeOf(violations) !== shapeOf(violations.map((facts) => facts.toReversed()))) return corrections;

  const keyOf = ({ violation, edit, revision }: PastCorrection): string =>
    JSON.stringify([violation.facts, edit.add, edit.delete, revision]);
  const given = new Set(corrections.map(keyOf));
  return corrections.flatMap((correction) => {
    const { violation } = correction;
    const about: typeof violation.about = (subject) => violation.about(subject);
    const mirror = { ...correction, violation: { ...violation, about, facts: violation.facts.toReversed() } };
    return given.has(keyOf(mirror)) ? [correction] : [correction, mirror];
  });
}
