import fc from "fast-check";
import { mostly, pick } from "./worlds.ts";

// Knowledge bases with existential rules, and the definitions of docs/repairs.md over every subset of their facts.

export type Atom = string[];
export interface Rule {
  body: Atom[];
  /** None in a negative constraint. `=` is a predicate here. */
  head: Atom[];
}
export interface Query {
  answer: string[];
  body: Atom[];
}
export interface Knowledge {
  facts: Atom[];
  rules: Rule[];
  queries: Query[];
}

const isVariable = (term: string) => /^[A-Z]/.test(term);
const isNull = (term: string) => term.startsWith("_");
const variablesOf = (atoms: Atom[]) => [...new Set(atoms.flat().filter(isVariable))];
export const write = ([name, ...args]: Atom) => (name === "=" ? args.join(" = ") : `${name}(${args.join(", ")})`);
const distinct = (atoms: Atom[]) => [...new Map(atoms.map((atom) => [atom.join(" "), atom])).values()];
const common = (sets: Atom[][]) =>
  sets[0].filter((atom) => sets.every((set) => set.some((other) => `${other}` === `${atom}`)));

export function toDlgp({ facts, rules, queries }: Knowledge): string {
  const all = (atoms: Atom[]) => atoms.map(write).join(", ");
  return [
    ...facts.map((fact) => `${write(fact)}.`),
    ...rules.map(({ head, body }) => `${all(head) || "!"} :- ${all(body)}.`),
    ...queries.map(({ answer, body }) => `?(${answer}) :- ${all(body)}.`),
  ].join("\n");
}

function matches([pattern, ...rest]: Atom[], atoms: Atom[], values: Record<string, string> = {}): (typeof values)[] {
  if (!pattern) return [values];
  return atoms.flatMap((atom) => {
    const more = { ...values };
    for (const [at, term] of pattern.entries()) if (isVariable(term)) more[term] ??= atom[at];
    return pattern.every((term, at) => (more[term] ?? term) === atom[at]) ? matches(rest, atoms, more) : [];
  });
}

export class Endless extends Error {}

/** The textbook chase, in which an EGD replaces a null everywhere. Undefined if the facts are inconsistent. */
export function closureOf(facts: Atom[], rules: Rule[]): Atom[] | undefined {
  let atoms = facts;
  const merged = new Map<string, string>();
  const find = (term: string): string => (merged.has(term) ? find(merged.get(term) as string) : term);
  for (let before = "", round = 0; before !== `${atoms}`; round++) {
    if (round > 12 || atoms.length > 150) throw new Endless();
    before = `${atoms}`;
    for (const [index, { body, head }] of rules.entries()) {
      for (const values of matches(body, atoms)) {
        if (head.length === 0) return undefined;
        const frontier = variablesOf(head).flatMap((name) => (values[name] ? find(values[name]) : []));
        const resolve = (term: string) =>
          find(isVariable(term) ? (values[term] ?? `_${index}${term}[${frontier}]`) : term);
        for (const atom of head) {
          const ground = atom.map(resolve);
          const [kept, gone] = ground.slice(1).sort((a, b) => a.length - b.length);
          if (atom[0] !== "=") atoms = [...atoms, ground];
          else if (kept !== gone && !isNull(gone)) return undefined;
          else if (kept !== gone) merged.set(gone, kept);
        }
      }
      atoms = distinct(atoms.map((atom) => atom.map(find)));
    }
  }
  return atoms;
}

export function bruteForce({ facts, rules }: Knowledge): { conflicts: Atom[][]; repairs: Atom[][] } {
  const subsets = Array.from({ length: 2 ** facts.length }, (_, bits) => facts.filter((_, at) => (bits >> at) & 1));
  const consistent = subsets.map((subset) => closureOf(subset, rules) !== undefined);
  const flips = (bits: number, has: number) =>
    facts.flatMap((_, at) => (((bits >> at) & 1) === has ? bits ^ (1 << at) : []));
  return {
    conflicts: subsets.filter((_, bits) => !consistent[bits] && flips(bits, 1).every((less) => consistent[less])),
    repairs: subsets.filter((_, bits) => consistent[bits] && flips(bits, 0).every((more) => !consistent[more])),
  };
}

/** As sorted rows; a true yes-or-no question has one empty row. */
export function answersOver(repairs: Atom[][], rules: Rule[], { answer, body }: Query) {
  const answers = (atoms: Atom[]) =>
    distinct(matches(body, atoms).map((values) => answer.map((name) => values[name])))
      .filter((row) => !row.some(isNull))
      .sort();
  const closures = repairs.map((repair) => closureOf(repair, rules) as Atom[]);
  return {
    iar: answers(closureOf(common(repairs), rules) as Atom[]),
    icr: answers(common(closures)),
    ar: common(closures.map(answers)),
    brave: distinct(closures.flatMap(answers)).sort(),
  };
}

const atoms = (term: fc.Arbitrary<string>) =>
  mostly<Atom>(
    [4, fc.tuple(pick(["p", "q", "u"]), term)],
    [6, fc.tuple(pick(["r", "s"]), term, term)],
    [1, fc.tuple(pick(["t"]), term, term, term)],
  );
const constant = mostly([4, pick(["a", "b"])], [1, pick(["c"])]);
const term = mostly([4, pick(["X"])], [3, pick(["Y"])], [1, pick(["Z"])], [1, constant]);
const bodies = (minLength: number, maxLength: number) => fc.array(atoms(term), { minLength, maxLength });

const tgd = fc.record({
  body: bodies(1, 2),
  head: fc.array(atoms(mostly([4, term], [1, pick(["N"])])), { minLength: 1, maxLength: 2 }),
});
const inventing = fc
  .tuple(pick(["p", "q"]), pick(["r", "s"]), atoms(pick(["N", "N", "X"])))
  .map(([from, link, more]): Rule => ({ body: [[from, "X"]], head: [[link, "X", "N"], more] }));
const egd = fc.tuple(pick(["r", "s"]), pick(["r", "s"])).map(
  ([one, other]): Rule => ({
    body: [
      [one, "X", "Y"],
      [other, "X", "Z"],
    ],
    head: [["=", "Y", "Z"]],
  }),
);
const denial = mostly([6, bodies(2, 3)], [1, bodies(1, 1)]).map((body): Rule => ({ body, head: [] }));
// Rivals with a common consequence are what sets ICR apart from IAR, and chance seldom makes them.
const rivals = fc.tuple(pick(["r", "s"]), pick(["p", "q", "u"])).map(
  ([link, kind]): Knowledge => ({
    facts: [
      [link, "a", "a"],
      [link, "a", "b"],
    ],
    rules: [
      {
        body: [
          [link, "X", "a"],
          [link, "X", "b"],
        ],
        head: [],
      },
      { body: [[link, "X", "Y"]], head: [[kind, "X"]] },
    ],
    queries: [{ answer: ["X"], body: [[kind, "X"]] }],
  }),
);
const query = fc
  .tuple(bodies(1, 2), fc.subarray(["X", "Y"]))
  .map(([body, names]): Query => ({ body, answer: names.filter((name) => body.flat().includes(name)) }));

const plain = (egds: boolean): fc.Arbitrary<Knowledge> =>
  fc.record({
    facts: fc.array(atoms(constant), { minLength: 6, maxLength: 8 }).map(distinct),
    rules: fc
      .tuple(
        fc.array(mostly([2, tgd], [egds ? 3 : 1, inventing]), { minLength: 1, maxLength: 3 }),
        fc.array(denial, { minLength: 1, maxLength: 4 }),
        fc.array(egd, { minLength: Number(egds), maxLength: egds ? 2 : 0 }),
      )
      .map((kinds) => kinds.flat()),
    queries: fc.array(query, { minLength: 6, maxLength: 6 }),
  });

export const knowledgeBases = ({ egds }: { egds: boolean }): fc.Arbitrary<Knowledge> =>
  fc.tuple(plain(egds), rivals, fc.boolean()).map(([base, more, planted]) =>
    planted
      ? {
          facts: distinct([...more.facts, ...base.facts]).slice(0, 8),
          rules: [...base.rules, ...more.rules],
          queries: [...base.queries, ...more.queries],
        }
      : base,
  );
