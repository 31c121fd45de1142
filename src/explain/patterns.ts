import type { Axiom } from "../formats/owl/syntax.ts";
import { type Bindings, type Triple, variablesOf } from "../logic/atom.ts";
import type { FactStore } from "../logic/fact-store.ts";
import { groupBy } from "../logic/lists.ts";
import type { Term, Variable } from "../logic/term.ts";
import type { Justifications } from "../reasoner/hierarchy/justify.ts";
import { nameOf } from "../reasoner/module.ts";
import { mappingsOnto } from "./match.ts";
import { isRenaming } from "./shape.ts";
import type { Shape } from "./tally.ts";

/** Pairs of terms, all of which are the same. */
export type Coincidence = readonly (readonly [Variable, Term])[];

/** Conflicts that are alike and have the same explanations. Each conflict is an instance of exactly one pattern. */
export interface Pattern extends Justifications {
  readonly facts: readonly Triple[];
  readonly count: number;
  readonly examples: readonly (readonly Triple[])[];
  /** The matches in the data that are no instances, and whether they are conflicts of another pattern. */
  readonly exceptions: readonly { readonly when: Coincidence; readonly isConflict: boolean }[];
  /** Renamings that leave the pattern as it is, so that an instance matches several times. */
  readonly symmetries: readonly Bindings[];
  /** Where a conflict lies in its literals. */
  readonly literals?: {
    readonly variables: Shape["literals"];
    readonly values: readonly (readonly Term[])[];
    /** Other matches have the same datatypes, so that only the values tell the instances. */
    readonly byValue: boolean;
    /** Other values would be no conflict. */
    readonly matter: boolean;
  };
}

interface Conflicting extends Shape {
  readonly verdict: Justifications;
}

const isConflict = (shape: Shape): shape is Conflicting => typeof shape.verdict !== "string";
const signatureOf = ({ facts }: Shape): string => [...new Set(facts.map(nameOf))].sort().join(" ");

/** The most frequent first. */
export function patternsOf(shapes: readonly Shape[], store: FactStore, examples: number): Pattern[] {
  const related = groupBy(shapes, signatureOf);
  const patterns = [...groupBy(shapes.filter(isConflict), generalOf)].map(([general, members]): Pattern => {
    const others = (related.get(signatureOf(general)) ?? []).filter((shape) => !members.includes(shape as Conflicting));
    const isByLiterals = general.literals.length > 0 && members.length === 1 && !isStar(general);
    const siblings = others.filter(({ facts }) => [...mappingsOnto(general.facts, facts)].some(isRenaming));
    const datatypesOf = ({ literals }: Shape): string =>
      literals
        .map(({ datatype }) => datatype)
        .sort()
        .join();
    const byValue = siblings.some((shape) => datatypesOf(shape) === datatypesOf(general));
    const told = byValue
      ? general.marks
      : general.literals.map(({ variable, datatype }): Triple => ["of", variable, datatype]);
    return {
      ...general.verdict,
      facts: general.facts,
      count: members.reduce((sum, shape) => sum + countOf(shape), 0),
      examples: members
        .flatMap((shape) => [...shape.examples.values()])
        .slice(0, examples)
        .map((facts) => facts.map((fact) => store.triple(fact))),
      exceptions: exceptionsOf(
        general,
        isByLiterals ? others.filter((shape) => !siblings.includes(shape)) : others,
        isByLiterals,
        store,
      ),
      symmetries: symmetriesOf([...general.facts, ...(isByLiterals ? told : [])]),
      ...(isByLiterals && {
        literals: {
          variables: general.literals,
          values: valuesOf(general, store),
          byValue,
          matter: !siblings.every(isConflict),
        },
      }),
    };
  });
  const text = ({ facts }: Pattern): string => facts.join(" ");
  return patterns.sort((a, b) => b.count - a.count || a.facts.length - b.facts.length || (text(a) < text(b) ? -1 : 1));
}

/** Whether a shape is a star, and is found as nothing else. */
function isStar({ entries: [entry, other], facts }: Shape): boolean {
  if (!entry || other || entry.template.origin !== "star") return false;
  return [...mappingsOnto(entry.template.facts, facts)].some(isRenaming);
}

/** A template stands for its special cases too, unless they have other explanations or match in other ways. */
function generalOf(shape: Conflicting): Conflicting {
  const [entry, other] = shape.entries;
  if (!entry || other || entry.template.facts.length !== shape.facts.length) return shape;
  const { facts, origin, entries } = entry.template;
  if (origin === "tableau" && shape.literals.length > 0) return shape;
  if ([...mappingsOnto(facts, shape.facts)].length > 1) return shape;
  const general = [...entries.values()]
    .map((each) => each.shape)
    .filter(isConflict)
    .find(
      (each) =>
        each.entries.length === 1 &&
        (origin === "star" || each.literals.length === 0) &&
        [...mappingsOnto(facts, each.facts)].some(isRenaming),
    );
  return general && sameWays(general.verdict.ways, shape.verdict.ways) ? general : shape;
}

const sameWays = (some: readonly (readonly Axiom[])[], others: readonly (readonly Axiom[])[]): boolean =>
  some.length === others.length &&
  some.every((way) =>
    others.some((other) => way.length === other.length && way.every((axiom) => other.includes(axiom))),
  );

const symmetriesOf = (facts: readonly Triple[]): Bindings[] => [...mappingsOnto(facts, facts)].filter(isRenaming);

/** Every entry of a shape meets each of its sets once for each symmetry. */
function countOf({ entries, facts, marks }: Shape): number {
  return Math.ceil(Math.max(...entries.map(({ matches }) => matches)) / symmetriesOf([...facts, ...marks]).length);
}

const valuesOf = ({ values }: Shape, store: FactStore): Term[][] =>
  [...values].map((row) => row.split(",").map((id) => store.terms.term(Number(id))));

function exceptionsOf(
  general: Shape,
  others: readonly Shape[],
  anyValues: boolean,
  store: FactStore,
): Pattern["exceptions"] {
  const variables = variablesOf(general.facts);
  const all = others.flatMap((shape) =>
    [...mappingsOnto(general.facts, shape.facts)].flatMap((mapping) => {
      const first = (term: Term): Variable => variables.find((variable) => mapping[variable] === term) as Variable;
      const same = variables.flatMap((variable): Coincidence => {
        const image = mapping[variable] as Term;
        if (!variablesOf(shape.facts).includes(image)) return [[variable, image]];
        return first(image) === variable ? [] : [[first(image), variable]];
      });
      const rows = anyValues || shape.literals.length === 0 ? [[]] : valuesOf(shape, store);
      return rows.map((row) => ({
        when: [...same, ...row.map((value, at) => [first(shape.literals[at]?.variable as Term), value] as const)],
        isConflict: isConflict(shape),
      }));
    }),
  );
  const kept = new Map<string, Pattern["exceptions"][number]>();
  const keyOf = (when: Coincidence): string => when.join(" ");
  for (const exception of all.filter(({ when }) => when.length > 0)) {
    if (kept.get(keyOf(exception.when))?.isConflict !== false) kept.set(keyOf(exception.when), exception);
  }
  return [...kept.values()];
}
