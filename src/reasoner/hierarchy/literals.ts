import { groupBy } from "../../logic/lists.ts";
import { datatypeOf, iri, type Term } from "../../logic/term.ts";
import { overlap, valueOfLiteral, valuesOfDatatype } from "../values.ts";
import { type Basic, bothEnds, TOP } from "./basic.ts";
import type { Hierarchy } from "./hierarchy.ts";
import type { LocalTypes } from "./local-types.ts";
import type { Remainder } from "./remainder.ts";

interface LiteralCheck {
  /** These remainders can be contradicted only by the facts and the individuals below. */
  readonly checked: ReadonlySet<Remainder>;
  /** Those of them that may be. */
  readonly doubted: ReadonlySet<Remainder>;
  /** Their literals are not sure to fit their ranges. */
  readonly facts: readonly number[];
  /** They have several literals where their number is limited. */
  readonly individuals: readonly number[];
}

/**
 * Checks datatype ranges and functional datatype properties in one pass. Most facts with a literal fall under such an
 * axiom, and nearly all of them satisfy it, so they need no tableau.
 */
export function checkLiterals(data: LocalTypes, hierarchy: Hierarchy, remainders: readonly Remainder[]): LiteralCheck {
  const { store } = data;
  const checked = checkable(data, hierarchy, remainders);
  const byEnd = groupBy(
    [...checked].flatMap((remainder) => valuesUnder(remainder).map((end) => ({ end, remainder }))),
    ({ end }) => end,
  );
  const onProperty = new Map<number, Remainder[]>();
  for (const property of data.properties(() => checked.size > 0)) {
    const implied = [...hierarchy.closure(`-${store.terms.term(property)}`)];
    const found = new Set(implied.flatMap((end) => byEnd.get(end) ?? []).map(({ remainder }) => remainder));
    if (found.size > 0) onProperty.set(property, [...found]);
  }

  const [doubted, facts, individuals]: [Set<Remainder>, number[], number[]] = [new Set(), [], []];
  const lastCounted = new Map<Remainder, number>();
  for (let individual = 0; onProperty.size > 0 && individual < store.terms.size; individual++) {
    for (const fact of store.module(individual)) {
      if (!store.terms.isLiteral(store.object(fact))) continue;
      for (const remainder of onProperty.get(store.predicate(fact)) ?? []) {
        const [datatype] = remainder.datatypes;
        if (
          datatype ? fits(store.terms.term(store.object(fact)), datatype) : lastCounted.get(remainder) !== individual
        ) {
          if (!datatype) lastCounted.set(remainder, individual);
          continue;
        }
        doubted.add(remainder);
        if (datatype) facts.push(fact);
        else individuals.push(individual);
      }
    }
  }
  return { checked, doubted, facts, individuals };
}

/** What a value is if the remainder bears on it. */
export const valuesUnder = ({ only, triggers, links }: Remainder): readonly Basic[] =>
  only === "datatype" ? triggers : links.flatMap((role) => bothEnds(role).slice(1));

/** The remainders that bear on stated literals alone, or give nothing else a second datatype. */
function checkable(data: LocalTypes, hierarchy: Hierarchy, remainders: readonly Remainder[]): Set<Remainder> {
  const simple = remainders.filter(({ only }) => only);
  if (simple.length === 0) return new Set();
  const { store } = data;
  const linking = new Set<number>();
  for (let fact = 0; fact < store.size; fact++) if (store.isLink(fact)) linking.add(store.predicate(fact));
  const implied = (basics: Iterable<Basic>): Set<Basic> =>
    new Set([TOP, ...basics].flatMap((basic) => [...hierarchy.closure(basic)]));
  const ofIndividuals = implied(data.basics.filter((b) => b[0] !== "-" || linking.has(store.terms.find(b.slice(1)))));
  const ofValues = hierarchy.parts.existentials.map(({ sup }) => hierarchy.closure(sup));
  const given = implied(remainders.flatMap(({ gives }) => gives));

  const refused = new Set<Remainder>();
  const byEnd = groupBy(
    simple.flatMap((each) => valuesUnder(each).map((end) => ({ end, each }))),
    ({ end }) => end,
  );
  for (const basics of [given, ofIndividuals, ...ofValues]) {
    const met = [...basics].flatMap((end) => byEnd.get(end) ?? []).map(({ each }) => each);
    const agree = basics !== given && new Set(met.flatMap(({ datatypes }) => datatypes)).size < 2;
    for (const remainder of met) if (remainder.only === "count" || !agree) refused.add(remainder);
  }
  return new Set(simple.filter((remainder) => !refused.has(remainder)));
}

function fits(literal: Term, datatype: Term): boolean {
  const values = valuesOfDatatype(datatype);
  return values ? overlap(valueOfLiteral(literal), values) === true : iri(datatypeOf(literal) ?? "") === datatype;
}
