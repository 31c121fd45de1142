import type { Quad } from "@rdfjs/types";
import { type Position, problemAt } from "../../logic/problem.ts";

const MAX_DEPTH = 128;
const MAX_TRIPLES = 200_000;
/** Of all terms together, since a long namespace or entity multiplies with its uses. */
const MAX_EXPANDED_LENGTH = 40_000_000;

export interface Parsed {
  readonly quads: readonly Quad[];
  readonly prefixes: Record<string, string>;
}

/** Refuses a text while it is being read, as soon as it passes a limit. */
export class Limits {
  private depth = 0;
  private triples = 0;
  private length = 0;

  constructor(
    private readonly name: string,
    private readonly position: () => Position,
  ) {}

  nest(change: 1 | -1): void {
    this.depth += change;
    if (this.depth > MAX_DEPTH) this.refuse(`is nested more than ${MAX_DEPTH} deep`);
  }

  count({ subject, predicate, object }: Quad): void {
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

  private refuse(what: string): never {
    throw problemAt("too-large", this.name, this.position(), `the text ${what}. Leave out what is not needed.`);
  }
}
