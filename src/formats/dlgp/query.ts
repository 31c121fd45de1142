import { bgp, type Query, select, union } from "../../logic/algebra.ts";
import { type Triple, variablesOf } from "../../logic/atom.ts";
import { isVariable, type Term, type Variable } from "../../logic/term.ts";
import { solve, triplesOf } from "./atoms.ts";
import { checkNames } from "./check-names.ts";
import { Messages, quote } from "./messages.ts";
import { parseDlgp } from "./parse.ts";
import type { DlgpOptions, Occurrence, QueryStatement, Statement } from "./syntax.ts";

/** Of the body's atoms, and of the answer's terms. */
const MAX_QUERY_SIZE = 64;

/** The comments and declarations of both languages, which users mix up. */
const PREAMBLE = /\s+|[%#][^\r\n]*|@?(?:prefix\s+[^\s:]*:|base)\s*<[^<>\s]*>(?:\s*\.)?/iy;

/** No SPARQL query starts with `?`, a label or a directive. */
export function isDlgpQuery(text: string): boolean {
  let start = 0;
  for (PREAMBLE.lastIndex = 0; PREAMBLE.test(text); ) start = PREAMBLE.lastIndex;
  return /^(\?\s*(\(|:-)|\[|@)/.test(text.slice(start));
}

/** A query with its equalities substituted away. */
export interface ConjunctiveQuery {
  /** A name for each place of the answer. */
  readonly variables: readonly Variable[];
  /** What fills each place: a variable of the body, or a constant. */
  readonly answer: readonly Term[];
  /** Undefined if it equates two different constants, and so never matches. */
  readonly body: readonly Triple[] | undefined;
}

/** Reads `?(X, Y) :- body.` as SELECT DISTINCT, or as ASK if the answer is empty. */
export function parseDlgpQuery(text: string, options: DlgpOptions): Query {
  const messages = new Messages(options.name);
  const { statements, top } = parseDlgp(text, { ...options, openEnded: true }, messages);
  const statement = onlyQuery(statements, messages);
  checkQuerySize(statement, messages);
  checkNames([{ heads: [], body: statement.body }], top, options.arities ?? {}, messages);
  const { variables, answer, body } = conjunctiveQuery(statement, top, messages);
  const columns = variables.map((variable, index) => ({ expression: answer[index] as Term, variable }));
  const assignments = columns.filter(({ expression, variable }) => expression !== variable);
  const where = body ? bgp(body) : union([]);
  if (variables.length === 0) return { form: { type: "ask" }, select: select([], where) };
  return { form: { type: "select" }, select: select(variables, where, { assignments, distinct: true }) };
}

export function checkQuerySize({ answer, body, position }: QueryStatement, messages: Messages): void {
  if (Math.max(answer.length, body.length) <= MAX_QUERY_SIZE) return;
  messages.fail(position, `a query may have ${MAX_QUERY_SIZE} atoms and as many answer terms.`, "too-large");
}

export function conjunctiveQuery(
  { answer, body }: QueryStatement,
  top: Term | undefined,
  messages: Messages,
): ConjunctiveQuery {
  const { find, rest: clashes } = solve(body, (term) => term, isVariable);
  const triples = triplesOf(body, top, find);
  const bound = new Set(variablesOf(triples));
  const unbound = answer.find(({ term }) => isVariable(find(term)) && !bound.has(find(term)));
  if (unbound) {
    messages.fail(unbound.position, `${quote(unbound.text)} is in no atom of the body. Check its name.`, "invalid");
  }
  return {
    variables: columnsOf(answer, bound),
    answer: answer.map(({ term }) => find(term)),
    body: clashes.length > 0 ? undefined : triples,
  };
}

function onlyQuery([query, other]: readonly Statement[], messages: Messages): QueryStatement {
  if (query?.type === "query" && !other) return query;
  const position = (query?.type === "query" ? other : query)?.position ?? { line: 1, column: 1 };
  const advice = "Rules belong in the profile's views or constraints.";
  return messages.fail(position, `send exactly one query, such as "?(X) :- body." ${advice}`, "invalid");
}

/** A constant or a repeated variable has no name of its own, so its column is named after its place. */
function columnsOf(answer: readonly Occurrence[], bound: ReadonlySet<Variable>): Variable[] {
  const terms = answer.map(({ term }) => term);
  return terms.map((term, index) => {
    if (isVariable(term) && terms.indexOf(term) === index) return term;
    let variable = `?Column${index + 1}`;
    while (bound.has(variable) || terms.includes(variable)) variable += "_";
    return variable;
  });
}
