import type { Expression, Filters, Pattern, Select } from "../../logic/algebra.ts";
import type { Bindings, Triple } from "../../logic/atom.ts";
import { datatypeOf, type Term, type Variable, XSD } from "../../logic/term.ts";

export interface Keys {
  readonly variables: readonly Variable[];
  readonly rows: readonly (readonly Term[])[];
}

/** A pattern as an engine is to be sent it. */
export interface Review {
  readonly pattern: Pattern;
  /** It is evaluated rightly if, in each of these lists, some predicate has no literal as a value. */
  readonly doubts: readonly (readonly Term[])[];
}

/** For an engine that takes `1` and `1.0` for one value: the gateway then compares literals itself. */
export interface ByValue {
  /** Narrows `variable` to `terms` and perhaps a few more. */
  among(variable: Variable, terms: readonly Term[]): { keys?: Keys; filters: Filters };
  /** Whether `among` can find this term. */
  finds(term: Term): boolean;
  /** The triple's literal can stay in place, as it must in one of the engine's own functions. */
  matchesRightly(triple: Triple): boolean;
}

/** For an engine that does not write all there is to some literals, unless it is asked in more columns. */
interface Details {
  mayLack(term: Term): boolean;
  /** `seen` are some of the terms that have lacked details so far. */
  askFor(query: Select, variables: readonly Variable[], seen: readonly Term[], mayBeOthers: boolean): Select;
  /** A filter that passes all rows with such terms and few others, if there is one. */
  narrowing(variables: readonly Variable[], seen: readonly Term[]): Expression | undefined;
  restore(row: Bindings, variable: Variable): Term | undefined;
}

/** All that the rest of Winnow knows about a kind of SPARQL engine. */
export interface Engine {
  readonly name: string;
  /** In one VALUES. Not round, nor are its halves, so that a batch with one row a key does not look like a row cap. */
  readonly keysPerRequest: number;
  /** It writes XML faster than JSON, and leaves carriage returns in it unescaped. */
  readonly prefersXml?: boolean;
  /** It will not sort past its cap for an OFFSET, but slices a sorted subquery anywhere. */
  readonly sortsInSubquery?: boolean;
  /** It may be given a whole query that Winnow has rewritten, and not only the parts that `review` passes. */
  readonly takesQueries: boolean;
  /** Put before a query, it makes the engine join triples by lookups, in the order in which they are written. */
  readonly keepOrder?: string;
  /** It runs no vendor's service, whatever a profile written for another engine says. */
  readonly lacksServices?: boolean;
  readonly lacksTripleTerms?: boolean;
  readonly byValue?: ByValue;
  readonly details?: Details;
  /** The cap that, by its headers, a response has reached. */
  capIn?(headers: Headers): number | undefined;
  /** A whole number for each node, which the engine compares without reading the node's text. */
  numberOf?(node: Variable): Expression;
  /** The term that the engine means by one that it wrote. */
  standard?(term: Term): Term;
  /** False for a literal that it must not be asked to write back. */
  echoes?(term: Term): boolean;
  /** The term that it holds for `term`, given how it wrote that back. */
  spelling(term: Term, echo: Term): Term;
  /** Undefined for a pattern that it may get wrong. It will also have to tell apart the values of `compared`. */
  review(pattern: Pattern, compared: readonly Variable[]): Review | undefined;
  /** What it can do with a filter that `review` does not pass: decide it alone, or keep at least the right rows. */
  useOf?(condition: Expression): "decides" | "narrows" | undefined;
}

export const STANDARD: Engine = {
  name: "a standard engine",
  keysPerRequest: 2222,
  takesQueries: true,
  spelling: (term, echo) =>
    [datatypeOf(term), `${XSD}integer`, `${XSD}dateTime`].includes(datatypeOf(echo)) ? echo : term,
  review: (pattern) => ({ pattern, doubts: [] }),
};
