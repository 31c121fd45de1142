import {
  type CharacterSet,
  complement,
  inBothCases,
  type Range,
  SHORTHANDS,
  weightOf,
  writeSet,
} from "./character-set.ts";
import { Unsupported } from "./parameters.ts";

const MAX_LENGTH = 4000;
const MAX_DEPTH = 32;
/** Oxigraph takes a pattern with a much larger automaton for an error, which would make every value a violation. */
const MAX_WEIGHT = 12_000;

const CATEGORY = /^\\([pP])(?:([LMNPSZ])|\{(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?)\})/;
const CONTROLS: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13 };
const CONSTRUCTS: readonly (readonly [RegExp, string])[] = [
  [/^\(\?[=!]/, "a lookahead"],
  [/^\(\?<[=!]/, "a lookbehind"],
  [/^\(\?>/, "an atomic group"],
  [/^\\[1-9kg]/, "a back-reference"],
  [/^\\[bB]/, "a word boundary"],
  [/^\\[pP](\{\w{1,30}\})?/, "a Unicode property that is no general category"],
  [/^(\[|&&)/, "a class within a class"],
];

interface Part {
  readonly text: string;
  readonly weight: number;
}

/** Translates a format from Java's dialect, in which Wikidata checks it, to an XPath pattern for the whole text. */
export function toXPathRegex(pattern: string): string {
  if (pattern.length > MAX_LENGTH) throw new Unsupported(`its format has more than ${MAX_LENGTH} characters`);
  const reader = new Reader(pattern);
  const { text, weight } = reader.alternatives(0, false);
  if (reader.rest) throw reader.refuse();
  if (weight > MAX_WEIGHT) throw new Unsupported("its format repeats too much for some SPARQL engines");
  return `^(${text})$`;
}

class Reader {
  constructor(public rest: string) {}

  refuse(): Unsupported {
    const [syntax, name] = CONSTRUCTS.find(([start]) => start.test(this.rest)) ?? [/^.{1,6}/su];
    const [written] = syntax.exec(this.rest) ?? [];
    if (!written) return new Unsupported("its format ends too early");
    return new Unsupported(
      `its format has ${name ?? "syntax"} that cannot be translated, at ${JSON.stringify(written)}`,
    );
  }

  alternatives(depth: number, inheritedCaseless: boolean): Part {
    if (depth > MAX_DEPTH) throw new Unsupported(`its format is nested more than ${MAX_DEPTH} deep`);
    let [text, weight, caseless] = ["", 1, inheritedCaseless];
    while (this.rest && this.rest[0] !== ")") {
      const flag = this.take(/^\(\?(-?)i\)/);
      const mark = flag ? undefined : this.take(/^(?:[|^$]|\\[Az])/)?.[0];
      if (flag) caseless = !flag[1];
      else if (mark) text += mark.replace("\\A", "^").replace("\\z", "$");
      else {
        const part = this.repeated(this.atom(depth, caseless));
        text += part.text;
        weight += part.weight;
      }
    }
    return { text, weight };
  }

  private atom(depth: number, caseless: boolean): Part {
    const group = this.take(/^\((?:\?(?:(-?i)?:|P?<[A-Za-z]\w*>)|(?![?*]))/);
    if (group) {
      const { text, weight } = this.alternatives(depth + 1, group[1] ? group[1] === "i" : caseless);
      if (!this.take(/^\)/)) throw this.refuse();
      return { text: `(${text})`, weight };
    }
    if (this.take(/^\./)) return { text: ".", weight: 8 };
    if (/^[(?*+{]/.test(this.rest)) throw this.refuse();
    const given = this.take(/^\[/) ? this.characterClass() : this.character();
    const set = caseless ? inBothCases(given) : given;
    return { text: writeSet(set), weight: weightOf(set) };
  }

  /** A lazy quantifier accepts the same whole texts as a greedy one. A possessive one does not. */
  private repeated(part: Part): Part {
    const [, quantifier, least, most, mode] = this.take(/^([?*+]|\{(\d{1,6})(?:,(\d{0,6}))?\})([?+]?)/) ?? [];
    if (!quantifier) return part;
    if (mode === "+") throw new Unsupported(`its format has a possessive quantifier, at "${quantifier}+"`);
    if (most && Number(most) < Number(least)) throw new Unsupported(`its format has the empty range ${quantifier}`);
    return { text: part.text + quantifier, weight: part.weight * Math.max(1, Number(most || least || 1)) };
  }

  private characterClass(): CharacterSet {
    const negated = Boolean(this.take(/^\^/));
    const ranges: Range[] = [];
    const categories: string[] = [];
    do {
      const member = this.member();
      const first = codeOf(member);
      if (first !== undefined && this.take(/^-(?!\])/)) {
        const last = codeOf(this.member());
        if (last === undefined || last < first) throw new Unsupported("its format has an invalid range of characters");
        ranges.push([first, last]);
      } else {
        ranges.push(...member.ranges);
        categories.push(...(member.categories ?? []));
      }
    } while (!this.take(/^\]/));
    return { ranges, categories, negated };
  }

  /** Java reads `[` and `&&` in a class as operators, and PCRE as characters. */
  private member(): CharacterSet {
    if (/^(\[|&&)/.test(this.rest)) throw this.refuse();
    return this.character();
  }

  private character(): CharacterSet {
    const [, shorthand] = this.take(/^\\([dwsDWS])/) ?? [];
    const ranges = SHORTHANDS[shorthand?.toLowerCase() ?? ""];
    if (ranges) return { ranges: shorthand === shorthand?.toLowerCase() ? ranges : complement(ranges) };
    const category = this.take(CATEGORY);
    if (category) return { ranges: [], categories: [`\\${category[1]}{${category[2] ?? category[3]}}`] };

    const [, hex] = this.take(/^\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|x\{(?:10|[\da-fA-F])?[\da-fA-F]{1,4}\})/) ?? [];
    const [, control = "", escaped, plain] = (!hex && this.take(/^(?:\\([tnfr])|\\([^A-Za-z\d])|([^\\]))/u)) || [];
    const code = hex
      ? Number.parseInt(hex.replace(/[xu{}]/g, ""), 16)
      : (CONTROLS[control] ?? (escaped ?? plain)?.codePointAt(0));
    if (code === undefined) throw this.refuse();
    if (code >= 0xd800 && code <= 0xdfff) throw new Unsupported("its format has half of a surrogate pair");
    return { ranges: [[code, code]] };
  }

  private take(token: RegExp): RegExpExecArray | null {
    const match = token.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }
}

const codeOf = ({ ranges: [first, second] }: CharacterSet): number | undefined =>
  first && !second && first[0] === first[1] ? first[0] : undefined;
