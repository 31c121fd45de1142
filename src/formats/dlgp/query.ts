import { bgp, type Query, select, union } from "../../logic/algebra.ts";
import { variablesOf } from "../../logic/atom.ts";
import { isVariable, type Variable } from "../../logic/term.ts";
import { solve, triplesOf } from "./atoms.ts";
import { checkNames } from "./check-names.ts";
import { Messages, quote } from "./messages.ts";
import { parseDlgp } from "./parse.ts";
import type { DlgpOptions, Occurrence, Statement } from "./syntax.ts";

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

/** Reads `?(X, Y) :- body.` as SELECT DISTINCT, or as ASK if the answer is empty. */
export function parseDlgpQuery(text: string, options: DlgpOptions): Query {
  const messages = new Messages(options.name);
  const { statements, top } = parseDlgp(text, options, messages);
  const { answer, body, position } = onlyQuery(statements, messages);
  if (Math.max(answer.length, body.length) > MAX_QUERY_SIZE) {
    messages.fail(position, `a query may have ${MAX_QUERY_SIZE} atoms and as many answer terms.`, "too-large");
  }
  checkNames([{ heads: [], body }], top, options.arities ?? {}, messages);

  const { find, rest: clashes } = solve(body, (term) => term, isVariable);
  const triples = triplesOf(body, top, find);
  const bound = new Set(variablesOf(triples));
  const unbound = answer.find(({ term }) => isVariable(find(term)) && !bound.has(find(term)));
  if (unbound) {
    messages.fail(unbound.position, `${quote(unbound.text)} is in no atom of the body. Check its name.`, "invalid");
  }
  const columns = columnsOf(answer, bound).map(({ term, variable }) => ({ expression: find(term), variable }));
  const assignments = columns.filter(({ expression, variable }) => expression !== variable);
  const where = clashes.length > 0 ? union([]) : bgp(triples);
  const variables = columns.map(({ variable }) => variable);
  if (variables.length === 0) return { form: { type: "ask" }, select: select([], where) };
  return { form: { type: "select" }, select: select(variables, where, { assignments, distinct: true }) };
}

function onlyQuery([query, other]: readonly Statement[], messages: Messages): Statement & { type: "query" } {
  if (query?.type === "query" && !other) return query;
  const position = (query?.type === "query" ? other : query)?.position ?? { line: 1, column: 1 };
  const advice = "Rules belong in the profile's views or constraints.";
  return messages.fail(position, `send exactly one query, such as "?(X) :- body." ${advice}`, "invalid");
}

/** A constant or a repeated variable has no name of its own, so its column is named after its place. */
function columnsOf(
  answer: readonly Occurrence[],
  bound: ReadonlySet<Variable>,
): { term: string; variable: Variable }[] {
  const terms = answer.map(({ term }) => term);
  return terms.map((term, index) => {
    if (isVariable(term) && terms.indexOf(term) === index) return { term, variable: term };
    let variable = `?Column${index + 1}`;
    while (bound.has(variable) || terms.includes(variable)) variable += "_";
    return { term, variable };
  });
}
