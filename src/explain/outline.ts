import type { Triple } from "../logic/atom.ts";
import type { Term, Variable } from "../logic/term.ts";
import type { Inquiry } from "./inquiry.ts";
import { renamed } from "./shape.ts";
import type { Value } from "./values.ts";

/** What is left of a match without the names of its individuals. It is made for every match, so it is cheap. */
export interface Outline {
  /** Tells apart the outlines of one template. */
  readonly code: string;
  /** The subject and the object of each fact: the number of a variable, or less than 0 for a constant. */
  readonly ends: readonly number[];
  readonly values: readonly (Value & { readonly place: number })[];
}

export function outlineOf(match: readonly number[], inquiry: Inquiry): Outline {
  const { store } = inquiry.data;
  const [seen, ends]: [number[], number[]] = [[], []];
  const values: (Value & { place: number })[] = [];
  const variable = (key: number): number => (seen.includes(key) ? seen.indexOf(key) : seen.push(key) - 1);
  const individual = (id: number): number => (inquiry.named.has(id) ? -1 - id : variable(id));
  let kinds = "";
  for (const [place, fact] of match.entries()) {
    const object = store.object(fact);
    const isType = store.predicate(fact) === store.type;
    ends.push(individual(store.subject(fact)));
    ends.push(isType ? -1 - object : store.isLink(fact) ? individual(object) : variable(-1 - fact));
    if (!inquiry.isValued(fact) || match.indexOf(fact) < place) continue;
    const value = inquiry.readValue(store.terms.term(object));
    values.push({ ...value, place });
    kinds += ` ${place} ${value.kind} ${values.findIndex(({ key }) => key === value.key)}`;
  }
  return { code: ends.join() + kinds, ends, values };
}

/** Facts with variables in place of individuals and literals. */
export interface Form {
  readonly facts: readonly Triple[];
  /** Says of the variables for literals what matters of their values, in the form of more facts. */
  readonly marks: readonly Triple[];
  readonly literals: readonly { readonly variable: Variable; readonly datatype: Term }[];
}

/** The form of a match, and the place in the match of each of its facts. */
export function formOf(
  match: readonly number[],
  { ends, values }: Outline,
  inquiry: Inquiry,
): Form & { places: number[] } {
  const { store } = inquiry.data;
  const term = (end = 0): Term => (end < 0 ? store.terms.term(-1 - end) : `?${end}`);
  const places = [...match.keys()].filter((place) => match.indexOf(match[place] as number) === place);
  const facts = renamed(
    places.map((at) => [
      store.terms.term(store.predicate(match[at] as number)),
      term(ends[2 * at]),
      term(ends[2 * at + 1]),
    ]),
  );
  const literalAt = (place: number): Variable => facts[places.indexOf(place)]?.[2] as Variable;
  const marks = values.flatMap(({ place, kind, key }): Triple[] => [
    ["kind", literalAt(place), kind],
    ...values
      .filter((other) => other.key === key)
      .map((other): Triple => ["equals", literalAt(place), literalAt(other.place)]),
  ]);
  const literals = values.map(({ place, datatype }) => ({ variable: literalAt(place), datatype }));
  return { facts, marks, literals, places };
}
