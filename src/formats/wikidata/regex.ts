import { CATEGORY_NAME, type Piece, type RegexLimits, repeat, Scanner, total } from "../regex.ts";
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

/** Sizes are about the states of an automaton over UTF-8. Oxigraph takes a much larger one for an error. */
const LIMITS: RegexLimits = { length: 4000, size: 12_000, tooLarge: "repeats too much for some SPARQL engines" };

const CATEGORY = new RegExp(String.raw`^\\([pP])(?:([LMNPSZ])|\{(${CATEGORY_NAME})\})`);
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

/** Translates a format from Java's dialect, in which Wikidata checks it, to an XPath pattern for the whole text. */
export function toXPathRegex(pattern: string): string {
  const reader = new Reader(pattern, LIMITS, (fault) => {
    throw new Unsupported(`its format ${fault}`);
  });
  const whole = reader.alternatives(false);
  if (reader.rest) throw reader.refuse();
  return `^(${reader.finish(whole)})$`;
}

class Reader extends Scanner {
  refuse(): Unsupported {
    const [syntax, name] = CONSTRUCTS.find(([start]) => start.test(this.rest)) ?? [/^.{1,6}/su];
    const [written] = syntax.exec(this.rest) ?? [];
    if (!written) return new Unsupported("its format ends too early");
    return new Unsupported(
      `its format has ${name ?? "syntax"} that cannot be translated, at ${JSON.stringify(written)}`,
    );
  }

  alternatives(inheritedCaseless: boolean): Piece {
    const pieces: Piece[] = [{ text: "", size: 1 }];
    let caseless = inheritedCaseless;
    while (this.rest && this.rest[0] !== ")") {
      const flag = this.take(/^\(\?(-?)i\)/);
      const mark = flag ? undefined : this.take(/^(?:[|^$]|\\[Az])/)?.[0];
      if (flag) caseless = !flag[1];
      else if (mark) pieces.push({ text: mark.replace("\\A", "^").replace("\\z", "$"), size: 0 });
      else pieces.push(this.repeated(this.atom(caseless)));
    }
    return total(pieces);
  }

  private atom(caseless: boolean): Piece {
    const group = this.take(/^\((?:\?(?:(-?i)?:|P?<[A-Za-z]\w*>)|(?![?*]))/);
    if (group) {
      const piece = this.group(() => this.alternatives(group[1] ? group[1] === "i" : caseless));
      if (!this.take(/^\)/)) throw this.refuse();
      return piece;
    }
    if (this.take(/^\./)) return { text: ".", size: 8 };
    if (/^[(?*+{]/.test(this.rest)) throw this.refuse();
    const given = this.take(/^\[/) ? this.characterClass() : this.character();
    const set = caseless ? inBothCases(given) : given;
    return { text: writeSet(set), size: weightOf(set) };
  }

  /** A lazy quantifier accepts the same whole texts as a greedy one. A possessive one does not. */
  private repeated(piece: Piece): Piece {
    const [, quantifier, least, most, mode] = this.take(/^([?*+]|\{(\d{1,6})(?:,(\d{0,6}))?\})([?+]?)/) ?? [];
    if (!quantifier) return piece;
    if (mode === "+") throw new Unsupported(`its format has a possessive quantifier, at "${quantifier}+"`);
    if (most && Number(most) < Number(least)) throw new Unsupported(`its format has the empty range ${quantifier}`);
    return repeat(piece, quantifier, least, most);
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
}

const codeOf = ({ ranges: [first, second] }: CharacterSet): number | undefined =>
  first && !second && first[0] === first[1] ? first[0] : undefined;
