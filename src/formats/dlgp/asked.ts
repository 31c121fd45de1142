import type { Pattern } from "../../logic/algebra.ts";
import type { Triple } from "../../logic/atom.ts";
import { isIri, isVariable, RDF_TYPE, type Term } from "../../logic/term.ts";
import { parseQuery } from "../../sparql/parse.ts";
import type { Prologue } from "../../sparql/tokens.ts";
import type { Messages } from "./messages.ts";
import { parseDlgp } from "./parse.ts";
import { isDlgpQuery } from "./query.ts";
import type { DlgpAtom, Occurrence, Statement } from "./syntax.ts";
import { writeDlgpTerm } from "./write.ts";

const START = { line: 1, column: 1 };

export const isSparqlQuery = (text: string): boolean =>
  !isDlgpQuery(text) && /\b(select|ask|construct|describe)\b/i.test(text) && text.includes("{");

/** Reads what is asked of a knowledge base, in DLGP or SPARQL, under the knowledge base's declarations. */
export function parseAsked(text: string, prologue: Prologue, messages: Messages): readonly Statement[] {
  if (isSparqlQuery(text)) return [fromSparql(text, prologue, messages)];
  const options = { ...prologue, name: messages.name, openEnded: true };
  const statements = isDlgpQuery(text) ? parseDlgp(text, options, messages).statements : [];
  const stray = statements.find(({ type }) => type !== "query");
  if (statements.length > 0 && !stray) return statements;
  const advice = 'Write "? :- body.", "?(X) :- body." or SPARQL, or give the label of one in the knowledge base.';
  return messages.fail(stray?.position ?? START, `this is not a query. ${advice}`, "invalid");
}

function fromSparql(text: string, prologue: Prologue, messages: Messages): Statement {
  const { query, undeclared } = parseQuery(text, prologue);
  for (const [prefix, position] of undeclared)
    messages.fail(position, `unknown prefix "${prefix}". Declare it, or write a bare name as <name>.`);
  const refuse = (what: string): never => {
    const rule = "a knowledge base takes SELECT or ASK over triple patterns with named predicates";
    return messages.fail(START, `${rule}, and this query has ${what}.`, "unsupported");
  };
  function triplesOf(pattern: Pattern): readonly Triple[] {
    if (pattern.type === "join") return pattern.parts.flatMap(triplesOf);
    if (pattern.type === "bgp" && pattern.filters.length === 0) return pattern.triples;
    return refuse("more in its pattern, such as FILTER, OPTIONAL, UNION or a path");
  }

  const { form, select, dataset } = query;
  if (form.type !== "select" && form.type !== "ask") refuse(`the form ${form.type.toUpperCase()}`);
  if (dataset) refuse("FROM");
  if (select.groupBy.length + select.having.length + select.assignments.length > 0) refuse("GROUP BY, HAVING or AS");
  if (select.orderBy.length + select.offset > 0 || select.limit !== undefined) refuse("ORDER BY, OFFSET or LIMIT");
  const triples = triplesOf(select.where);
  for (const [predicate] of triples) if (isVariable(predicate)) refuse(`the predicate ${predicate}`);

  const at = (term: Term): Occurrence => ({
    term,
    text: writeDlgpTerm(term, prologue.prefixes, prologue.base),
    position: START,
  });
  const body = triples.map(([predicate, subject, object]): DlgpAtom => {
    const [name, ...args] = predicate === RDF_TYPE && isIri(object) ? [object, subject] : [predicate, subject, object];
    return { type: "atom", predicate: at(name as Term), args: args.map(at) };
  });
  return { type: "query", answer: select.variables.map(at), body, label: undefined, position: START };
}
