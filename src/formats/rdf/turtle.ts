import type { Quad } from "@rdfjs/types";
import { DataFactory, Parser } from "n3";
import { isAbsoluteIri } from "../../logic/iri.ts";
import { type Position, positionAt, problemAt } from "../../logic/problem.ts";
import { unknownPrefix } from "../namespaces.ts";

import { Limits, type Parsed } from "./parsed.ts";

/** Lines count from 1, columns from 0. */
interface Token {
  readonly type: string;
  readonly value: string;
  readonly line: number;
  readonly endLine?: number;
  readonly start: number;
  readonly end: number;
}

interface ErrorContext {
  readonly token?: Token;
  readonly previousToken?: Token;
  readonly line: number;
}

/** N3.js has these callbacks, but its types lack them. Without `onQuad` it parses synchronously. */
interface ObservedParser {
  parse(
    text: string,
    on: { onPrefix(prefix: string, iri: { value: string }): void; onToken(token: Token): void },
  ): Quad[];
}

export function parseTurtle(text: string, name: string, base: string): Parsed {
  const prefixes = new Map<string, string>();
  let last: Token | undefined;
  let baseLength = 0;
  const limits = new Limits(name, () => ({ line: last?.line ?? 1, column: (last?.start ?? 0) + 1 }));
  const quad = (subject: Quad["subject"], predicate: Quad["predicate"], object: Quad["object"]): Quad => {
    const made = DataFactory.quad(subject, predicate, object);
    limits.count(made);
    return made;
  };
  const parser = new Parser({ baseIRI: base, factory: { ...DataFactory, quad } }) as unknown as ObservedParser;
  try {
    const quads = parser.parse(text, {
      onPrefix(prefix, { value }) {
        limits.expand(value.length);
        prefixes.set(prefix, value);
      },
      onToken(token) {
        if (last?.type === "@base" || last?.type === "BASE") {
          // A relative base extends the one before it.
          baseLength = token.value.length + (isAbsoluteIri(token.value) ? 0 : baseLength);
          limits.expand(baseLength);
        }
        last = token;
        if (token.type === "[" || token.type === "(") limits.nest(1);
        if (token.type === "]" || token.type === ")") limits.nest(-1);
      },
    });
    return { quads, prefixes: Object.fromEntries(prefixes) };
  } catch (error) {
    if (!(error instanceof Error && "context" in error)) throw error;
    const context = error.context as ErrorContext;
    throw problemAt("syntax", name, placeOf(context, text), explain(error.message, context, prefixes));
  }
}

function placeOf({ token, previousToken, line }: ErrorContext, text: string): Position {
  if (token?.type === "eof") return positionAt(text, text.trimEnd().length);
  const content = text.split("\n", line).at(-1) ?? "";
  // The lexer names no token: it stopped at the first thing after the last one that it read.
  const after = (previousToken?.endLine ?? previousToken?.line) === line ? (previousToken?.end ?? 0) : 0;
  const offset = token?.start ?? after + Math.max(content.slice(after).search(/\S/), 0);
  return { line, column: positionAt(content, offset).column };
}

function explain(message: string, { token }: ErrorContext, prefixes: ReadonlyMap<string, string>): string {
  if (token?.type === "eof") return 'the text ends in the middle of a statement. It may be cut short, or lack a ".".';
  const prefix = /^Undefined prefix "(.*):"/.exec(message)?.[1];
  if (prefix === undefined) return `not valid Turtle: ${message.replace(/ on line \d+\.$/, "").slice(0, 160)}.`;
  return unknownPrefix(prefix, prefixes.keys());
}
