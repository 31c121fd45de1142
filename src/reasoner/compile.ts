import type { Inclusion } from "../formats/owl/inclusions.ts";
import type { Axiom } from "../formats/owl/syntax.ts";
import { absorb } from "./absorb.ts";
import { type Assertion, assertionOf } from "./assertions.ts";
import { not } from "./concepts.ts";
import type { Subsumption } from "./definitions.ts";
import { inclusionsAt } from "./inclusions.ts";
import { given } from "./reasons.ts";
import { Rules } from "./rules.ts";
import { isBuiltIn, Translation } from "./translate.ts";

export interface Unused {
  readonly axiom: Axiom;
  readonly used: "no" | "partly";
  /** The same for all axioms of one kind. */
  readonly reason: string;
}

interface Compiled {
  readonly rules: Rules;
  /** What the ontology itself says of individuals. */
  readonly assertions: readonly Assertion[];
  readonly unused: readonly Unused[];
}

export function compile(axioms: readonly Axiom[]): Compiled {
  const rules = new Rules();
  const omitted = new Map<Axiom, string>();
  const used = new Set<Axiom>();
  const translation = (axiom: Axiom): Translation =>
    new Translation(rules.concepts, rules.roles, (what) => omitted.set(axiom, what));
  const inclusions = axioms.flatMap((axiom, place) =>
    axiom.type === "assertion" ? [] : inclusionsAt(axiom, place).map((inclusion) => ({ axiom, inclusion })),
  );

  // Roles come first, since only simple ones may be counted.
  for (const { axiom, inclusion } of inclusions) {
    if (inclusion.type === "concept") continue;
    const refused = addRoleInclusion(inclusion, axiom, rules);
    if (refused) omitted.set(axiom, refused);
    else used.add(axiom);
  }

  const subsumptions: Subsumption[] = [];
  for (const { axiom, inclusion } of inclusions) {
    if (inclusion.type !== "concept") continue;
    const sub = not(translation(axiom).of(inclusion.sub, false));
    const sup = translation(axiom).of(inclusion.sup, true);
    if (sub.type === "nothing" || sup.type === "thing" || sub === sup) continue;
    subsumptions.push({ sub, sup, reason: given(axiom) });
    used.add(axiom);
  }

  const assertions: Assertion[] = [];
  const stated = axioms.filter((axiom) => axiom.type === "assertion");
  for (const axiom of stated) {
    if (!axiom.expression) continue;
    const concept = translation(axiom).of(axiom.expression, true);
    assertions.push({ type: "member", terms: [axiom.fact[1]], premise: axiom, concept });
    if (concept.type !== "thing") used.add(axiom);
  }
  for (const axiom of stated) {
    const assertion = !axiom.expression && assertionOf(axiom.fact, axiom, rules);
    if (axiom.members) assertions.push({ type: "different", terms: axiom.members, premise: axiom });
    else if (assertion) assertions.push(assertion);
  }
  absorb(subsumptions, rules);

  const unused = [...omitted].map(
    ([axiom, what]): Unused => ({ axiom, used: used.has(axiom) ? "partly" : "no", reason: `${what} is not supported` }),
  );
  return { rules, assertions, unused };
}

/** Returns what keeps it out of SHIN, if anything does. */
function addRoleInclusion(
  inclusion: Exclude<Inclusion, { type: "concept" }>,
  axiom: Axiom,
  { roles }: Rules,
): string | undefined {
  if (inclusion.type === "unreadable") return inclusion.why;
  if (inclusion.type === "disjointRoles") return "a disjoint or asymmetric property";
  if ([...inclusion.chain, inclusion.sup].some(isBuiltIn)) return "an axiom on a built-in property";
  const sup = roles.idOf(inclusion.sup);
  const [first, ...rest] = inclusion.chain.map((role) => roles.idOf(role));
  if (first !== undefined && rest.length === 0) roles.include(first, sup, given(axiom));
  else if (first === sup && rest.length === 1 && rest[0] === sup) roles.makeTransitive(sup, given(axiom));
  else return "a property chain";
  return undefined;
}
