import { XML_NAME } from "./datatypes.ts";

// REGEX answers a pattern that it cannot compile with an error for every value, which would drop them all. So a
// pattern is parsed here (XPath Functions 3.1, 5.6.1), and written again in what the engines of sources share.

const MAX_LENGTH = 10_000;
const MAX_DEPTH = 32;
/** Oxigraph gives up on an automaton of a million bytes. The sizes below are upper bounds on what it takes. */
const MAX_SIZE = 950_000;
const [ASCII, WIDE, CATEGORY] = [45, 620, 30_000];

const CATEGORIES = /^(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;
const CLASS_SIZES: Record<string, number> = { d: 3000, D: 7200, s: 420, S: 1150, w: CATEGORY, W: CATEGORY };
const CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

interface Piece {
  readonly text: string;
  readonly size: number;
  /** If it stands for one character. */
  readonly char?: string;
}

const total = (pieces: readonly Piece[], separator = ""): Piece => ({
  text: pieces.map(({ text }) => text).join(separator),
  size: pieces.reduce((sum, { size }) => sum + size, 0),
});

/** The arguments of REGEX after the text. `fail` gets the rest of a sentence about the pattern. */
export function portableRegex(pattern: string, flags: string, fail: (fault: string) => never): string[] {
  if (!/^[smixq]*$/.test(flags)) fail("has a flag other than s, m, i, x and q");
  if (pattern.length > MAX_LENGTH) fail(`is longer than ${MAX_LENGTH} characters`);
  const invalid = (fault: string): never => fail(`is not an XPath regular expression: ${fault}`);
  const unsupported = (what: string): never => fail(`has ${what}, which sources do not support`);
  const folds = flags.includes("i");
  let rest = flags.includes("x") ? pattern.replace(/(\\.|\[(?:\\.|[^\]\\])*\]?)|[ \t\n\r]/gs, "$1") : pattern;

  function take(token: RegExp): RegExpExecArray | null {
    const found = token.exec(rest);
    if (found) rest = rest.slice(found[0].length);
    return found;
  }

  function single(char: string, special = /[\\|.?*+(){}[\]^$]/): Piece {
    return { text: special.test(char) ? `\\${char}` : char, size: char < "\x80" && !folds ? ASCII : 4 * ASCII, char };
  }

  function character(inClass: boolean): Piece {
    const [, escaped, char = ""] = take(/^(\\?)(.?)/su) ?? [];
    const plain = (one: string): Piece => (inClass ? single(one, /[\\[\]^-]/) : single(one));
    if (!char) return invalid(escaped ? "it ends in a backslash" : 'a "[" is not closed');
    // XPath lets only some punctuation be escaped, but every validator takes the rest.
    if (!escaped || /[^\p{L}\p{N}]/u.test(char)) return plain(char);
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
      if (rest.startsWith("-[")) unsupported("a subtraction of character classes");
      if (rest.startsWith("[")) invalid('a "[" in brackets needs a backslash');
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

  function atom(depth: number): Piece {
    if (take(/^\[/)) return characterClass();
    if (take(/^\./)) return { text: ".", size: WIDE };
    const anchor = take(/^[$^]/)?.[0];
    if (anchor) return { text: anchor, size: ASCII };
    if (/^[?*+{]/.test(rest)) invalid(`"${rest[0]}" has nothing to repeat`);
    if (!take(/^\((\?:)?/)) return character(false);
    if (rest.startsWith("?")) invalid("it has no look-around, named groups or inline flags");
    if (depth >= MAX_DEPTH) fail(`has groups nested more than ${MAX_DEPTH} deep`);
    const { text, size } = alternatives(depth + 1);
    return take(/^\)/) ? { text: `(${text})`, size: size + 2 * ASCII } : invalid('a "(" is not closed');
  }

  function repeated(piece: Piece): Piece {
    const [text = "", least = "1", most] = take(/^(?:[?*+]|\{(\d+)(?:,(\d*))?\})\??/) ?? [];
    if (most && Number(most) < Number(least)) invalid(`${text} counts backwards`);
    return { text: piece.text + text, size: (piece.size + (text ? ASCII : 0)) * Math.max(1, Number(most || least)) };
  }

  function alternatives(depth: number): Piece {
    const branches: Piece[] = [];
    do {
      const pieces: Piece[] = [];
      while (/^[^|)]/.test(rest)) pieces.push(repeated(atom(depth)));
      branches.push(total(pieces));
    } while (take(/^\|/));
    const { text, size } = total(branches, "|");
    return { text, size: size + ASCII * branches.length };
  }

  const quoted = flags.includes("q");
  const { text, size } = quoted ? total([...pattern].map((char) => single(char))) : alternatives(0);
  if (!quoted && rest) invalid('a ")" is not opened');
  if (size > MAX_SIZE) {
    fail("is too large for sources to compile. Use [A-Za-z0-9] for \\w and \\p{…}, or + and sh:maxLength for a count");
  }
  const kept = [..."smi"].filter((flag) => flags.includes(flag)).join("");
  return kept ? [text, kept] : [text];
}
