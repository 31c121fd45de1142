import type { Axiom } from "../formats/owl/syntax.ts";
import type { Triple } from "../logic/atom.ts";
import { append } from "../logic/lists.ts";
import { isLiteral, type Term } from "../logic/term.ts";
import { type Assertion, assertionOf } from "./assertions.ts";
import { compile, type Unused } from "./compile.ts";
import { premisesOf } from "./reasons.ts";
import type { Rules } from "./rules.ts";
import type { Steps } from "./steps.ts";
import type { Node } from "./tableau/node.ts";
import { Tableau } from "./tableau/tableau.ts";
import { countValues, overlap } from "./values.ts";

/** Reading the proofs of one run must not take much longer than the run. */
const PROOF_STEPS_PER_ASSERTION = 20;

/** Facts, by their index, and axioms that contradict each other. */
export interface Contradiction {
  readonly facts: readonly number[];
  readonly axioms: readonly Axiom[];
}

/** Decides whether facts are consistent with a SHIN ontology, under OWL 2's direct semantics. */
export class Reasoner {
  readonly rules: Rules;
  /** What lies outside SHIN. `moduleOf` tells which of it can matter to some facts. */
  readonly unused: readonly Unused[];
  /** Why a "consistent" so far may be wrong, besides the unused axioms. */
  readonly doubts = new Set<string>();
  private readonly assertions: readonly Assertion[];
  private readonly byIndividual = new Map<Term, Assertion[]>();
  private isCoherent = false;

  constructor(readonly axioms: readonly Axiom[]) {
    ({ rules: this.rules, unused: this.unused, assertions: this.assertions } = compile(axioms));
    for (const assertion of this.assertions) {
      for (const term of assertion.terms) if (!isLiteral(term)) append(this.byIndividual, term, assertion);
    }
  }

  /**
   * The facts and axioms that a refutation used, which may be more than it needs, or undefined if there is a model.
   * It has no facts if the ontology is inconsistent by itself. Throws `OutOfSteps`.
   */
  refute(facts: readonly Triple[], steps: Steps): Contradiction | undefined {
    return this.refutations(facts, steps, 1)[0];
  }

  /** As many as one run comes across, up to `wanted`. None if there is a model. */
  refutations(facts: readonly Triple[], steps: Steps, wanted: number): Contradiction[] {
    const own = this.isCoherent ? [] : this.run(this.assertions, steps, 1);
    if (own.length > 0) return own;
    this.isCoherent = true;
    steps.spend(facts.length);
    return facts.length > 0 ? this.run(this.assertionsOf(facts), steps, wanted) : [];
  }

  /** What the facts say, and what the ontology says of the individuals that they are connected to. */
  assertionsOf(facts: readonly Triple[]): Assertion[] {
    const assertions = new Set(facts.flatMap((fact, index) => assertionOf(fact, index, this.rules) ?? []));
    const reached = new Set<Term>();
    for (const { terms } of this.byIndividual.size > 0 ? assertions : []) {
      for (const term of terms) {
        if (!reached.has(term)) for (const assertion of this.byIndividual.get(term) ?? []) assertions.add(assertion);
        reached.add(term);
      }
    }
    return [...assertions];
  }

  /** Whether the ontology speaks of an individual, so that no other can stand in for it. */
  knows(individual: Term): boolean {
    return this.byIndividual.has(individual);
  }

  private run(assertions: readonly Assertion[], steps: Steps, wanted: number): Contradiction[] {
    const tableau = new Tableau(this.rules, steps, wanted);
    const reasons = tableau.refute(assertions);
    for (const node of reasons.length > 0 ? [] : tableau.graph.nodes) {
      if (!node.gone && node.values.length > 0) this.doubtValues(node);
    }
    const found: Contradiction[] = [];
    let effort = PROOF_STEPS_PER_ASSERTION * assertions.length;
    for (const reason of new Set(reasons)) {
      const { premises, size } = premisesOf(reason);
      steps.spend(size >> 1);
      found.push({
        facts: premises.filter((premise) => typeof premise === "number").sort((a, b) => a - b),
        axioms: premises.filter((premise) => typeof premise !== "number"),
      });
      effort -= size;
      if (effort < 0) break;
    }
    return found;
  }

  private doubtValues(node: Node): void {
    const all = node.values.map(({ values }) => values);
    if (all.some((a) => all.some((b) => overlap(a, b) === undefined))) {
      this.doubts.add("some literals cannot be compared: they are ill-formed or of an unknown datatype, or say 24:00");
    }
    const rivals = [...node.groups.keys()].reduce((sum, { size }) => sum + size - 1, 0);
    if (all.every(({ key }) => key === undefined) && countValues(all) <= rivals) {
      this.doubts.add("a cardinality may ask for more values than a datatype has");
    }
  }
}
