import { type Bindings, type Triple, variablesOf } from "../../logic/atom.ts";
import { isVariable, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { quote } from "./messages.ts";
import type { ConstraintForm } from "./normalise.ts";

/** Matching a head into a body is NP-complete, and only a warning depends on it. */
const STEPS_PER_ATOM = 64;

/** Warns of constraints that are well formed but almost surely have a misspelt variable. */
export function checkShape({ body, heads }: ConstraintForm, warn: (message: string) => void): void {
  const bound = variablesOf(body);
  const bodyLinks = body.map(endsOf);
  const headLinks = heads.flatMap(({ atoms, equalities }) => [...atoms.map(endsOf), ...equalities]);
  const linked = reachable(bodyLinks[0] ?? [], [...bodyLinks, ...headLinks]);
  if (bodyLinks.some((ends) => !ends.some((end) => linked.has(end)))) {
    warn("the body has parts that share no variable, so all their combinations match. Check the variables' names.");
  }

  const fixed = Object.fromEntries(bound.map((name) => [name, name]));
  for (const { atoms, equalities } of heads) {
    const links = atoms.map(endsOf);
    const anchors = links.flat().filter((end) => !isVariable(end) || end in fixed);
    const anchored = reachable(anchors, links);
    const stray = variablesOf(atoms).find((name) => !(name in fixed) && !anchored.has(name));
    if (stray) {
      warn(`${quote(textOf(stray))} is not linked to the body, so any fact of that form satisfies the head. Check it.`);
    } else if (equalities.length === 0 && embeds(atoms, body, fixed, { steps: STEPS_PER_ATOM * atoms.length })) {
      warn("the head holds whenever the body does, so nothing can violate this constraint.");
    }
  }
}

/** Two atoms that share only a class are not joined by it. */
const endsOf = ([predicate, subject, object, ...more]: Triple): Term[] =>
  predicate === RDF_TYPE && !isVariable(object) ? [subject] : [subject, object, ...more];

function reachable(start: readonly Term[], links: readonly (readonly Term[])[]): Set<Term> {
  const neighbours = new Map<Term, Term[]>();
  for (const ends of links) {
    for (const end of ends) {
      if (!neighbours.get(end)?.push(...ends)) neighbours.set(end, [...ends]);
    }
  }
  const found = new Set(start);
  for (const term of found) for (const next of neighbours.get(term) ?? []) found.add(next);
  return found;
}

function embeds(
  [atom, ...rest]: readonly Triple[],
  body: readonly Triple[],
  bindings: Bindings,
  budget: { steps: number },
): boolean {
  if (!atom) return true;
  return body.some((target) => {
    if (target[0] !== atom[0] || target.length !== atom.length || --budget.steps < 0) return false;
    const added: Record<Term, Term | undefined> = {};
    const fits = atom.every((term, index) => {
      if (!isVariable(term)) return term === target[index];
      added[term] ??= bindings[term] ?? target[index];
      return added[term] === target[index];
    });
    return fits && embeds(rest, body, { ...bindings, ...(added as Bindings) }, budget);
  });
}
