import { closest } from "../../suggest.ts";
import { type Construct, isConstruct, type OwlText, type Part, quote, type Value } from "./tree.ts";
import type { Triples } from "./triples.ts";

/** What may stand in one place of a construct, and what that is mapped to. */
export interface Kind<Result = Value> {
  /** For messages: "a class". */
  readonly noun: string;
  /** Gives undefined for a value that may not stand here. */
  readonly leaf?: (value: Value) => Result | undefined;
  readonly constructs?: Readonly<Record<string, (parts: Parts, out: Triples) => Result>>;
}

/** Takes the parts of one construct in order, and checks each against the grammar as it maps it. */
export class Parts {
  private index = 0;

  constructor(
    private readonly construct: Construct,
    private readonly source: OwlText,
    private readonly out: Triples,
  ) {}

  get left(): number {
    return this.construct.parts.length - this.index;
  }

  /** Whether the next part is the construct of that name, or a value if no name is given. */
  nextIs(name?: string): boolean {
    const part = this.construct.parts[this.index];
    return name ? isConstruct(part, name) : part !== undefined && !isConstruct(part);
  }

  one<Result>({ noun, leaf, constructs = {} }: Kind<Result>): Result {
    const { name, parts, at } = this.construct;
    const part = parts[this.index++] ?? this.source.fail(`${name} lacks ${noun}.`, at);
    this.source.at = part.at;
    const refuse = (hint = ""): never =>
      this.source.fail(`expected ${noun} in ${name}, but found ${describe(part)}.${hint}`);
    if (!isConstruct(part)) return leaf?.(part.value) ?? refuse();
    const map = Object.hasOwn(constructs, part.name) ? constructs[part.name] : undefined;
    if (!map) {
      const near = closest(part.name, Object.keys(constructs));
      return refuse(near && ` Did you mean ${near}?`);
    }
    const inner = new Parts(part, this.source, this.out);
    const result = map(inner, this.out);
    const extra = part.parts[inner.index];
    if (extra) this.source.fail(`${describe(extra)} is one part too many for ${part.name}.`, extra.at);
    return result;
  }

  /** All that are left but the last `spare`, and at least `least`. */
  many<Result>(kind: Kind<Result>, least: number, spare = 0): Result[] {
    const results: Result[] = [];
    while (results.length < least || this.left > spare) results.push(this.one(kind));
    return results;
  }
}

function describe(part: Part): string {
  if (isConstruct(part)) return quote(part.name);
  const { termType, value } = part.value;
  if (termType === "BlankNode") return "an anonymous individual";
  return `the ${termType === "Literal" ? "literal" : "IRI"} ${quote(value)}`;
}
