import { XML_NAME } from "../names.ts";
import { CATEGORY_NAME, escapeChar, type Piece, type RegexLimits, repeat, Scanner, total } from "../regex.ts";

/** Oxigraph gives up on an automaton of a million bytes. The sizes below are upper bounds on what it takes. */
const LIMITS: RegexLimits = {
  length: 10_000,
  size: 950_000,
  tooLarge:
    "is too large for sources to compile. Use [A-Za-z0-9] for \\w and \\p{…}, or + and sh:maxLength for a count",
};
const [ASCII, WIDE, CATEGORY] = [45, 620, 30_000];

const CATEGORIES = new RegExp(`^(${CATEGORY_NAME}|C[cfon]?)$`);
const CLASS_SIZES: Record<string, number> = { d: 3000, D: 7200, s: 420, S: 1150, w: CATEGORY, W: CATEGORY };
const CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

interface Character extends Piece {
  /** If it stands for one character. */
  readonly char?: string;
}

/**
 * Reads an XPath pattern (XPath Functions 3.1, 5.6.1), and gives the arguments of REGEX after the text. `fail` gets the
 * rest of a sentence about the pattern.
 */
export function portableRegex(pattern: string, flags: string, fail: (fault: string) => never): string[] {
  if (!/^[smixq]*$/.test(flags)) fail("has a flag other than s, m, i, x and q");
  const scanner = new Scanner(pattern, LIMITS, fail);
  const invalid = (fault: string): never => fail(`is not an XPath regular expression: ${fault}`);
  const unsupported = (what: string): never => fail(`has ${what}, which sources do not support`);
  const folds = flags.includes("i");
  if (flags.includes("x")) scanner.rest = pattern.replace(/(\\.|\[(?:\\.|[^\]\\])*\]?)|[ \t\n\r]/gs, "$1");
  const take = (token: RegExp): RegExpExecArray | null => scanner.take(token);

  function single(char: string, inClass = false): Character {
    return { text: escapeChar(char, inClass), size: char < "\x80" && !folds ? ASCII : 4 * ASCII, char };
  }

  function character(inClass: boolean): Character {
    const [, escaped, char = ""] = take(/^(\\?)(.?)/su) ?? [];
    if (!char) return invalid(escaped ? "it ends in a backslash" : 'a "[" is not closed');
    // XPath lets only some punctuation be escaped, but every validator takes the rest.
    if (!escaped || /[^\p{L}\p{N}]/u.test(char)) return single(char, inClass);
    if (CONTROLS[char]) return { text: `\\${char}`, size: ASCII, char: CONTROLS[char] };
    if (CLASS_SIZES[char]) return { text: `\\${char}`, size: CLASS_SIZES[char] };
    if (/[ic]/i.test(char)) {
      const [names, negated] = [/i/i.test(char) ? XML_NAME.start : XML_NAME.rest, /[IC]/.test(char)];
      if (inClass && negated) unsupported(`\\${char} in brackets`);
      return { text: inClass ? names : `[${negated ? "^" : ""}${names}]`, size: 8 * WIDE };
    }
    if (/[1-9]/.test(char)) unsupported("a back-reference");
    const name = /p/i.test(char) ? take(/^\{([\w-]*)\}/)?.[1] : undefined;
    if (name?.startsWith("Is")) unsupported(`the block escape \\${char}{${name}}`);
    if (!name || !CATEGORIES.test(name)) invalid(`\\${char}${name ? `{${name}}` : ""} is not one of its escapes`);
    return { text: `\\${char}{${name}}`, size: CATEGORY };
  }

  function characterClass(): Piece {
    const negation = take(/^\^/) ? "^" : "";
    const items: Piece[] = [];
    while (!take(/^\]/)) {
      if (scanner.rest.startsWith("-[")) unsupported("a subtraction of character classes");
      if (scanner.rest.startsWith("[")) invalid('a "[" in brackets needs a backslash');
      const from = character(true);
      const to = from.char && take(/^-(?![[\]])/) ? character(true) : undefined;
      if (to && (to.char?.codePointAt(0) ?? -1) < (from.char?.codePointAt(0) ?? 0)) {
        invalid(`${from.text}-${to.text} is not a range`);
      }
      const wide = folds ? CATEGORY / 3 : 2 * WIDE;
      items.push(
        to ? { text: `${from.text}-${to.text}`, size: (to.char as string) < "\x80" ? from.size : wide } : from,
      );
    }
    if (items.length === 0) invalid("its brackets are empty");
    const { text, size } = total([...new Map(items.map((item) => [item.text, item])).values()]);
    if (/&&|~~/.test(text)) unsupported("&& or ~~ in brackets");
    // "[:" would open a POSIX class.
    const safe = text.replace(/^:/, "\\:");
    return {
      text: `[${negation}${safe}]`,
      size: Math.min(negation ? 2.5 * size + WIDE : size, 2 * CATEGORY + ASCII * text.length),
    };
  }

  function atom(): Piece {
    if (take(/^\[/)) return characterClass();
    if (take(/^\./)) return { text: ".", size: WIDE };
    const anchor = take(/^[$^]/)?.[0];
    if (anchor) return { text: anchor, size: ASCII };
    if (/^[?*+{]/.test(scanner.rest)) invalid(`"${scanner.rest[0]}" has nothing to repeat`);
    if (!take(/^\((\?:)?/)) return character(false);
    if (scanner.rest.startsWith("?")) invalid("it has no look-around, named groups or inline flags");
    const { text, size } = scanner.group(alternatives);
    return take(/^\)/) ? { text, size: size + 2 * ASCII } : invalid('a "(" is not closed');
  }

  function repeated(piece: Piece): Piece {
    const [text = "", least, most] = take(/^(?:[?*+]|\{(\d+)(?:,(\d*))?\})\??/) ?? [];
    if (most && Number(most) < Number(least)) invalid(`${text} counts backwards`);
    return repeat({ ...piece, size: piece.size + (text ? ASCII : 0) }, text, least, most);
  }

  function alternatives(): Piece {
    const branches: Piece[] = [];
    do {
      const pieces: Piece[] = [];
      while (/^[^|)]/.test(scanner.rest)) pieces.push(repeated(atom()));
      branches.push(total(pieces));
    } while (take(/^\|/));
    const { text, size } = total(branches, "|");
    return { text, size: size + ASCII * branches.length };
  }

  const quoted = flags.includes("q");
  const whole = quoted ? total([...pattern].map((char) => single(char))) : alternatives();
  if (!quoted && scanner.rest) invalid('a ")" is not opened');
  const text = scanner.finish(whole);
  const kept = [..."smi"].filter((flag) => flags.includes(flag)).join("");
  return kept ? [text, kept] : [text];
}
