import { datatypeOf, iri, languageOf, RDF, type Term, XSD } from "../logic/term.ts";
import { bothEnds, TOP } from "../reasoner/hierarchy/basic.ts";
import type { Hierarchy } from "../reasoner/hierarchy/hierarchy.ts";
import type { LocalTypes } from "../reasoner/hierarchy/local-types.ts";
import type { Remainder } from "../reasoner/hierarchy/remainder.ts";
import { overlap, valueOfLiteral, valuesOfDatatype } from "../reasoner/values.ts";

/** All that reasoning can tell of a literal. */
export interface Value {
  readonly datatype: Term;
  /** The same for literals of one datatype that fit the same ranges, and can be compared as well. */
  readonly kind: string;
  /** The same for equal values. */
  readonly key: string;
}

export function valueReader(remainders: readonly Remainder[]): (literal: Term) => Value {
  const ranges = [...new Set(remainders.flatMap(({ datatypes }) => datatypes))].flatMap(
    (each) => valuesOfDatatype(each) ?? [],
  );
  return (literal) => {
    const value = valueOfLiteral(literal);
    const datatype = iri(datatypeOf(literal) ?? (languageOf(literal) ? `${RDF}langString` : `${XSD}string`));
    const traits = [value.space, value.vague, ...ranges.map((range) => overlap(value, range))];
    return { datatype, kind: [datatype, ...traits].join(" "), key: `${value.space} ${value.key}` };
  };
}

/** The numbers of the properties whose values are counted, compared or given a datatype. */
export function valuedProperties(
  data: LocalTypes,
  hierarchy: Hierarchy,
  remainders: readonly Remainder[],
): Set<number> {
  const valued = hierarchy.leadingTo(
    remainders.flatMap(({ triggers, links, datatypes }) => [
      ...(datatypes.length > 0 ? triggers : []),
      ...links.flatMap(bothEnds),
    ]),
  );
  return data.properties((property) => valued.has(`-${property}`) || valued.has(TOP));
}
