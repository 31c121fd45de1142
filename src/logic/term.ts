/**
 * An RDF term or a variable, as a string, so that `===` is `sameTerm` and terms can key a `Map`:
 * `<iri>`, `_:label`, `?name`, `"text"`, `"text"@en`, `"text"@en--ltr`, `"text"^^<datatype>`, or a triple term in `(…)`.
 * Nothing inside is escaped; `logic/n-triples.ts` writes terms for other programs.
 */
export type Term = string;

/** A term that starts with `?`. */
export type Variable = string;

export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const XSD = "http://www.w3.org/2001/XMLSchema#";

const XSD_STRING = `${XSD}string`;
const XSD_BOOLEAN = `${XSD}boolean`;

export const iri = (value: string): Term => `<${value}>`;
export const blank = (label: string): Term => `_:${label}`;
export const variable = (name: string): Variable => `?${name}`;

interface Annotation {
  language?: string;
  /** `ltr` or `rtl`. It counts only beside a language. */
  direction?: string | null;
  datatype?: string;
}

/** `xsd:string` is left out and language tags are lower-cased, so that one term has one spelling. */
export function literal(text: string, { language, direction, datatype }: Annotation = {}): Term {
  if (language) return `"${text}"@${(direction ? `${language}--${direction}` : language).toLowerCase()}`;
  return datatype && datatype !== XSD_STRING ? `"${text}"^^<${datatype}>` : `"${text}"`;
}

/** How many triple terms may stand one inside another. Readers refuse more. */
export const MAX_TERM_DEPTH = 32;

/** Since nothing is escaped, it starts with the lengths of two parts: `(3 3 <s> <p> "o")`. */
export const tripleTerm = (subject: Term, predicate: Term, object: Term): Term =>
  `(${subject.length} ${predicate.length} ${subject} ${predicate} ${object})`;

export const integer = (value: number | bigint): Term => literal(String(value), { datatype: `${XSD}integer` });
export const boolean = (value: boolean): Term => literal(String(value), { datatype: XSD_BOOLEAN });

export const RDF_TYPE = iri(`${RDF}type`);
export const TRUE = boolean(true);
export const FALSE = boolean(false);

export const isIri = (term: Term): boolean => term[0] === "<";
export const isBlank = (term: Term): boolean => term[0] === "_";
export const isLiteral = (term: Term): boolean => term[0] === '"';
export const isVariable = (term: Term): boolean => term[0] === "?";
export const isTripleTerm = (term: Term): boolean => term[0] === "(";

export function partsOf(triple: Term): [subject: Term, predicate: Term, object: Term] {
  const gap = triple.indexOf(" ");
  const subject = triple.indexOf(" ", gap + 1) + 1;
  const predicate = subject + Number(triple.slice(1, gap)) + 1;
  const object = predicate + Number(triple.slice(gap + 1, subject - 1)) + 1;
  return [triple.slice(subject, predicate - 1), triple.slice(predicate, object - 1), triple.slice(object, -1)];
}

/** The IRIs, blank nodes and literals in a triple term, at any depth. Any other term is its own leaf. */
export const leavesOf = (term: Term): Term[] => (isTripleTerm(term) ? partsOf(term).flatMap(leavesOf) : [term]);

export function mapLeaves(term: Term, change: (leaf: Term) => Term): Term {
  if (!isTripleTerm(term)) return change(term);
  const [subject, predicate, object] = partsOf(term);
  return tripleTerm(mapLeaves(subject, change), mapLeaves(predicate, change), mapLeaves(object, change));
}

/** Whether the term is a blank node, or a triple term with one inside. */
export const hasBlank = (term: Term): boolean => isBlank(term) || (isTripleTerm(term) && leavesOf(term).some(isBlank));

/** The IRI, label, name or lexical form. A triple term has none. */
export function textOf(term: Term): string {
  if (isIri(term)) return term.slice(1, -1);
  if (isLiteral(term)) return term.slice(1, term.lastIndexOf('"'));
  return term.slice(isBlank(term) ? 2 : 1);
}

/** The language tag, without the direction. */
export function languageOf(term: Term): string | undefined {
  const end = term.lastIndexOf('"');
  if (!isLiteral(term) || term[end + 1] !== "@") return undefined;
  return term.slice(end + 2, directionOf(term) ? -5 : undefined);
}

export function directionOf(term: Term): "ltr" | "rtl" | undefined {
  if (!isLiteral(term)) return undefined;
  return term.endsWith("--ltr") ? "ltr" : term.endsWith("--rtl") ? "rtl" : undefined;
}

/** The datatype's IRI; strings, tagged or not, have none. */
export function datatypeOf(term: Term): string | undefined {
  return isLiteral(term) && term.endsWith(">") ? term.slice(term.lastIndexOf('"') + 4, -1) : undefined;
}
