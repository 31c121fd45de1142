import { type Triple, triple } from "../../logic/atom.ts";
import type { Equality } from "../../logic/constraint.ts";
import { distinctAtoms } from "../../logic/formula.ts";
import { isLiteral, RDF_TYPE, type Term } from "../../logic/term.ts";
import type { Conjunction } from "./syntax.ts";

/** Maps each term to the one that stands for all terms equal to it. */
type Representative = (term: Term) => Term;

/** Unifies the equalities among `atoms` by binding free variables. `rest` holds those that this cannot settle. */
export function solve(
  atoms: Conjunction,
  outer: Representative,
  isFree: (term: Term) => boolean,
): { find: Representative; rest: Equality[] } {
  const parents = new Map<Term, Term>();
  const root: Representative = (term) => {
    const parent = parents.get(term);
    if (parent === undefined) return term;
    const found = root(parent);
    parents.set(term, found);
    return found;
  };
  const find: Representative = (term) => root(outer(term));
  const rest: Equality[] = [];
  for (const atom of atoms) {
    if (atom.type !== "equality") continue;
    const [left, right] = [find(atom.args[0].term), find(atom.args[1].term)];
    if (left === right) continue;
    if (isFree(right)) parents.set(right, left);
    else if (isFree(left)) parents.set(left, right);
    else rest.push([left, right]);
  }
  return { find, rest };
}

/** The distinct atoms that are neither equalities nor `@top`, as triples. Their arities have been checked. */
export function triplesOf(atoms: Conjunction, top: Term | undefined, find: Representative): Triple[] {
  const triples = atoms.flatMap((atom): Triple[] => {
    if (atom.type === "equality") return [];
    const { term } = atom.predicate;
    const [subject = "", object, ...more] = atom.args.map((arg) => find(arg.term));
    if (object !== undefined) return [[term, subject, object, ...more]];
    return term === top ? [] : [triple(subject, RDF_TYPE, term)];
  });
  return distinctAtoms(triples);
}

/** Only a view of three or more places may start with a literal. */
export const hasLiteralSubject = (atom: Triple): boolean => atom.length === 3 && isLiteral(atom[1]);
