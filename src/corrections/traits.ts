import { isWritableIri } from "../logic/n-triples.ts";
import { datatypeOf, isIri, isLiteral, languageOf, type Term, textOf } from "../logic/term.ts";

export const TRAITS = ["language", "word", "ending", "words", "namespace"] as const;

/** Something about a term's spelling that a rule can ask for. */
export type Trait = readonly [kind: (typeof TRAITS)[number], text: string];

/** Turns one term into another by replacing the start or the end of its spelling, such as `@en` with `@mul`. */
export interface Respelling {
  readonly at: "start" | "end";
  readonly old: string;
  readonly new: string;
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const MAX_TEXT = 200;
/** Shorter words are mostly such as "the" and "of". */
const WORD = /\p{L}[\p{L}\p{M}]{3,}/gu;
/** These scripts leave no spaces, and the last character of a name often tells what it names. */
const IDEOGRAPH_AT_END = /[\p{sc=Han}\p{sc=Hangul}]$/u;
export const LITERAL = /^".*"(?:@[a-z]+(?:-[a-z\d]+)*|\^\^<[^\s<>"]+>)?$/s;

export function traitsOf(term: Term): Trait[] {
  if (isIri(term)) return [["namespace", /^<([^/]*\/\/[^/>]*\/?(?:[^/#>]*[/#])?|[^:]*:)/.exec(term)?.[1] ?? ""]];
  if (!isLiteral(term) || datatypeOf(term)) return [];
  const [text, language] = [textOf(term).slice(0, MAX_TEXT).toLowerCase(), languageOf(term)];
  const traits: Trait[] = [language ? ["language", language] : ["words", String(text.split(" ").length)]];
  for (const word of text.match(WORD) ?? []) traits.push(["word", word]);
  const [ending] = IDEOGRAPH_AT_END.exec(text.slice(-2)) ?? [];
  return ending ? [...traits, ["ending", ending]] : traits;
}

/** Numbers go by their value, also within a name or a date: Q9 comes before Q10. */
export function comesBefore(a: Term, b: Term): boolean {
  const [first, second] = [textOf(a), textOf(b)];
  if (NUMBER.test(first) && NUMBER.test(second)) return Number(first) < Number(second);
  const padded = (text: string): string => text.replace(/\d+/g, (digits) => digits.padStart(24, "0"));
  return padded(first) < padded(second);
}

export function respell(term: Term, { at, old, new: fresh }: Respelling): Term | undefined {
  if (!(at === "start" ? term.startsWith(old) : term.endsWith(old))) return undefined;
  const made = at === "start" ? fresh + term.slice(old.length) : term.slice(0, term.length - old.length) + fresh;
  return (isIri(made) ? made.endsWith(">") && isWritableIri(textOf(made)) : LITERAL.test(made)) ? made : undefined;
}

const MAX_AFFIX = 48;
const isPlain = (char: string | undefined): boolean => /[^ -/:-@]/.test(char ?? "");

/** The respelling that gives `to`, if the terms differ only in a short start or end. It cuts at punctuation. */
export function respellingBetween(from: Term, to: Term): Respelling | undefined {
  let [start, end] = [0, 0];
  while (start < from.length && from[start] === to[start]) start++;
  while (end < from.length && from[from.length - end - 1] === to[to.length - end - 1]) end++;
  while (start > 0 && isPlain(from[start - 1])) start--;
  while (end > 0 && isPlain(from[from.length - end])) end--;
  // Where one term goes on and the other closes, as in `<a>` and `<a#b>`, the whole name is shared.
  if (to.startsWith(from.slice(0, -1)) && !isPlain(to[from.length - 1])) start = from.length;
  const found: Respelling[] = [];
  if (start > 1) found.push({ at: "end", old: from.slice(start - 1), new: to.slice(start - 1) });
  if (end > 1) found.push({ at: "start", old: from.slice(0, 1 - end), new: to.slice(0, 1 - end) });
  const size = (each: Respelling): number => each.old.length + each.new.length;
  return found
    .filter((each) => size(each) <= 2 * MAX_AFFIX && !/\d/.test(each.old) && respell(from, each) === to)
    .sort((a, b) => size(a) - size(b))[0];
}
