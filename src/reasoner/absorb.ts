import { groupBy } from "../logic/lists.ts";
import { type Nnf, not, partsOf } from "./concepts.ts";
import { ALWAYS, type Reason } from "./reasons.ts";
import { inverse } from "./roles.ts";
import type { Rules } from "./rules.ts";

export interface Subsumption {
  readonly sub: Nnf;
  readonly sup: Nnf;
  readonly reason: Reason;
}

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
  /** Names that hold by their definition, whether or not a label has them. They can trigger nothing. */
  private readonly defined = new Set<Nnf>();
  private readonly triggers = new Map<Nnf, Nnf>();

  constructor(private readonly rules: Rules) {}

  /** Lazy unfolding: for a sole, acyclic `A ≡ C` where no rule could detect C, `¬A → ¬C` stands for `C ⊑ A`. */
  unfoldDefinitions(subsumptions: readonly Subsumption[]): Set<Subsumption> {
    const bySub = groupBy(subsumptions, ({ sub }) => sub);
    const candidates = new Map<Nnf, { forth: Subsumption; back: Subsumption; waiting: Set<Nnf> }>();
    for (const [name, [forth, other]] of bySub) {
      if (name.type !== "name" || !forth || other) continue;
      const back = bySub.get(forth.sup)?.find(({ sup }) => sup === name);
      if (back) candidates.set(name, { forth, back, waiting: new Set() });
    }
    const uses = [...candidates].flatMap(([user, { forth, waiting }]) => {
      for (const name of namesIn(forth.sup)) if (candidates.has(name)) waiting.add(name);
      return [...waiting].map((name) => ({ name, user }));
    });
    const users = groupBy(uses, ({ name }) => name);
    const unfolded = new Set<Subsumption>();
    const ready = [...candidates.values()].filter(({ waiting }) => waiting.size === 0);
    for (const { forth, back } of ready) {
      if (!this.isDetectable(forth.sup)) {
        this.defined.add(forth.sub);
        this.rules.add(forth.sub, { concept: forth.sup, reason: forth.reason });
        this.rules.add(not(forth.sub), { concept: not(forth.sup), reason: back.reason });
        unfolded.add(forth).add(back);
      }
      for (const { user } of users.get(forth.sub) ?? []) {
        const next = candidates.get(user);
        if (next?.waiting.delete(forth.sub) && next.waiting.size === 0) ready.push(next);
      }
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
    if ("parts" in concept) return concept.parts.every((part) => this.isDetectable(part));
    if (concept.type === "some") return this.isDetectable(concept.filler);
    return concept.type === "thing" || (concept.type === "name" && !this.defined.has(concept));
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

function namesIn(concept: Nnf): Nnf[] {
  if ("parts" in concept) return concept.parts.flatMap(namesIn);
  if ("filler" in concept) return namesIn(concept.filler);
  return [concept.type === "notName" ? not(concept) : concept];
}
