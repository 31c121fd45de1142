import type { Quad } from "@rdfjs/types";
import { type Position, problemAt } from "../../logic/problem.ts";

const MAX_DEPTH = 128;
const MAX_TRIPLES = 200_000;
/** Of all terms together, since a long namespace or entity multiplies with its uses. */
const MAX_EXPANDED_LENGTH = 40_000_000;
/** Data files write a list as nodes that are one inside another. */
const MAX_STREAMED_DEPTH = 10_000;
/** How many characters each one that is read may stand for. */
const MAX_STREAMED_EXPANSION = 100;
/** Of a line, a term or a comment. */
export const MAX_PIECE_MIB = 64;

export interface Parsed {
  readonly quads: readonly Quad[];
  readonly prefixes: Record<string, string>;
}

/** Reads a text that comes in parts, and holds little of it. */
export interface StreamParser {
  write(text: string): void;
  /** Gives the text's prefixes. */
  end(): Record<string, string>;
  position(): Position;
}

export interface StreamOptions {
  readonly name: string;
  readonly base: string;
  /** False for a text whose quads are all kept, and which must therefore be small. */
  readonly streamed: boolean;
  /** A streamed blank node that has no label in the text has the value "", and is one object wherever it stands. */
  onQuad(quad: Quad): void;
}

export function parseWhole(
  open: (options: StreamOptions) => StreamParser,
  text: string,
  name: string,
  base: string,
): Parsed {
  const quads: Quad[] = [];
  const parser = open({ name, base, streamed: false, onQuad: (quad) => quads.push(quad) });
  parser.write(text);
  return { quads, prefixes: parser.end() };
}

/** Refuses a text while it is being read, as soon as it passes a limit. */
export class Limits {
  private depth = 0;
  private triples = 0;
  private length = 0;
  private pending = 0;

  constructor(
    private readonly name: string,
    private readonly position: () => Position,
    private readonly streamed = false,
  ) {}

  /** Comes before each part of a text. */
  receive({ length }: string): void {
    if (this.pending > MAX_PIECE_MIB * 2 ** 20) {
      this.refuse(`has a term or a comment of over ${MAX_PIECE_MIB} MiB`, "A closing quote may be missing.");
    }
    this.pending += length;
    if (this.streamed) this.length -= MAX_STREAMED_EXPANSION * length;
  }

  /** The parser has come to the end of a token, and so holds no text. */
  settle(): void {
    this.pending = 0;
  }

  nest(change: 1 | -1): void {
    this.depth += change;
    const most = this.streamed ? MAX_STREAMED_DEPTH : MAX_DEPTH;
    if (this.depth > most) this.refuse(`is nested more than ${most} deep`);
  }

  count({ subject, predicate, object }: Quad): void {
    if (this.streamed) return;
    if (++this.triples > MAX_TRIPLES) this.refuse(`has more than ${MAX_TRIPLES} triples`);
    const datatype = object.termType === "Literal" ? object.datatype.value : "";
    this.expand(subject.value.length + predicate.value.length + object.value.length + datatype.length);
  }

  expand(length: number): void {
    this.length += length;
    if (this.length > MAX_EXPANDED_LENGTH) {
      this.refuse(`has more than ${MAX_EXPANDED_LENGTH} characters with its names written out`);
    }
  }

  private refuse(what: string, advice = "Leave out what is not needed."): never {
    throw problemAt("too-large", this.name, this.position(), `the text ${what}. ${advice}`);
  }
}
