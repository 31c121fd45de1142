import type { Inquiry } from "../explain/inquiry.ts";
import type { Axiom } from "../formats/owl/syntax.ts";
import { describeAxiom } from "../formats/owl/write.ts";
import type { Triple } from "../logic/atom.ts";
import { shapeOf } from "../reasoner/conflicts/shapes.ts";
import { Justifier } from "../reasoner/hierarchy/justify.ts";
import { minimise } from "../reasoner/hitting-sets.ts";
import { axiomsAgainst, pick, refuter } from "../reasoner/justify.ts";
import { attempt, OutOfSteps, Steps } from "../reasoner/steps.ts";
import type { Cleaning } from "./clean.ts";

/** A removed fact and its justification. Both lists are empty if the steps ran out before there was one. */
export interface Removal {
  readonly number: number;
  readonly fact: Triple;
  /** Kept facts that it is a conflict with. */
  readonly rivals: readonly Triple[];
  readonly axioms: readonly string[];
}

/** Which of the facts are needed, and the axioms that they contradict. */
interface Justified {
  readonly places: readonly number[];
  readonly axioms: readonly string[];
}

/** Finds the axioms once for each shape of conflict. */
export function removalsOf({ removed }: Cleaning, inquiry: Inquiry): Removal[] {
  const { store } = inquiry.data;
  const justifier = new Justifier(inquiry.hierarchy);
  const steps = new Steps(inquiry.options.maxSteps);
  const describe = (axioms: readonly Axiom[] = []): string[] =>
    axioms.map((axiom) => describeAxiom(axiom, inquiry.ontology.prefixes));

  /** The hierarchy's pair may have a fact that the tableau finds inconsistent by itself. */
  function byTableau(facts: readonly Triple[]): Justified {
    const all = [...facts.keys()];
    const places = all.length === 2 ? minimise(all, refuter(inquiry.reasoner, facts, steps)) : all;
    return { places, axioms: describe(axiomsAgainst(inquiry.reasoner, pick(facts, places), steps)) };
  }
  function justify(facts: readonly Triple[], isUndecided: boolean): Justified {
    const found = isUndecided ? attempt(() => byTableau(facts)) : undefined;
    if (found && !(found instanceof OutOfSteps) && found.axioms.length > 0) return found;
    return { places: [...facts.keys()], axioms: describe(justifier.justify(facts).ways[0]) };
  }

  const known = new Map<string, Justified>();
  return [...removed].map(([number, rivals], done) => {
    if (done % 1024 === 0) inquiry.options.progress?.("Justifying removals", done, removed.size);
    if (!rivals) return { number, fact: store.triple(number), rivals: [], axioms: [] };
    const facts = [number, ...rivals].map((fact) => store.triple(fact));
    const isUndecided = [number, ...rivals].some((fact) => inquiry.undecided.facts[fact]);
    const shape = shapeOf(facts, (term) => isUndecided && inquiry.reasoner.knows(term));
    const justified = known.get(shape) ?? justify(facts, isUndecided);
    known.set(shape, justified);
    const needed = pick(facts, justified.places).filter((fact) => fact !== facts[0]);
    return { number, fact: facts[0] as Triple, rivals: needed, axioms: justified.axioms };
  });
}
