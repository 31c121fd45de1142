import type { Atom } from "../../logic/atom.ts";
import { lookUp } from "../../logic/lists.ts";
import { writeTerm } from "../../logic/n-triples.ts";
import {
  datatypeOf,
  iri,
  isIri,
  isTripleTerm,
  isVariable,
  literal,
  partsOf,
  RDF_TYPE,
  type Term,
  textOf,
} from "../../logic/term.ts";
import { shorthandOf } from "../shorthand.ts";
import type { ConjunctiveQuery } from "./query.ts";

type Prefixes = Readonly<Record<string, string>>;

const PLAIN_LOCAL_NAME = /^\w(?:[\w.-]*[\w-])?$/;

/** A variable that DLGP could not name, such as SPARQL's `?x`, keeps its question mark so that it stays distinct. */
export function writeDlgpTerm(term: Term, prefixes: Prefixes = {}, base?: string): string {
  if (isTripleTerm(term))
    return `<<( ${partsOf(term)
      .map((part) => writeDlgpTerm(part, prefixes, base))
      .join(" ")} )>>`;
  const text = textOf(term);
  if (isVariable(term)) return /^\p{Lu}/u.test(text) ? text : term;
  if (isIri(term)) return relative(text, base) ?? abbreviate(text, prefixes) ?? writeTerm(term);
  const datatype = datatypeOf(term);
  if (!datatype) return writeTerm(term);
  return shorthandOf(term) ?? `${writeTerm(literal(text))}^^${writeDlgpTerm(iri(datatype), prefixes)}`;
}

export function writeDlgpAtom(atom: Atom, prefixes: Prefixes = {}, base?: string): string {
  const [predicate, subject, object] = atom;
  const unary = predicate === RDF_TYPE && atom.length === 3 && subject && object && isIri(object);
  const [name, ...args] = (unary ? [object, subject] : atom).map((term) => writeDlgpTerm(term, prefixes, base));
  return `${name}(${args.join(", ")})`;
}

export function writeDlgpQuery({ answer, body }: ConjunctiveQuery, prefixes: Prefixes, base: string): string {
  const terms = answer.map((term) => writeDlgpTerm(term, prefixes, base));
  const atoms = body?.map((atom) => writeDlgpAtom(atom, prefixes, base)) ?? ["true = false"];
  return `?${terms.length > 0 ? `(${terms.join(", ")})` : ""} :- ${atoms.join(", ")}.`;
}

/** A name under the base is written bare, or between brackets where it would read as a variable or a literal. */
function relative(value: string, base: string | undefined): string | undefined {
  if (!base || !/[/#:]$/.test(base) || !value.startsWith(base)) return undefined;
  const local = value.slice(base.length);
  if (/^(?!true$|false$)\p{Ll}[\p{L}\d_]*$/u.test(local)) return local;
  return /^[\p{L}\w][\p{L}\w-]*$/u.test(local) ? `<${local}>` : undefined;
}

/** For each length of a namespace, the shortest prefix of each. A text may declare thousands. */
const indexes = new WeakMap<Prefixes, Map<number, Map<string, string>>>();

function indexOf(prefixes: Prefixes): Map<number, Map<string, string>> {
  const known = indexes.get(prefixes);
  if (known) return known;
  const index = new Map<number, Map<string, string>>();
  for (const [prefix, namespace] of Object.entries(prefixes)) {
    const names = lookUp(index, namespace.length, () => new Map<string, string>());
    if (prefix.length < (names.get(namespace)?.length ?? Number.POSITIVE_INFINITY)) names.set(namespace, prefix);
  }
  indexes.set(prefixes, index);
  return index;
}

function abbreviate(value: string, prefixes: Prefixes): string | undefined {
  let shortest: string | undefined;
  for (const [length, names] of indexOf(prefixes)) {
    const prefix = length < value.length ? names.get(value.slice(0, length)) : undefined;
    if (prefix === undefined || !PLAIN_LOCAL_NAME.test(value.slice(length))) continue;
    const name = `${prefix}:${value.slice(length)}`;
    if (!shortest || name.length < shortest.length) shortest = name;
  }
  return shortest;
}
