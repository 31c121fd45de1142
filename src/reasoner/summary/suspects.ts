import type { Triple } from "../../logic/atom.ts";
import type { FactSet } from "../../logic/fact-sets.ts";
import { RDF_TYPE, type Term } from "../../logic/term.ts";
import { assertionOf } from "../assertions.ts";
import { coneOf, factsIn } from "../conflicts/statements.ts";
import { UpperBound } from "../conflicts/upper-bound.ts";
import { pick } from "../justify.ts";
import type { Reasoner } from "../reasoner.ts";
import { attempt, OutOfSteps, type Steps } from "../steps.ts";
import { overlap, valueOfLiteral } from "../values.ts";
import { individualsOf } from "./islands.ts";
import { Summary, Traits } from "./summary.ts";

/** A summary that takes more than this for each fact is no cheaper than the facts themselves. */
const STEPS_PER_FACT = 20;
const LEAST_STEPS = 10_000;

/**
 * The facts that may be in a conflict: those whose image in a summary helps to derive a clash. Without the others,
 * individuals differ in new ways, so it is repeated on a new summary for as long as that pays.
 */
export function suspectsAmong(reasoner: Reasoner, facts: readonly Triple[], steps: Steps): FactSet {
  let suspects: FactSet = [...facts.keys()].filter((at) => assertionOf(facts[at] as Triple, at, reasoner.rules));
  for (let before = Infinity; suspects.length > 0 && suspects.length < 0.8 * before; ) {
    before = suspects.length;
    const summary = byLocalTypes(facts, suspects, reasoner).of(suspects, literalStandIns(reasoner));
    const assertions = reasoner.assertionsOf(summary.map(({ fact }) => fact));
    const share = steps.share(1, LEAST_STEPS + STEPS_PER_FACT * before);
    const cone = attempt(() => coneOf(new UpperBound(assertions, true, reasoner.rules, share).clashes, share));
    if (cone instanceof OutOfSteps) break;
    suspects = pick(summary, factsIn(cone))
      .flatMap(({ image }) => image)
      .sort((a, b) => a - b);
  }
  return suspects;
}

/** One odd fact would otherwise cast suspicion on all individuals of the same classes. */
function byLocalTypes(facts: readonly Triple[], indexes: FactSet, reasoner: Reasoner): Summary {
  const [summary, traits] = [new Summary(facts, indexes, reasoner), new Traits()];
  const inverses = new Map<Term, string>();
  for (const fact of pick(facts, indexes)) {
    const [[predicate], [subject, object]] = [fact, individualsOf(fact)];
    if (predicate === RDF_TYPE) continue;
    if (!inverses.has(predicate)) inverses.set(predicate, `^${predicate}`);
    traits.add(subject as Term, predicate);
    if (object) traits.add(object, inverses.get(predicate) as string);
  }
  summary.split(traits);
  return summary;
}

/** A literal stands for all that fit the same datatypes. */
function literalStandIns({ rules }: Reasoner): (literal: Term) => Term {
  const datatypes = [...rules.concepts.datatypes];
  const standIns = new Map<string, Term>();
  return (literal) => {
    const value = valueOfLiteral(literal);
    const key = datatypes.map((datatype) => overlap(value, datatype)).join();
    if (!standIns.has(key)) standIns.set(key, literal);
    return standIns.get(key) as Term;
  };
}
