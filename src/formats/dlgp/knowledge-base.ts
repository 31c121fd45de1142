import { type Triple, variablesOf } from "../../logic/atom.ts";
import type { Equality } from "../../logic/constraint.ts";
import type { Position } from "../../logic/problem.ts";
import { blank, isVariable, type Term, textOf } from "../../logic/term.ts";
import { isSparqlQuery, parseAsked } from "./asked.ts";
import { solve, triplesOf } from "./atoms.ts";
import { checkVocabulary } from "./check-vocabulary.ts";
import { Messages, quote } from "./messages.ts";
import { parseDlgp } from "./parse.ts";
import { type ConjunctiveQuery, checkQuerySize, conjunctiveQuery } from "./query.ts";
import { checkSizes } from "./rules.ts";
import { DEFAULT_BASE, occurrencesIn, type RuleStatement, type Statement } from "./syntax.ts";

const MAX_QUERIES = 100;

/** `body → ∃ head`, where the variables that only the head has are existential. */
export interface ExistentialRule {
  readonly label: string | undefined;
  readonly position: Position;
  readonly body: readonly Triple[];
  /** Undefined in a negative constraint. Its equalities are between terms of the body and constants. */
  readonly head: { readonly atoms: readonly Triple[]; readonly equalities: readonly Equality[] } | undefined;
}

export interface LabelledQuery extends ConjunctiveQuery {
  readonly label: string | undefined;
  /** Its text, if it was asked in SPARQL. */
  readonly sparql?: string | undefined;
}

export interface KnowledgeBase {
  /** Names the text in messages. */
  readonly name: string;
  /** Distinct, in the order written. A variable of a fact has become a blank node. */
  readonly facts: readonly Triple[];
  readonly rules: readonly ExistentialRule[];
  readonly queries: readonly LabelledQuery[];
  readonly prefixes: Readonly<Record<string, string>>;
  readonly base: string;
  readonly warnings: readonly string[];
}

/**
 * Reads a DLGP text as Graal does: its rules derive facts, where those of a profile's constraints ask for them.
 * `query` is asked in place of the text's own queries. It is the label of one of them, DLGP or SPARQL.
 */
export function readKnowledgeBase(
  text: string,
  { name, query }: { name: string; query?: string | undefined },
): KnowledgeBase {
  const messages = new Messages(name);
  const { statements, prefixes, base = DEFAULT_BASE, top } = parseDlgp(text, { name }, messages);
  const written = statements.filter((statement) => statement.type === "rule");
  checkSizes(written, "rule", messages);
  const known = checkVocabulary(statements, top, messages);
  const facts = factsOf(statements, top, messages);
  const rules = written.flatMap((rule) => ruleOf(rule, top, messages));

  const own = statements.filter(({ type, label }) => type === "query" && (query === undefined || label === query));
  const asked = new Messages("query");
  let queries = queriesOf(own, top, messages);
  if (query !== undefined && own.length === 0) {
    const given = parseAsked(query, { prefixes, base }, asked);
    checkVocabulary(given, top, asked, known);
    const sparql = isSparqlQuery(query) ? query.trim() : undefined;
    queries = queriesOf(given, top, asked).map((each) => ({ ...each, sparql }));
  }
  const warnings = [...messages.warnings, ...asked.warnings];
  if (facts.length === 0) warnings.push(`${name}: there is no fact in this text.`);
  return { name, facts, rules, queries, prefixes, base, warnings };
}

function factsOf(statements: readonly Statement[], top: Term | undefined, messages: Messages): Triple[] {
  const facts = new Map<string, Triple>();
  const uses = new Map<Term, number>();
  for (const statement of statements) {
    if (statement.type !== "fact") continue;
    const { find, rest } = solve(statement.atoms, (term) => term, isVariable);
    if (rest.length > 0) {
      const cause = "this fact equates two constants, but different names always mean different things.";
      messages.fail(statement.position, `${cause} Use one name for both.`, "unsupported");
    }
    const atoms = triplesOf(statement.atoms, top, find);
    for (const variable of variablesOf(atoms)) uses.set(variable, (uses.get(variable) ?? 0) + 1);
    // A variable is local to its statement. No variable has a hyphen, so the numbered labels are new.
    const named = (term: Term): Term =>
      blank(uses.get(term) === 1 ? textOf(term) : `${textOf(term)}-${uses.get(term)}`);
    for (const atom of atoms) {
      const fact = atom.map((term) => (isVariable(term) ? named(term) : term)) as readonly Term[] as Triple;
      facts.set(JSON.stringify(fact), fact);
    }
  }
  return [...facts.values()];
}

function ruleOf(rule: RuleStatement, top: Term | undefined, messages: Messages): ExistentialRule[] {
  const { label, position, heads } = rule;
  if (heads.length > 1) {
    const advice = "Give it one head, or use it as a constraint on RDF sources.";
    messages.fail(position, `a rule of a knowledge base cannot have a disjunction. ${advice}`, "unsupported");
  }
  const { find, rest: clashes } = solve(rule.body, (term) => term, isVariable);
  if (clashes.length > 0) {
    messages.warn(position, "the body equates two different constants and never matches, so the rule is ignored.");
    return [];
  }
  const body = triplesOf(rule.body, top, find);
  const [conjunction] = heads;
  if (!conjunction) return [{ label, position, body, head: undefined }];

  const bound = new Set(variablesOf(body));
  const isFree = (term: Term): boolean => isVariable(term) && !bound.has(term);
  const inBody = new Set(occurrencesIn(rule.body).map(({ term }) => find(term)));
  const loose = occurrencesIn(conjunction).find(({ term }) => isFree(find(term)) && inBody.has(find(term)));
  if (loose) {
    const message = `${quote(loose.text)} ranges over everything. Use it in an atom of the body.`;
    messages.fail(loose.position, message, "unsupported");
  }
  const solved = solve(conjunction, find, isFree);
  const head = { atoms: triplesOf(conjunction, top, solved.find), equalities: solved.rest };
  if (head.atoms.length + head.equalities.length === 0)
    messages.warn(position, "the head always holds. Check its variables.");
  return [{ label, position, body, head }];
}

function queriesOf(statements: readonly Statement[], top: Term | undefined, messages: Messages): LabelledQuery[] {
  return statements
    .filter((statement) => statement.type === "query")
    .map((query, index) => {
      if (index >= MAX_QUERIES)
        messages.fail(query.position, `there are more than ${MAX_QUERIES} queries. Ask fewer.`, "too-large");
      checkQuerySize(query, messages);
      return { label: query.label, ...conjunctiveQuery(query, top, messages) };
    });
}
