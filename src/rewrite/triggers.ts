import { type Bindings, resolve, substitute, type Triple, variablesOf } from "../logic/atom.ts";
import type { Constraint, Equality, Head } from "../logic/constraint.ts";
import { hasHomomorphism, mapAtom } from "../logic/homomorphism.ts";
import { isVariable, RDF_TYPE, type Term, type Variable } from "../logic/term.ts";

/** A constraint, seen from one atom of its body: a fact that matches `atom` is valid only if the rest works out. */
export interface Trigger {
  readonly constraint: Constraint;
  readonly atom: Triple;
  readonly rest: readonly Triple[];
  /** The variables of `atom` that the verdict depends on. Facts that agree on them share one check. */
  readonly key: readonly Variable[];
}

/** How a pattern triggers a constraint: the constraint's variables as the pattern's terms, provided `when` holds. */
export interface Firing {
  readonly trigger: Trigger;
  readonly bindings: Bindings;
  readonly when: readonly Equality[];
}

/** A profile's constraints, indexed so that a query pays only for those that it touches. */
export class Triggers {
  readonly all: readonly Trigger[];
  private readonly index = new Map<string, Trigger[]>();

  constructor(constraints: readonly Constraint[]) {
    this.all = constraints.flatMap(triggersOf);
    for (const trigger of this.all) {
      const [predicate, , object] = trigger.atom;
      const keys = isVariable(predicate) ? ["?"] : [predicate];
      if (predicate === RDF_TYPE) keys.push(isVariable(object) ? "a?" : `a${object}`);
      for (const key of keys) {
        const triggers = this.index.get(key);
        if (triggers) triggers.push(trigger);
        else this.index.set(key, [trigger]);
      }
    }
  }

  /** The constraints that a fact matching `pattern` may trigger. */
  firedBy(pattern: Triple): Firing[] {
    const [predicate, , object] = pattern;
    const keys = predicate === RDF_TYPE && !isVariable(object) ? [`a${object}`, "a?", "?"] : [predicate, "?"];
    const candidates = isVariable(predicate) ? this.all : keys.flatMap((key) => this.index.get(key) ?? []);
    return candidates.flatMap((trigger) => fire(trigger, pattern) ?? []);
  }

  /** The triggers that can bear on the validity of facts matching `patterns`, nearest first. */
  reachedFrom(patterns: readonly Triple[], cascade: boolean): Trigger[] {
    const reached = new Set<Trigger>();
    const visit = (atoms: readonly Triple[]): void => {
      for (const { trigger } of atoms.flatMap((atom) => this.firedBy(atom))) reached.add(trigger);
    };
    visit(patterns);
    // A Set's iterator also yields what is added on the way.
    if (cascade) for (const { constraint } of reached) visit(constraint.heads.flatMap((head) => head.atoms));
    return [...reached];
  }
}

export const termsOf = ({ atoms, equalities }: Head): (readonly Term[])[] => [...atoms, ...equalities];

/** The atoms that deciding a trigger looks up. */
export const atomsRead = ({ rest, constraint }: Trigger): Triple[] => [
  ...rest,
  ...constraint.heads.flatMap((head) => head.atoms),
];

function fire(trigger: Trigger, pattern: Triple): Firing | undefined {
  const bindings: Record<Variable, Term> = {};
  const when: Equality[] = [];
  for (const [position, term] of trigger.atom.entries()) {
    const given = pattern[position] as Term;
    if (isVariable(term)) bindings[term] ??= given;
    const needed = resolve(term, bindings);
    if (needed === given) continue;
    if (!isVariable(needed) && !isVariable(given)) return undefined;
    when.push([given, needed]);
  }
  return { trigger, bindings, when };
}

function triggersOf(constraint: Constraint): Trigger[] {
  const { body, heads } = constraint;
  return body.flatMap((atom, index) => {
    if (body.slice(0, index).some((earlier) => isSymmetric(constraint, atom, earlier))) return [];
    const rest = body.filter((_, other) => other !== index);
    const used = variablesOf([...rest, ...heads.flatMap(termsOf)]);
    return [{ constraint, atom, rest, key: variablesOf([atom]).filter((variable) => used.includes(variable)) }];
  });
}

/** Whether renaming variables turns `atom` into `other` and the constraint into itself, as in a key constraint. */
function isSymmetric({ body, heads }: Constraint, atom: Triple, other: Triple): boolean {
  const variables = variablesOf(body);
  if (!mapAtom(atom, other, variables)) return false;
  const renamed = (mapping: Bindings): string =>
    JSON.stringify(
      heads
        .map(({ atoms, equalities }) => [
          atoms.map((head) => substitute(head, mapping)).sort(),
          equalities.map((pair) => substitute(pair, mapping).toSorted()).sort(),
        ])
        .sort(),
    );
  // The marks force the search to send `atom` to `other`.
  return hasHomomorphism([["!", ...atom], ...body], [["!", ...other], ...body], variables, (mapping) => {
    const images = new Set(Object.values(mapping).filter(isVariable));
    return images.size === variables.length && renamed(mapping) === renamed({});
  });
}
