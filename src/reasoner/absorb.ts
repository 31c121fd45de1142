import { type Nnf, not, partsOf } from "./concepts.ts";
import { definitionsIn, type Subsumption } from "./definitions.ts";
import { ALWAYS } from "./reasons.ts";
import { inverse } from "./roles.ts";
import type { Rules } from "./rules.ts";

/**
 * Turns subsumptions into rules. Left as they are, each would be a union to guess at on every individual; absorbed,
 * those of Horn ontologies need no guess at all (Hudek and Weddell, "Binary absorption in tableaux-based reasoning").
 */
export function absorb(subsumptions: readonly Subsumption[], rules: Rules): void {
  const absorption = new Absorption(rules);
  const unfolded = absorption.unfoldDefinitions(subsumptions);
  for (const subsumption of subsumptions) {
    if (unfolded.has(subsumption)) continue;
    for (const sub of partsOf(subsumption.sub, "or")) {
      for (const sup of partsOf(subsumption.sup, "and")) absorption.add({ ...subsumption, sub, sup });
    }
  }
}

class Absorption {
  /** Atoms that hold by their definition, whether or not a label has them. They can trigger nothing. */
  private readonly defined = new Set<Nnf>();
  private readonly triggers = new Map<Nnf, Nnf>();

  constructor(private readonly rules: Rules) {}

  /** Lazy unfolding: where no rule could detect one side of `A ≡ C`, the rules `A → C` and `¬A → ¬C` do for both. */
  unfoldDefinitions(subsumptions: readonly Subsumption[]): Set<Subsumption> {
    const { rules } = this;
    const unfolded = new Set<Subsumption>();
    for (const { atom, forth, back } of definitionsIn(subsumptions, rules)) {
      if (this.isDetectable(forth.sub) && this.isDetectable(forth.sup)) continue;
      this.defined.add(atom);
      rules.add(forth.sub, { concept: forth.sup, reason: forth.reason });
      rules.add(not(forth.sub), { concept: not(forth.sup), reason: back.reason });
      if (atom.type === "some") rules.addDomain(atom.role, { concept: atom, reason: ALWAYS });
      unfolded.add(forth).add(back);
    }
    return unfolded;
  }

  add({ sub, sup, reason }: Subsumption): void {
    const { rules } = this;
    const cases = [...partsOf(not(sub), "or"), ...partsOf(sup, "or")].filter(({ type }) => type !== "nothing");
    const conditions = cases.map(not).filter((each) => this.isDetectable(each));
    if (conditions.length > 1 && conditions.length === cases.length) conditions.pop();
    const concept = rules.concepts.or(cases.filter((each) => !conditions.includes(not(each))));
    if (concept.type === "thing") return;
    const condition = rules.concepts.and(conditions);
    // A restriction holds of all that has no value, so the rest can wait until there is one.
    const guard = cases.find(({ type }) => type === "only" || type === "max");
    if (condition.type === "some" && condition.filler.type === "thing") {
      rules.addDomain(condition.role, { concept, reason });
    } else if (condition.type === "thing" && guard && "role" in guard) rules.addDomain(guard.role, { concept, reason });
    else rules.add(this.triggerOf(condition), { concept, reason });
  }

  /** Whether rules can mark all that is in the concept. */
  private isDetectable(concept: Nnf): boolean {
    if (this.defined.has(concept)) return false;
    if ("parts" in concept) return concept.parts.every((part) => this.isDetectable(part));
    if (concept.type === "some") return this.isDetectable(concept.filler);
    return concept.type === "thing" || concept.type === "name";
  }

  /** The name that marks a detectable concept. */
  private triggerOf(concept: Nnf): Nnf {
    if (!("parts" in concept) && concept.type !== "some") return concept;
    const known = this.triggers.get(concept);
    if (known) return known;
    const { rules } = this;
    const trigger = rules.concepts.name(`trigger ${concept.id}`);
    const marked = { concept: trigger, reason: ALWAYS };
    this.triggers.set(concept, trigger);
    if ("filler" in concept) {
      const backwards = { concept: rules.concepts.only(inverse(concept.role), trigger), reason: ALWAYS };
      if (concept.filler.type === "thing") rules.addDomain(concept.role, marked);
      else rules.add(this.triggerOf(concept.filler), backwards);
    } else if (concept.type === "or") {
      for (const part of concept.parts) rules.add(this.triggerOf(part), marked);
    } else {
      const halves = [0, 1].map((side) => concept.parts.filter((_, index) => index % 2 === side));
      const [a, b] = halves.map((half) => this.triggerOf(rules.concepts.and(half))) as [Nnf, Nnf];
      rules.add(a, { ...marked, provided: b });
      rules.add(b, { ...marked, provided: a });
    }
    return trigger;
  }
}
