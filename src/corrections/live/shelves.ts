import { isVariable, type Term } from "../../logic/term.ts";
import { contextTerms, type ViolationInContext } from "../correction.ts";
import { groupsOf } from "../groups.ts";
import { type CorrectionRule, hasEdit } from "../rule.ts";

// A shelf holds the rules of one group that need one term. Its number is stored, so these functions must not change.
// Two shelves may share a number, which only brings rules that then do not apply.

const SHELVES_PER_GROUP = 2 ** 26;
const NO_TERM = "";

/** FNV-1a, folded to 26 bits. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  return ((value >>> 26) ^ value) & (SHELVES_PER_GROUP - 1);
}

/** The numbers of a group's shelves are from the first up to, but not including, the second. */
export function shelvesOfGroup(group: string): [from: number, to: number] {
  const from = hash(group) * SHELVES_PER_GROUP;
  return [from, from + SHELVES_PER_GROUP];
}

/** A term without which the rule cannot apply. The later values are the rarer: the first may be the constraint's own. */
function neededTerm(rule: CorrectionRule): Term {
  const { violation, context } = rule;
  const values = (atoms: typeof context): Term[] => atoms.flatMap((atom) => atom.slice(1));
  const terms = [...context.map(([predicate]) => predicate), ...values(violation), ...values(context)];
  return (hasEdit(rule) && terms.findLast((term) => !isVariable(term))) || NO_TERM;
}

export const shelfOf = (rule: CorrectionRule): number => shelvesOfGroup(rule.group)[0] + hash(neededTerm(rule));

/** Every rule that can apply to the violation is on one of these. */
export function shelvesFor(violation: ViolationInContext): number[] {
  const facts = [...violation.facts, ...contextTerms(violation.facts).flatMap((term) => violation.about(term))];
  const places = [...new Set([NO_TERM, ...facts.flat()])].map(hash);
  return groupsOf(violation).flatMap((group) => {
    const [from] = shelvesOfGroup(group);
    return places.map((place) => from + place);
  });
}
