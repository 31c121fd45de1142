// REGEX answers a pattern that it cannot compile with an error for every value, which would drop them all. So each
// dialect is parsed, measured and written again in what the engines of sources share.

const MAX_DEPTH = 32;

/** Unicode's general categories, short of the "other" ones. */
export const CATEGORY_NAME = "L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?";

export interface Piece {
  readonly text: string;
  /** Of its automaton, in the unit of the dialect's limit. */
  readonly size: number;
}

export const total = (pieces: readonly Piece[], separator = ""): Piece => ({
  text: pieces.map(({ text }) => text).join(separator),
  size: pieces.reduce((sum, { size }) => sum + size, 0),
});

/** Engines write a count out. */
export const repeat = ({ text, size }: Piece, quantifier: string, least = "", most = ""): Piece => ({
  text: text + quantifier,
  size: size * Math.max(1, Number(most || least)),
});

export const escapeChar = (char: string, inClass: boolean): string =>
  char.replace(inClass ? /[\\[\]^-]/ : /[\\|.?*+(){}[\]^$]/, "\\$&");

export interface RegexLimits {
  readonly length: number;
  readonly size: number;
  /** Completes a sentence about a pattern that is past `size`. */
  readonly tooLarge: string;
}

/** Reads a pattern within limits. `fail` gets the rest of a sentence about it. */
export class Scanner {
  private depth = 0;

  constructor(
    public rest: string,
    private readonly limits: RegexLimits,
    private readonly fail: (fault: string) => never,
  ) {
    if (rest.length > limits.length) fail(`is longer than ${limits.length} characters`);
  }

  take(token: RegExp): RegExpExecArray | null {
    const match = token.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }

  group(read: () => Piece): Piece {
    if (++this.depth > MAX_DEPTH) this.fail(`has groups nested more than ${MAX_DEPTH} deep`);
    const { text, size } = read();
    this.depth--;
    return { text: `(${text})`, size };
  }

  finish({ text, size }: Piece): string {
    return size > this.limits.size ? this.fail(this.limits.tooLarge) : text;
  }
}
