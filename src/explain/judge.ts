import type { Axiom } from "../formats/owl/syntax.ts";
import type { Triple } from "../logic/atom.ts";
import { type Justifications, Justifier } from "../reasoner/hierarchy/justify.ts";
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
    const { reasoner, options } = this.inquiry;
    const first = axiomsAgainst(reasoner, facts, steps);
    const { justifications, complete } = allJustifications(reasoner, facts, steps.share(1 / 16));
    const ways: (readonly Axiom[])[] = justifications.map(({ axioms }) => axioms).sort((a, b) => a.length - b.length);
    const all = complete && ways.length <= options.maxExplanations;
    return { ways: ways.length > 0 ? ways.slice(0, options.maxExplanations) : [first], all };
  }
}

const hasPart = (facts: readonly Triple[], passes: (part: readonly Triple[]) => boolean): boolean =>
  facts.length > 1 && facts.some((_, index) => passes(facts.toSpliced(index, 1)));
