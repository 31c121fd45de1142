import type { Triple } from "../../logic/atom.ts";
import { type Term, tripleTerm } from "../../logic/term.ts";

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"[^ ]*|[^ ]+/g;

/** The gateway uses no escape that JSON lacks. */
const unescaped = (written: string): Term =>
  written.replace(/\\(?:u[\dA-F]{4}|["\\nrt])/g, (sequence) => JSON.parse(`"${sequence}"`));

/** Reads a term that the gateway wrote as N-Triples. */
export function termOf(written: string): Term {
  if (!written.startsWith("<<( ")) return unescaped(written);
  const terms: Term[] = [];
  for (const token of written.match(TOKEN) ?? []) {
    if (token === ")>>") terms.push(tripleTerm(...(terms.splice(-3) as [Term, Term, Term])));
    else if (token !== "<<(") terms.push(unescaped(token));
  }
  return terms[0] as Term;
}

/** Documents give a fact as its subject, predicate and object. */
export function tripleOf(fact: readonly string[]): Triple {
  const [subject = "", predicate = "", object = "", ...more] = fact.map(termOf);
  return [predicate, subject, object, ...more];
}
