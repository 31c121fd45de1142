import { isAbsoluteIri } from "./iri.ts";
import { datatypeOf, isIri, isLiteral, isTripleTerm, partsOf, type Term, textOf } from "./term.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: the grammar's IRIREF excludes exactly these
const NOT_IN_IRI = /[\x00-\x20<>"{}|^`\\]/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what is being escaped
const NOT_IN_STRING = /["\\\x00-\x1f]|(?<=\\)[uU]/g;
const SHORT_ESCAPES: Record<string, string> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** As `U+` and `\u` take it. */
export const hexOf = (char: string): string => (char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");

const codePoint = (char: string): string => `\\u${hexOf(char)}`;

/**
 * Writes a term as N-Triples, Turtle, TSV and SPARQL all read it. A `u` after a backslash is escaped too, because
 * SPARQL engines may expand `\u` before they look for the end of a string (SPARQL 1.1, 19.2).
 */
export function writeTerm(term: Term): string {
  if (isIri(term)) return writeIri(textOf(term));
  if (!isLiteral(term)) return isTripleTerm(term) ? `<<( ${partsOf(term).map(writeTerm).join(" ")} )>>` : term;
  const text = `"${textOf(term).replace(NOT_IN_STRING, (char) => SHORT_ESCAPES[char] ?? codePoint(char))}"`;
  const datatype = datatypeOf(term);
  return datatype ? `${text}^^${writeIri(datatype)}` : text + term.slice(term.lastIndexOf('"') + 1);
}

const writeIri = (value: string): string => `<${value.replace(NOT_IN_IRI, codePoint)}>`;

/** Whether `value` is absolute and can stand between `<` and `>` in a query, where escapes do not help. */
export const isWritableIri = (value: string): boolean => isAbsoluteIri(value) && value.search(NOT_IN_IRI) < 0;
