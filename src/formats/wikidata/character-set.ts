import { escapeChar } from "../regex.ts";
import { Unsupported } from "./parameters.ts";

export type Range = readonly [first: number, last: number];

/** What one character of a text may be. `categories` are written as `\p{Lu}`. */
export interface CharacterSet {
  readonly ranges: readonly Range[];
  readonly categories?: readonly string[];
  readonly negated?: boolean;
}

const LAST = 0x10ffff;
const LETTERS: readonly Range[] = [
  [65, 90],
  [97, 122],
];

/** What `\d`, `\w` and `\s` are in Java. In XPath they take in most of Unicode's digits and letters. */
export const SHORTHANDS: Readonly<Record<string, readonly Range[]>> = {
  d: [[48, 57]],
  w: [[48, 57], [95, 95], ...LETTERS],
  s: [
    [9, 13],
    [32, 32],
  ],
};

function merged(ranges: readonly Range[]): Range[] {
  const result: [number, number][] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}

export function complement(ranges: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let next = 0;
  for (const [first, last] of merged(ranges)) {
    if (first > next) gaps.push([next, first - 1]);
    next = last + 1;
  }
  return next > LAST ? gaps : [...gaps, [next, LAST]];
}

/** Adds the other case of each letter. Beyond ASCII, Java and PCRE disagree on what `(?i)` means. */
export function inBothCases(set: CharacterSet): CharacterSet {
  const beyondAscii = set.ranges.some(([first, last]) => last > 127 && (first > 127 || last < LAST));
  if (beyondAscii || set.categories?.length) throw new Unsupported("its format uses (?i) with more than ASCII");
  const others = set.ranges.flatMap(([first, last]) =>
    LETTERS.map(([a, z]): Range => [Math.max(first, a), Math.min(last, z)])
      .filter(([from, to]) => from <= to)
      .map(([from, to]): Range => [from ^ 32, to ^ 32]),
  );
  return { ...set, ranges: [...set.ranges, ...others] };
}

const write = (code: number, inClass: boolean): string =>
  escapeChar(String.fromCodePoint(code), inClass).replace(/[\t\n\r]/, (char) => JSON.stringify(char).slice(1, -1));

/** The set in a form that XPath and the engines behind SPARQL's REGEX all read alike. */
export function writeSet({ ranges: given, categories = [], negated = false }: CharacterSet): string {
  const ranges = merged(given);
  const [first] = ranges;
  // A query cannot hold U+0000, so a set that does is written by what it lacks.
  if (first?.[0] === 0) {
    const lacking = complement(ranges);
    if (categories.length > 0 || (negated && lacking.length === 0)) {
      throw new Unsupported("its format has a character class that XPath cannot write");
    }
    return lacking.length > 0 ? writeSet({ ranges: lacking, negated: !negated }) : "[\\s\\S]";
  }
  if (first && first[0] === first[1] && ranges.length + categories.length === 1 && !negated) {
    return write(first[0], false);
  }
  const members = ranges.map((range) => [...new Set(range)].map((code) => write(code, true)).join("-"));
  return `[${negated ? "^" : ""}${members.join("")}${categories.join("")}]`;
}

/** About the states that an automaton over UTF-8 needs for the set. */
export function weightOf({ ranges, categories = [], negated }: CharacterSet): number {
  const wide = ranges.filter(([, last]) => last > 127).length + Number(Boolean(negated));
  return Math.max(1, ranges.length / 2) + 10 * wide + 400 * categories.length;
}
