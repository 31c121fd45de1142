import { type Triple, triple, variablesOf } from "../../logic/atom.ts";
import type { Constraint, Equality, Head } from "../../logic/constraint.ts";
import { isLiteral, isVariable, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { type Messages, quote } from "./messages.ts";
import { type Conjunction, type DlgpAtom, occurrencesIn, type RuleStatement } from "./syntax.ts";

export type ConstraintForm = Omit<Constraint, "id">;

/** Maps each term to the one that stands for all terms equal to it. */
type Representative = (term: Term) => Term;

/** Turns a rule into triples and substitutes its equalities away. A rule that can drop no fact gives `undefined`. */
export function normalise(rule: RuleStatement, top: Term | undefined, messages: Messages): ConstraintForm | undefined {
  const ignore = (why: string): undefined => void messages.warn(rule.position, `${why}, so the constraint is ignored.`);
  const triplesOf = (atoms: Conjunction, find: Representative): Triple[] => {
    const triples = atoms.flatMap((atom) => toTriple(atom, top, find, messages));
    return [...new Map(triples.map((each) => [JSON.stringify(each), each])).values()];
  };

  const { find, rest: clashes } = solve(rule.body, (term) => term, isVariable);
  const body = triplesOf(rule.body, find);
  const bound = new Set(variablesOf(body));
  // Arity is checked in every head, even if the constraint turns out to have no effect.
  for (const head of rule.heads) triplesOf(head, find);
  if (clashes.length > 0) return ignore("the body equates two different constants and never matches");
  if (body.some(hasLiteralSubject)) return ignore("the body has a literal as a subject and never matches");

  const inBody = new Set(occurrencesIn(rule.body).map(({ term }) => find(term)));
  for (const { term, text, position } of occurrencesIn(rule.heads.flat())) {
    if (!isVariable(find(term)) || !inBody.has(find(term)) || bound.has(find(term))) continue;
    const message = `${quote(text)} ranges over everything. Use it in a class or property atom of the body.`;
    messages.fail(position, message, "unsupported");
  }
  if (body.length === 0) return ignore("the body has no class or property atom and matches no fact");

  const heads: Head[] = [];
  for (const conjunction of rule.heads) {
    const solved = solve(conjunction, find, (term) => isVariable(term) && !bound.has(term));
    const atoms = triplesOf(conjunction, solved.find);
    if (atoms.length + solved.rest.length === 0) {
      const stray = occurrencesIn(conjunction).find(({ term }) => isVariable(term) && !inBody.has(find(term)));
      return ignore(`the head always holds${stray ? ` (${quote(textOf(stray.term))} is not in the body)` : ""}`);
    }
    const position = conjunction[0]?.args[0]?.position ?? rule.position;
    if (atoms.some(hasLiteralSubject)) {
      const message = "the head has a literal as a subject, so it never holds. Write property(Subject, Object).";
      messages.fail(position, message, "invalid");
    }
    if (solved.rest.every((pair) => pair.some(isVariable))) heads.push({ atoms, equalities: solved.rest });
    else messages.warn(position, "this head equates two different constants, so it never holds.");
  }
  return { body, heads };
}

const hasLiteralSubject = ([, subject]: Triple): boolean => isLiteral(subject);

/** Unifies the equalities among `atoms` by binding free variables. `rest` holds those that this cannot settle. */
function solve(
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

function toTriple(atom: DlgpAtom, top: Term | undefined, find: Representative, messages: Messages): Triple[] {
  if (atom.type === "equality") return [];
  const { term, text, position } = atom.predicate;
  const [subject, object] = atom.args.map((arg) => find(arg.term));
  if (subject === undefined || atom.args.length > 2) {
    const rule = "RDF has only classes (one) and properties (two); other predicates need views.";
    messages.fail(position, `${quote(text)} has ${atom.args.length} arguments. ${rule}`, "unsupported");
  }
  if (object !== undefined) return [triple(subject, term, object)];
  return term === top ? [] : [triple(subject, RDF_TYPE, term)];
}
