import { writeDlgpTerm } from "../formats/dlgp/write.ts";
import { listed } from "../formats/words.ts";
import { groupBy } from "../logic/lists.ts";
import { isVariable, type Term } from "../logic/term.ts";
import { type Basic, BOTTOM, basicsOf, roleOf } from "../reasoner/hierarchy/basic.ts";
import { Hierarchy, type Side } from "../reasoner/hierarchy/hierarchy.ts";
import type { Prefixes } from "./ontology.ts";
import type { Pattern } from "./patterns.ts";
import { writeFact } from "./query.ts";

/** Says why a pattern is a contradiction, by its shortest explanation. */
export function sentenceOf({ facts, ways: [axioms = []], literals }: Pattern, prefixes: Prefixes): string {
  const name = (term: Term): string => (isVariable(term) ? term : writeDlgpTerm(term, prefixes));
  function phrase(basic: Basic): string {
    const role = roleOf(basic);
    return role ? `the ${role.inverse ? "object" : "subject"} of ${name(role.property)}` : `a ${name(basic)}`;
  }
  const because = (stated: Basic, { basic }: Side): string =>
    stated === basic ? phrase(basic) : `${phrase(basic)} (as ${phrase(stated)})`;

  const hierarchy = new Hierarchy(axioms);
  for (const [individual, said] of groupBy(facts.flatMap(basicsOf), ([term]) => term)) {
    const [pair] = hierarchy.clashes(said.map(([, basic]) => basic));
    for (const left of pair ? hierarchy.sidesOf(pair[0]) : []) {
      const right = hierarchy
        .sidesOf(pair?.[1] as Basic)
        .find(({ of, index }) => of === left.of && index !== left.index);
      if (!pair || !right) continue;
      if (left.basic === BOTTOM) return `Nothing can be ${phrase(pair[0])}.`;
      if (pair[0] !== pair[1]) {
        return `${name(individual)} is ${because(pair[0], left)} and ${because(pair[1], right)}, but nothing can be both.`;
      }
      return `Nothing can be ${phrase(pair[0])}: it would be both ${phrase(left.basic)} and ${phrase(right.basic)}.`;
    }
  }

  const written = listed(facts.map((fact) => `“${writeFact(fact, prefixes)}”`));
  const values = (literals?.variables ?? []).map(({ variable, datatype }) => `${variable} is of ${name(datatype)}`);
  const where =
    values.length > 0 ? ` for ${facts.length > 1 ? "these values" : "this value"}, where ${listed(values)}` : "";
  return `The ontology does not allow ${written}${facts.length > 1 ? " together" : ""}${where}.`;
}
