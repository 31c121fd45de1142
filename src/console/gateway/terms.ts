import type { Triple } from "../../logic/atom.ts";
import type { Term } from "../../logic/term.ts";

/** Reads a term that the gateway wrote as N-Triples. It uses no escape that JSON lacks. */
export const termOf = (written: string): Term =>
  written.replace(/\\(?:u[\dA-F]{4}|["\\nrt])/g, (sequence) => JSON.parse(`"${sequence}"`));

/** Documents give a fact as its subject, predicate and object. */
export function tripleOf(fact: readonly string[]): Triple {
  const [subject = "", predicate = "", object = "", ...more] = fact.map(termOf);
  return [predicate, subject, object, ...more];
}
