import { variablesOf } from "../../logic/atom.ts";
import type { Constraint, Head } from "../../logic/constraint.ts";
import { isVariable, type Term, textOf } from "../../logic/term.ts";
import { hasLiteralSubject, solve, triplesOf } from "./atoms.ts";
import { type Messages, quote } from "./messages.ts";
import { occurrencesIn, type RuleStatement } from "./syntax.ts";

export type ConstraintForm = Omit<Constraint, "id">;

/** Turns a rule into triples and substitutes its equalities away. A rule that can drop no fact gives `undefined`. */
export function normalise(rule: RuleStatement, top: Term | undefined, messages: Messages): ConstraintForm | undefined {
  const ignore = (why: string): undefined => void messages.warn(rule.position, `${why}, so the constraint is ignored.`);

  const { find, rest: clashes } = solve(rule.body, (term) => term, isVariable);
  const body = triplesOf(rule.body, top, find);
  const bound = new Set(variablesOf(body));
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
    const atoms = triplesOf(conjunction, top, solved.find);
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
