import { hexOf } from "../../logic/n-triples.ts";
import type { Position } from "../../logic/problem.ts";
import { NAME_START_CHARS as LETTER, NAME_CHARS as WORD } from "../names.ts";
import { type Messages, quote } from "./messages.ts";

/** Keeps the regular expressions' backtracking stacks small. */
const MAX_TOKEN_LENGTH = 100_000;

// Names are Turtle's (Turtle 1.1, 6.5).
const ESCAPED = String.raw`%[0-9A-Fa-f]{2}|\\[_~.!$&'()*+,;=/?#@%-]`;
const PREFIX = String.raw`[${LETTER}](?:[${WORD}.\-]*[${WORD}\-])?`;
const LOCAL_END = String.raw`[${WORD}\-]|:(?!-)|${ESCAPED}`;
const LOCAL = `(?:[${LETTER}0-9_:]|${ESCAPED})(?:\\.*(?:${LOCAL_END}))*`;
const sticky = (source: string): RegExp => new RegExp(source, "uy");

/** Tried in this order. */
const PATTERNS = [
  ["symbol", /:-|\^\^|[(),|=!?]|\.(?!\d)/y],
  ["prefixed", sticky(`(?:${PREFIX})?:(?!-)(?:${LOCAL})?`)],
  ["word", sticky(`[${LETTER}][${WORD}]*`)],
  ["iri", /<(?![-=])[^<>\r\n]*>/y],
  ["label", /\[[^\]\r\n]*\]/y],
  ["keyword", /@[A-Za-z]+(?:-[A-Za-z0-9]+)*/y],
  ["number", /[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+|\d*\.\d+|\d+)/y],
  ["string", /("""|''')(?:\\.|[^\\])*?\1|"(?!"")(?:[^"\\\r\n]|\\.)*"|'(?!'')(?:[^'\\\r\n]|\\.)*'/sy],
] as const;
const BLANK = /\s+|%[^\r\n]*/y;

/** Habits from SPARQL, Prolog and word processors, and tokens that were never closed. */
const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^(#|\/\/|\/\*)/, 'Comments start with "%".'],
  [/^(<-|<=|->|←|→)/, 'Write a rule as "head :- body."'],
  [/^(<|>|≠|\\)/, 'An IRI needs both "<" and ">" on one line, and the only comparison is "=".'],
  [/^["']/, `The string is not closed, or is longer than ${MAX_TOKEN_LENGTH} characters.`],
  [/^\[/, 'The label needs a "]" on the same line.'],
  [/^[“”‘’]/, "Use straight quotes."],
  [/^[_$]/, "Variables start with a capital letter, and each needs a name."],
  [/^;/, 'Join atoms with "," and heads with "|", and end a statement with ".".'],
  [/^-/, 'A bare name cannot hold "-". Write it between "<" and ">".'],
];

export interface Token {
  readonly type: (typeof PATTERNS)[number][0] | "end";
  readonly text: string;
  readonly position: Position;
}

/** Reads tokens one at a time, so that a text is refused at its first mistake. */
export class Lexer {
  /** The token that `take` will return. */
  next: Token;
  private offset = 0;
  private line = 1;
  private column = 1;

  constructor(
    private readonly text: string,
    private readonly messages: Messages,
  ) {
    if (text.startsWith("\uFEFF")) this.offset = 1;
    this.next = this.read();
  }

  take(): Token {
    const token = this.next;
    this.next = this.read();
    return token;
  }

  /** Takes the next token if it is `symbol`. */
  accept(symbol: string): boolean {
    if (this.next.text !== symbol) return false;
    this.take();
    return true;
  }

  expect(symbol: string, wanted = `"${symbol}"`): void {
    if (!this.accept(symbol)) this.unexpected(wanted);
  }

  unexpected(wanted: string, hint = ""): never {
    const found = this.next.type === "end" ? "the end of the text" : quote(this.next.text);
    return this.messages.fail(this.next.position, `expected ${wanted}, but found ${found}. ${hint}`.trim());
  }

  private read(): Token {
    while (this.match(BLANK, this.text.length));
    const position = { line: this.line, column: this.column };
    if (this.offset >= this.text.length) return { type: "end", text: "", position };
    for (const [type, pattern] of PATTERNS) {
      const text = this.match(pattern, this.offset + 2 * MAX_TOKEN_LENGTH);
      if (text && text.length > MAX_TOKEN_LENGTH) {
        this.messages.fail(position, `${quote(text)} is longer than ${MAX_TOKEN_LENGTH} characters.`, "too-large");
      }
      if (text) return { type, text, position };
    }
    const rest = this.text.slice(this.offset, this.offset + 2);
    const [char = ""] = rest;
    const hint = HINTS.find(([pattern]) => pattern.test(rest))?.[1] ?? "";
    return this.messages.fail(
      position,
      `unexpected ${/\p{C}/u.test(char) ? `U+${hexOf(char)}` : quote(char)}. ${hint}`.trim(),
    );
  }

  private match(pattern: RegExp, end: number): string | undefined {
    const start = this.offset;
    pattern.lastIndex = start;
    if (!pattern.test(this.text.slice(0, end))) return undefined;
    for (; this.offset < pattern.lastIndex; this.offset++) {
      const unit = this.text.charCodeAt(this.offset);
      if (unit === 0x0a || (unit === 0x0d && this.text[this.offset + 1] !== "\n")) {
        this.line++;
        this.column = 1;
      } else if (unit < 0xdc00 || unit > 0xdfff) this.column++;
    }
    return this.text.slice(start, this.offset);
  }
}
