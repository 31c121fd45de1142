import { blank, isBlank, type Term } from "../../logic/term.ts";

/** Data may end a recursion that the rules alone would not, so a few cyclic terms are let through. */
const MAX_CYCLIC_TERMS = 100;

interface Null {
  readonly depth: number;
  readonly age: number;
  /** The Skolem functions that are nested in it, a bit each. */
  readonly functions: bigint;
}

/**
 * The Skolem terms of a chase, as blank nodes. A chase without end must nest some function in itself again and again.
 * Watching for that is the test of model-faithful acyclicity (Cuenca Grau et al., JAIR 2013), here on the facts at hand
 * and not on the worst possible ones. So it passes every weakly or jointly acyclic set of rules, and many more.
 */
export class Nulls {
  private readonly terms = new Map<string, Term>();
  private readonly nulls = new Map<Term, Null>();
  private readonly bits = new Map<string, bigint>();
  private cyclic = 0;

  /** The term `name(args)`, or undefined if it is one cyclic term too many. */
  skolem(name: string, args: readonly Term[]): Term | undefined {
    const key = JSON.stringify([name, args]);
    const known = this.terms.get(key);
    if (known) return known;
    const bit = this.bits.get(name) ?? 1n << BigInt(this.bits.size);
    this.bits.set(name, bit);
    const inner = args.flatMap((arg) => this.nulls.get(arg) ?? []);
    const nested = inner.reduce((all, { functions }) => all | functions, 0n);
    if (nested & bit && ++this.cyclic > MAX_CYCLIC_TERMS) return undefined;
    // The blank nodes of facts are named after variables, which start with a letter.
    const term = blank(String(this.terms.size));
    const depth = 1 + Math.max(0, ...inner.map((each) => each.depth));
    this.nulls.set(term, { depth, age: this.terms.size, functions: nested | bit });
    this.terms.set(key, term);
    return term;
  }

  /** Constants come first, then the blank nodes of facts, then Skolem terms by their depth. */
  precedes(a: Term, b: Term): boolean {
    const [x, y] = [this.nulls.get(a), this.nulls.get(b)];
    if (x && y) return (x.depth - y.depth || x.age - y.age) < 0;
    if (x || y) return !x;
    return isBlank(a) === isBlank(b) ? a < b : isBlank(b);
  }
}
