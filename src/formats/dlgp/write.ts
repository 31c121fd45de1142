import type { Atom } from "../../logic/atom.ts";
import { datatypeOf, iri, isIri, isVariable, literal, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { writeTerm } from "../n-triples.ts";
import { shorthandOf } from "../shorthand.ts";

type Prefixes = Readonly<Record<string, string>>;

const PLAIN_LOCAL_NAME = /^\w(?:[\w.-]*[\w-])?$/;

/** A variable that DLGP could not name, such as SPARQL's `?x`, keeps its question mark so that it stays distinct. */
export function writeDlgpTerm(term: Term, prefixes: Prefixes = {}): string {
  const text = textOf(term);
  if (isVariable(term)) return /^\p{Lu}/u.test(text) ? text : term;
  if (isIri(term)) return abbreviate(text, prefixes) ?? writeTerm(term);
  const datatype = datatypeOf(term);
  if (!datatype) return writeTerm(term);
  return shorthandOf(term) ?? `${writeTerm(literal(text))}^^${writeDlgpTerm(iri(datatype), prefixes)}`;
}

export function writeDlgpAtom(atom: Atom, prefixes: Prefixes = {}): string {
  const [predicate, subject, object] = atom;
  const unary = predicate === RDF_TYPE && atom.length === 3 && subject && object && isIri(object);
  const [name, ...args] = (unary ? [object, subject] : atom).map((term) => writeDlgpTerm(term, prefixes));
  return `${name}(${args.join(", ")})`;
}

function abbreviate(value: string, prefixes: Prefixes): string | undefined {
  let shortest: string | undefined;
  for (const [prefix, namespace] of Object.entries(prefixes)) {
    const local = value.slice(namespace.length);
    if (!value.startsWith(namespace) || !PLAIN_LOCAL_NAME.test(local)) continue;
    const name = `${prefix}:${local}`;
    if (!shortest || name.length < shortest.length) shortest = name;
  }
  return shortest;
}
