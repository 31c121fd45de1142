import type { Quad } from "@rdfjs/types";
import { BlankNode, DataFactory, Parser, type ParserOptions } from "n3";
import { isAbsoluteIri } from "../../logic/iri.ts";
import { type Position, positionAt, problemAt } from "../../logic/problem.ts";
import { MAX_TERM_DEPTH } from "../../logic/term.ts";
import { unknownPrefix } from "../namespaces.ts";
import { positionAfter } from "../text.ts";
import { Limits, type Parsed, parseWhole, type StreamOptions, type StreamParser } from "./parsed.ts";

/** Lines count from 1, columns from 0. */
interface Token {
  readonly type: string;
  readonly value: string;
  readonly line: number;
  readonly endLine?: number;
  readonly start: number;
  readonly end: number;
}

interface ParseError extends Error {
  readonly context: { readonly token?: Token; readonly previousToken?: Token; readonly line: number };
}

/** N3.js has these callbacks, but its types lack them. It calls them while it handles an event of the input. */
interface ObservedParser {
  parse(
    input: { on(event: string, listener: (text?: string) => void): void },
    on: {
      onQuad(error: ParseError | null, quad: Quad | null): void;
      onPrefix(prefix: string, iri: { value: string }): void;
      onToken(token: Token): void;
      onComment(): void;
    },
  ): void;
}

interface TurtleOptions extends StreamOptions {
  /** Without one, TriG and N-Quads may be mixed. */
  readonly format?: "Turtle" | "TriG" | undefined;
  /** How many lines of the file come before the text. */
  readonly linesBefore?: number;
}

const STREAMED = {
  factory: { ...DataFactory, blankNode: (label = "") => new BlankNode(label) },
  blankNodePrefix: "",
};

export const parseTurtle = (text: string, name: string, base: string): Parsed =>
  parseWhole(openTurtle, text, name, base);

export function openTurtle({ name, base, streamed, onQuad, format, linesBefore = 0 }: TurtleOptions): StreamParser {
  const prefixes = new Map<string, string>();
  const listeners = new Map<string, (text?: string) => void>();
  let last: Token | undefined;
  let baseLength = 0;
  let part: Part = { text: "", start: { line: 1, column: 1 } };
  const inFile = ({ line, column }: Position): Position => ({ line: line + linesBefore, column });
  const position = (): Position => inFile({ line: last?.line ?? 1, column: (last?.start ?? 0) + 1 });
  const limits = new Limits(name, position, streamed);

  const options = { baseIRI: base, format, maxTripleTermDepth: MAX_TERM_DEPTH, ...(streamed && STREAMED) };
  (new Parser(options as ParserOptions) as unknown as ObservedParser).parse(
    { on: (event, listener) => listeners.set(event, listener) },
    {
      onQuad(error, quad) {
        if (error) throw problemAt("syntax", name, inFile(placeOf(error, part)), explain(error, prefixes, format));
        if (!quad) return;
        limits.count(quad);
        onQuad(quad);
      },
      onPrefix(prefix, { value }) {
        limits.expand(value.length);
        prefixes.set(prefix, value);
      },
      onToken(token) {
        limits.settle();
        if (token.type === "comment") return;
        if (last?.type === "@base" || last?.type === "BASE") {
          // A relative base extends the one before it.
          baseLength = token.value.length + (isAbsoluteIri(token.value) ? 0 : baseLength);
          limits.expand(baseLength);
        }
        last = token;
        if (token.type === "[" || token.type === "(" || token.type === "{|") limits.nest(1);
        if (token.type === "]" || token.type === ")" || token.type === "|}") limits.nest(-1);
      },
      onComment() {},
    },
  );
  return {
    position,
    write(text) {
      limits.receive(text);
      part = { text, start: positionAfter(part.start, part.text) };
      listeners.get("data")?.(text);
    },
    end() {
      listeners.get("end")?.();
      return Object.fromEntries(prefixes);
    },
  };
}

/** The latest part of the text. */
interface Part {
  readonly text: string;
  readonly start: Position;
}

function placeOf({ context: { token, previousToken, line } }: ParseError, { text, start }: Part): Position {
  const previousLine = previousToken?.endLine ?? previousToken?.line;
  if (token?.type === "eof") return { line: previousLine ?? 1, column: (previousToken?.end ?? 0) + 1 };
  // The lexer names no token: it stopped at the first thing after the last one that it read.
  const after = previousLine === line ? (previousToken?.end ?? 0) : 0;
  if (line < start.line || (line === start.line && start.column > 1))
    return { line, column: (token?.start ?? after) + 1 };
  const content = text.split(/\r\n?|\n/, line - start.line + 1).at(-1) ?? "";
  const offset = token?.start ?? after + Math.max(content.slice(after).search(/\S/), 0);
  return { line, column: positionAt(content, offset).column };
}

function explain({ message, context }: ParseError, prefixes: ReadonlyMap<string, string>, format = "Turtle"): string {
  if (context.token?.type === "eof") {
    return 'the text ends in the middle of a statement. It may be cut short, or lack a ".".';
  }
  const prefix = /^Undefined prefix "(.*):"/.exec(message)?.[1];
  if (prefix === undefined) return `not valid ${format}: ${message.replace(/ on line \d+\.$/, "").slice(0, 160)}.`;
  return unknownPrefix(prefix, prefixes.keys());
}
