import type { Axiom } from "../formats/owl/syntax.ts";
import type { Triple } from "../logic/atom.ts";
import { FactStore } from "../logic/fact-store.ts";
import { isLiteral, RDF_TYPE, type Term } from "../logic/term.ts";
import { SAME_AS } from "../reasoner/assertions.ts";
import { type Justifications, Justifier } from "../reasoner/hierarchy/justify.ts";
import { LocalTypes } from "../reasoner/hierarchy/local-types.ts";
import { findUndecided } from "../reasoner/hierarchy/undecided.ts";
import { allJustifications, axiomsAgainst } from "../reasoner/justify.ts";
import { Steps } from "../reasoner/steps.ts";
import type { Inquiry } from "./inquiry.ts";

/** What some facts are: a conflict with its explanations, more than a conflict, or none. */
export type Verdict = Justifications | "more" | "none";

/** Judges the few facts of one instance. */
export class Judge {
  private readonly justifier: Justifier;
  /** Of its own, so that what was found can still be told when the search has used up the steps. */
  private readonly steps: Steps;

  constructor(private readonly inquiry: Inquiry) {
    this.justifier = new Justifier(inquiry.hierarchy, inquiry.options.maxExplanations);
    this.steps = new Steps(inquiry.options.maxSteps);
  }

  verdict(numbers: readonly number[]): Verdict {
    const { inquiry } = this;
    const facts = numbers.map((fact) => inquiry.data.store.triple(fact));
    const byTableau = (steps: Steps): Verdict => {
      const isInconsistent = (part: readonly Triple[]): boolean => inquiry.reasoner.refute(part, steps) !== undefined;
      if (!isInconsistent(facts)) return "none";
      return hasPart(facts, isInconsistent) ? "more" : this.explanations(facts, steps);
    };
    const isUndecided = numbers.some((fact) => inquiry.undecided.facts[fact]);
    const verdict = isUndecided && inquiry.within(this.steps.share(1 / 4), "judging every pattern", byTableau);
    return verdict || this.byHierarchy(facts);
  }

  private byHierarchy(facts: readonly Triple[]): Verdict {
    const justifications = this.justifier.justify(facts);
    if (justifications.ways.length === 0) return "none";
    return hasPart(facts, (part) => this.justifier.justify(part).ways.length > 0) ? "more" : justifications;
  }

  private explanations(facts: readonly Triple[], steps: Steps): Justifications {
    const { reasoner, options, hierarchy, reach, named } = this.inquiry;
    // The hierarchy lists dozens of explanations at once, and it may well decide these facts without their neighbours.
    const merged = named.size > 0 ? facts : withoutSameAs(facts);
    const own = findUndecided(new LocalTypes(new FactStore(merged)), hierarchy, reach.remainders);
    if (own.facts.length === 0) return this.justifier.justify(merged);

    const first = axiomsAgainst(reasoner, facts, steps);
    const { justifications, complete } = allJustifications(reasoner, facts, steps.share(1 / 16));
    const ways: (readonly Axiom[])[] = justifications.map(({ axioms }) => axioms).sort((a, b) => a.length - b.length);
    const all = complete && ways.length <= options.maxExplanations;
    return { ways: ways.length > 0 ? ways.slice(0, options.maxExplanations) : [first], all };
  }
}

const hasPart = (facts: readonly Triple[], passes: (part: readonly Triple[]) => boolean): boolean =>
  facts.length > 1 && facts.some((_, index) => passes(facts.toSpliced(index, 1)));

function withoutSameAs(facts: readonly Triple[]): readonly Triple[] {
  let merged = facts;
  for (let equality = merged.find(isEquality); equality; equality = merged.find(isEquality)) {
    const [, kept, replaced] = equality;
    const rename = (term: Term): Term => (term === replaced ? kept : term);
    merged = merged
      .filter((fact) => fact !== equality)
      .map(([predicate, subject, object]) => [
        predicate,
        rename(subject),
        predicate === RDF_TYPE ? object : rename(object),
      ]);
  }
  return merged;
}

const isEquality = ([predicate, , object]: Triple): boolean => predicate === SAME_AS && !isLiteral(object);
