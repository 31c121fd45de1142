import { variablesOf } from "../../logic/atom.ts";
import type { Rule } from "../../logic/constraint.ts";
import { isVariable, type Term } from "../../logic/term.ts";
import { hasLiteralSubject, solve, triplesOf } from "./atoms.ts";
import { checkNames } from "./check-names.ts";
import { checkShape } from "./check-shape.ts";
import { Messages, quote } from "./messages.ts";
import { parseDlgp } from "./parse.ts";
import { checkSizes, identifier } from "./rules.ts";
import { type Arities, type DlgpOptions, occurrencesIn, type RuleStatement, type Statement } from "./syntax.ts";

const MAX_ARITY = 16;

interface CompiledViews {
  readonly rules: Rule[];
  readonly arities: Arities;
  readonly warnings: string[];
  /** The declarations in force at the end. */
  readonly prefixes: Record<string, string>;
  readonly base: string | undefined;
}

/** Reads the rules of a DLGP text as Datalog: each adds its head's atoms wherever its body matches. */
export function compileViews(text: string, options: DlgpOptions): CompiledViews {
  const messages = new Messages(options.name);
  const { statements, prefixes, base, top } = parseDlgp(text, options, messages);
  const views = statements.flatMap((statement) => asView(statement, messages));
  checkSizes(views, "view", messages);
  const arities = aritiesOf(views, messages);
  checkNames(views, top, arities, messages);
  const identify = identifier(views, "view", messages);
  const rules = views.flatMap((view) => rulesOf(view, identify(view), top, messages));
  return { rules, arities, warnings: messages.warnings, prefixes, base };
}

function asView(statement: Statement, messages: Messages): RuleStatement[] {
  const { label, position } = statement;
  if (statement.type === "query") {
    messages.warn(position, 'this query is ignored. To make it a view, put a predicate in place of "?".');
    return [];
  }
  const { heads, body } = statement.type === "fact" ? { heads: [statement.atoms], body: [] } : statement;
  const refuse = (what: string): never =>
    messages.fail(
      position,
      `a view cannot have ${what} as its head. Move this rule to the constraints.`,
      "unsupported",
    );
  if (heads.length === 0) refuse('"!"');
  if (heads.length > 1) refuse("a disjunction");
  if (heads.flat().some(({ type }) => type === "equality")) refuse("an equality");
  return [{ type: "rule", heads, body, label, position }];
}

function aritiesOf(views: readonly RuleStatement[], messages: Messages): Arities {
  const arities: Record<Term, number[]> = {};
  for (const atom of views.flatMap(({ heads }) => heads.flat())) {
    if (atom.type !== "atom") continue;
    const { term, text, position } = atom.predicate;
    const { length } = atom.args;
    if (length === 0 || length > MAX_ARITY) {
      messages.fail(position, `${quote(text)} has ${length} arguments. A view has 1 to ${MAX_ARITY}.`, "unsupported");
    }
    arities[term] ??= [length];
  }
  // A view may be named after the class or property that it widens.
  for (const atom of views.flatMap(({ body }) => body)) {
    if (atom.type !== "atom") continue;
    const { term, text, position } = atom.predicate;
    const [known, { length }] = [arities[term], atom.args];
    if (!known || known.includes(length) || length === 0 || length > 2) continue;
    const kind = length === 1 ? "class" : "property";
    messages.warn(position, `${quote(text)} is the sources' ${kind} here, not the view, whose arity is ${known[0]}.`);
    known.push(length);
  }
  return arities;
}

function rulesOf(view: RuleStatement, id: string, top: Term | undefined, messages: Messages): Rule[] {
  const { find, rest: clashes } = solve(view.body, (term) => term, isVariable);
  const body = triplesOf(view.body, top, find);
  const bound = new Set(variablesOf(body));
  for (const { term, text, position } of occurrencesIn(view.heads.flat())) {
    if (!isVariable(find(term)) || bound.has(find(term))) continue;
    const cause = `${quote(text)} is existential: no atom of the body binds it, and a view cannot invent values.`;
    messages.fail(position, `${cause} Bind it, or move this rule to the constraints.`, "unsupported");
  }
  const heads = triplesOf(view.heads.flat(), top, find);
  if (heads.some(hasLiteralSubject)) {
    messages.fail(view.position, "the head has a literal as a subject. Write property(Subject, Object).", "invalid");
  }
  if (clashes.length > 0 || body.some(hasLiteralSubject)) {
    const cause = clashes.length > 0 ? "equates two different constants" : "has a literal as a subject";
    messages.warn(view.position, `the body ${cause} and never matches, so the view is ignored.`);
    return [];
  }
  checkShape({ body, heads: [] }, (message) => messages.warn(view.position, message));
  return heads.map((head) => ({ id, head, body }));
}
