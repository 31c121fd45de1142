import { isVariable, type Term, type Variable } from "./term.ts";

/** A predicate and its arguments. The predicate is a term like the others, so it may be a variable. */
export type Atom = readonly [predicate: Term, ...args: Term[]];

/** A triple pattern or, without variables, a fact. `C(X)` is `rdf:type(X, C)`. Only views have `more` arguments. */
export type Triple = readonly [predicate: Term, subject: Term, object: Term, ...more: Term[]];

/** Values for variables: a substitution in logic, a solution mapping in SPARQL. */
export type Bindings = Readonly<Record<Variable, Term>>;

export const triple = (subject: Term, predicate: Term, object: Term): Triple => [predicate, subject, object];

export const resolve = (term: Term, bindings: Bindings): Term => (isVariable(term) ? (bindings[term] ?? term) : term);

export function substitute<T extends readonly Term[]>(terms: T, bindings: Bindings): T {
  return terms.map((term) => resolve(term, bindings)) as readonly Term[] as T;
}

export function variablesOf(atoms: readonly (readonly Term[])[]): Variable[] {
  return [...new Set(atoms.flat().filter(isVariable))];
}

/** Subject, predicate and object, and then any further arguments of a view. */
export const inRdfOrder = ([predicate, subject, ...rest]: Triple): Term[] => [subject, predicate, ...rest];
