import type { Axiom } from "../formats/owl/syntax.ts";
import type { Bindings, Triple } from "../logic/atom.ts";
import type { FactStore } from "../logic/fact-store.ts";
import { groupBy } from "../logic/lists.ts";
import type { Term } from "../logic/term.ts";
import type { Justifications } from "../reasoner/hierarchy/justify.ts";
import { nameOf } from "../reasoner/module.ts";
import { type Exception, exceptionsOf, valuesOf } from "./exceptions.ts";
import { mappingsOnto } from "./match.ts";
import { isRenaming } from "./shape.ts";
import type { Shape, Tally } from "./tally.ts";

/** Conflicts that are alike and have the same explanations. Each conflict is an instance of exactly one pattern. */
export interface Pattern extends Justifications {
  readonly facts: readonly Triple[];
  readonly count: number;
  readonly examples: readonly (readonly Triple[])[];
  /** Only those that the data has. */
  readonly exceptions: readonly Exception[];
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
export function patternsOf({ shapes, verbatim }: Tally, store: FactStore, maxExamples: number): Pattern[] {
  const related = groupBy(shapes.items(), signatureOf);
  const patterns = [...groupBy(shapes.items().filter(isConflict), generalOf)].map(([general, members]): Pattern => {
    const others = (related.get(signatureOf(general)) ?? []).filter((shape) => !members.includes(shape as Conflicting));
    const examples = members.flatMap((shape) => [...shape.examples.values()]).slice(0, maxExamples);
    const isByLiterals = general.literals.length > 0 && members.length === 1 && !isStar(general);
    return {
      ...general.verdict,
      facts: general.facts,
      count: members.reduce((sum, shape) => sum + countOf(shape), 0),
      examples: examples.map((facts) => facts.map((fact) => store.triple(fact))),
      ...(isByLiterals
        ? literalConditions(general, others, store)
        : { exceptions: exceptionsOf(general, others, false, store), symmetries: symmetriesOf(general.facts) }),
    };
  });
  for (const conflict of verbatim.values()) {
    patterns.push({
      ...conflict,
      count: 1,
      examples: [conflict.facts].slice(0, maxExamples),
      exceptions: [],
      symmetries: [],
    });
  }
  const text = ({ facts }: Pattern): string => facts.join(" ");
  return patterns.sort((a, b) => b.count - a.count || a.facts.length - b.facts.length || (text(a) < text(b) ? -1 : 1));
}

function literalConditions(
  shape: Shape,
  others: readonly Shape[],
  store: FactStore,
): Pick<Pattern, "exceptions" | "symmetries" | "literals"> {
  const siblings = others.filter(({ facts }) => [...mappingsOnto(shape.facts, facts)].some(isRenaming));
  const datatypesOf = ({ literals }: Shape): string => String(literals.map(({ datatype }) => datatype).sort());
  const byValue = siblings.some((sibling) => datatypesOf(sibling) === datatypesOf(shape));
  const tested = byValue
    ? shape.marks
    : shape.literals.map(({ variable, datatype }): Triple => ["of", variable, datatype]);
  return {
    exceptions: exceptionsOf(
      shape,
      others.filter((other) => !siblings.includes(other)),
      true,
      store,
    ),
    symmetries: symmetriesOf([...shape.facts, ...tested]),
    literals: {
      variables: shape.literals,
      values: valuesOf(shape, store),
      byValue,
      matter: !siblings.every(isConflict),
    },
  };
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
