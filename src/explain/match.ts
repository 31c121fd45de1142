import { type Bindings, type Triple, variablesOf } from "../logic/atom.ts";
import { mapAtom } from "../logic/homomorphism.ts";
import { groupBy } from "../logic/lists.ts";
import { isVariable, RDF_TYPE, type Term } from "../logic/term.ts";
import type { LocalTypes } from "../reasoner/hierarchy/local-types.ts";
import type { Steps } from "../reasoner/steps.ts";

/** Modules of this size are indexed once and kept. */
const HUB = 32;

/** Each fact shares a variable with one before it, where it can. */
function connected(facts: readonly Triple[]): number[] {
  const [order, bound]: [number[], Set<Term>] = [[], new Set()];
  const known = ([, ...ends]: Triple): number =>
    ends.filter((end) => bound.has(end)).length * 2 + ends.filter((end) => !isVariable(end)).length / 2;
  for (let left = [...facts.keys()]; left.length > 0; left = left.filter((index) => index !== order.at(-1))) {
    const next = left.reduce((a, b) => (known(facts[b] as Triple) > known(facts[a] as Triple) ? b : a));
    order.push(next);
    for (const variable of variablesOf([facts[next] as Triple])) bound.add(variable);
  }
  return order;
}

/** The ways to give the variables of `from` values so that its facts become just those of `to`. */
export function* mappingsOnto(from: readonly Triple[], to: readonly Triple[]): Generator<Bindings> {
  const [order, free] = [connected(from), variablesOf(from)];
  const candidates = groupBy(to, ([predicate]) => predicate);
  function* extend(mapping: Bindings, hit: readonly Triple[]): Generator<Bindings> {
    if (to.length - new Set(hit).size > from.length - hit.length) return;
    const fact = from[order[hit.length] ?? -1];
    if (!fact) return yield mapping;
    for (const target of candidates.get(fact[0]) ?? []) {
      // Both sides may use one name for different things, so a bound variable is compared and never looked up again.
      const extended = mapAtom(fact, target, free, mapping);
      if (extended) yield* extend(extended, [...hit, target]);
    }
  }
  yield* extend({}, []);
}

/** Shows `see` the facts of each match in the data, in the pattern's order. A literal joins no two facts. */
export function eachMatch(
  pattern: readonly Triple[],
  data: LocalTypes,
  steps: Steps,
  see: (facts: readonly number[]) => void,
): void {
  const { store } = data;
  const order = connected(pattern);
  const values = new Map(
    pattern.flatMap((fact) => fact.filter((term) => !isVariable(term))).map((term) => [term, store.terms.find(term)]),
  );
  if ([...values.values()].includes(-1)) return;
  const hubs = new Map<number, Map<string, number[]>>();

  function candidates([predicate, subject, object]: Triple): Iterable<number> {
    const [p = -1, s, o] = [values.get(predicate), values.get(subject), values.get(object)];
    if (
      (s !== undefined && store.terms.isLiteral(s)) ||
      (isVariable(object) && o !== undefined && store.terms.isLiteral(o))
    )
      return [];
    if (s !== undefined && o !== undefined) return [store.findNumbered(p, s, o)].filter((fact) => fact >= 0);
    const end = s ?? (predicate === RDF_TYPE || store.terms.isLiteral(o ?? p) ? undefined : o);
    if (end === undefined) return withPredicate(p, o);
    if (store.module(end).length < HUB) return store.module(end);
    if (!hubs.has(end)) hubs.set(end, data.factsOf(end));
    return hubs.get(end)?.get((end === s ? "+" : "-") + predicate) ?? [];
  }

  function* withPredicate(predicate: number, object: number | undefined): Iterable<number> {
    steps.spend(store.size >> 4);
    for (let fact = 0; fact < store.size; fact++) {
      if (store.predicate(fact) === predicate && (object ?? store.object(fact)) === store.object(fact)) yield fact;
    }
  }

  const chosen: number[] = [];
  function extend(depth: number): void {
    const place = order[depth];
    if (place === undefined) {
      see(chosen);
      return;
    }
    const wanted = pattern[place] as Triple;
    const unbound = wanted.filter((term) => !values.has(term));
    for (const fact of candidates(wanted)) {
      steps.spend(1);
      const found = [store.predicate(fact), store.subject(fact), store.object(fact)];
      for (const term of unbound) values.set(term, found[wanted.indexOf(term)] as number);
      chosen[place] = fact;
      if (wanted.every((term, at) => values.get(term) === found[at])) extend(depth + 1);
    }
    for (const term of unbound) values.delete(term);
  }
  extend(0);
}
