import fc from "fast-check";
import { expect } from "vitest";
import { type Answer, differenceOf } from "../compare.ts";
import { type Arena, STRATEGIES, search, toAnswer } from "./agreement.ts";
import { allFacts, matches, validFacts } from "./brute-force.ts";
import {
  type Atom,
  CLASSES,
  ex,
  LITERALS,
  mostly,
  NODES,
  PROPERTIES,
  pick,
  type Rule,
  TYPE,
  toDlgp,
  toNQuads,
  type World,
  worlds,
  worldsWithViews,
} from "./worlds.ts";

// The definitions of docs/semantics.md, word for word, over every subset of the stated facts.

export const SEMANTICS = ["iar", "icr", "ar", "brave"] as const;

export interface Conjunctive {
  body: Atom[];
  /** None for ASK. */
  selected: string[];
}

const keyOf = (fact: Atom) => fact.join(" ");
const isDenial = ({ heads }: Rule) => heads.every(({ atoms }) => atoms.length === 0);
const common = (sets: Atom[][]) =>
  sets.reduce((shared, set) => {
    const keys = new Set(set.map(keyOf));
    return shared.filter((fact) => keys.has(keyOf(fact)));
  });

export function repairsOf({ sources, rules, views, cascade }: World) {
  const stated = allFacts(sources.flat().map(({ atom }) => atom));
  const positive = rules.filter((rule) => !isDenial(rule));
  const narrowed = new Set(validFacts(allFacts(stated, views), positive, cascade).map(keyOf));
  const closures = new Map<string, Atom[]>();
  const factsOf = (some: Atom[]) => {
    const facts = closures.get(String(some)) ?? allFacts(some, views).filter((fact) => narrowed.has(keyOf(fact)));
    closures.set(String(some), facts);
    return facts;
  };
  const subset = (bits: number) => stated.filter((_, index) => (bits >> index) & 1);
  const isConsistent = (facts: Atom[]) => validFacts(facts, rules.filter(isDenial), false).length === facts.length;
  const [consistent, conflicts]: number[][] = [[], []];
  // A set comes after its subsets.
  for (let bits = 0; bits < 2 ** stated.length; bits++) {
    if (conflicts.some((conflict) => (conflict & bits) === conflict)) continue;
    (isConsistent(factsOf(subset(bits))) ? consistent : conflicts).push(bits);
  }
  const repairs = consistent.filter((bits) => !consistent.some((more) => more !== bits && (more & bits) === bits));
  return { repairs: repairs.map(subset), conflicts: conflicts.map(subset), factsOf };
}

export function answersOver(repairs: Atom[][], factsOf: (stated: Atom[]) => Atom[], { body, selected }: Conjunctive) {
  const answers = (facts: Atom[]) =>
    allFacts(matches(body, facts, {}).map((match) => selected.map((name) => match[name]) as Atom));
  const closures = repairs.map(factsOf);
  return {
    iar: answers(factsOf(common(repairs))),
    icr: answers(common(closures)),
    ar: common(closures.map(answers)),
    brave: allFacts(closures.flatMap(answers)),
  };
}

export function toSparql({ body, selected }: Conjunctive): string {
  const write = (terms: string[]) => terms.map((term) => term.replace(/^[A-Z]/, "?$&")).join(" ");
  return `${selected.length > 0 ? `SELECT ${write(selected)}` : "ASK"} { ${body.map(write).join(" . ")} }`;
}

// Trying every subset allows few facts, so they are drawn from fewer terms, or they would seldom clash.
const [property, kind] = [mostly([5, pick(PROPERTIES.slice(0, 2))], [1, pick(PROPERTIES)]), pick(CLASSES)];
const atoms = (node: fc.Arbitrary<string>, value = node) =>
  mostly<Atom>([3, fc.tuple(node, property, value)], [1, fc.tuple(node, fc.constant(TYPE), kind)]);
const variable = mostly([3, fc.constant("X")], [2, fc.constant("Y")], [1, fc.constant("Z")]);
const key = (...body: Atom[]): Rule => ({ body, heads: [{ atoms: [], equalities: [["Y", "Z"]] }] });

const denials = mostly<Rule>(
  [3, property.map((p) => key(["X", p, "Y"], ["X", p, "Z"]))],
  [1, fc.tuple(property, property).map(([p, q]) => key(["Y", p, "X"], ["Z", q, "X"]))],
  [1, fc.constant({ body: CLASSES.map((name): Atom => ["X", TYPE, name]), heads: [] })],
  [3, fc.tuple(property, property).map(([p, q]) => key(["X", p, "Y"], ["W", q, "Z"], ["X", TYPE, CLASSES[0]]))],
  [
    2,
    fc.constant({
      body: [
        ["X", PROPERTIES[0], "Y"],
        ["Z", PROPERTIES[1], "W"],
        ["X", TYPE, "K"],
      ],
      heads: [],
    }),
  ],
  [3, fc.array(atoms(variable), { minLength: 2, maxLength: 3 }).map((body) => ({ body, heads: [] }))],
);

/** Facts that clash under a key then have a consequence in common, which is what parts ICR from IAR. */
const DOMAIN: Rule = { body: [["X", PROPERTIES[0], "Y"]], heads: [{ atoms: [["X", TYPE, ex("C")]], equalities: [] }] };

export function clashingWorlds({ views = false, maxFacts = 9 } = {}): fc.Arbitrary<World> {
  const facts = fc.boolean().chain((blanks) => {
    const node = mostly([4, pick(NODES.slice(0, 2))], [1, pick(NODES)], [blanks ? 2 : 0, fc.constant("_:n")]);
    const fact = fc.tuple(atoms(node, mostly([6, node], [1, pick(LITERALS)])), fc.integer({ min: 1, max: 7 }));
    return fc.array(fact, { minLength: 5, maxLength: maxFacts });
  });
  const base = (views ? worldsWithViews : worlds)({ graphs: false });
  const parts = fc.tuple(base, facts, fc.array(denials, { minLength: 1, maxLength: 3 }), fc.nat(2));
  return parts.map(([world, held, more, kept]) => {
    const denied = more.slice(views && kept === 0 ? 1 : 0);
    const count = world.sources.length;
    const holds = (source: number, [atom, holders]: [Atom, number]) =>
      source === holders % count || (!atom.includes("_:n") && (holders >> source) & 1);
    const sources = world.sources.map((_, source) =>
      held
        .filter((fact) => holds(source, fact))
        .map(([atom]) => ({ atom: atom.map((term) => term.replace(/^_:/, `_:s${source}`)) as Atom, graph: "" })),
    );
    if (views && kept === 0) denied.push(key(["X", PROPERTIES[0], "Y"], ["X", PROPERTIES[0], "Z"]));
    return {
      ...world,
      sources,
      views: world.views && [...world.views.slice(0, 5), DOMAIN],
      rules: [...world.rules.slice(world.rules.length - kept), ...denied],
    };
  });
}

const term = mostly([8, variable], [1, pick(NODES.slice(0, 2))]);
const anyAtom = mostly<Atom>(
  [10, atoms(term)],
  [1, fc.tuple(term, fc.constant("P"), term)],
  [3, fc.tuple(term, fc.constant(TYPE), pick(["Z", ex("C")]))],
);

export const conjunctiveQueries: fc.Arbitrary<Conjunctive> = fc
  .tuple(fc.array(anyAtom, { minLength: 1, maxLength: 3, size: "-1" }), fc.subarray(["X", "Y", "Z", "P"]))
  .map(([body, names]) => ({ body, selected: names.filter((name) => body.flat().includes(name)) }));

/** Stores the world as the profile `random`, and gives it as text, for a failure's message. */
export async function install({ gateway, serve }: Arena, world: World): Promise<string> {
  const [constraints, views] = [world.rules, world.views].map((rules) => rules?.map(toDlgp).join("\n"));
  const { cascade } = world;
  await gateway.putProfile("random", { sources: await serve(world), constraints, views, cascade, public: true });
  return `${constraints}\nviews: ${views}\ncascade: ${cascade}\n${world.sources.map(toNQuads).join("--\n")}`;
}

export interface Case {
  world: World;
  queries: Conjunctive[];
  strategy: string;
}

export const cases = (worlds: fc.Arbitrary<World>): fc.Arbitrary<Case> =>
  fc.record({
    world: worlds,
    queries: fc.array(conjunctiveQueries, { minLength: 15, maxLength: 15 }),
    strategy: pick(STRATEGIES),
  });

/** Few queries tell the semantics apart, so these are the two of a case that do it best, with their answers. */
export function telling({ world, queries }: Case, counts: number[]) {
  const { repairs, factsOf } = repairsOf(world);
  const ranked = queries.map((query) => {
    const expected = answersOver(repairs, factsOf, query);
    const steps = [0, 1, 2].filter((at) => expected[SEMANTICS[at]].length < expected[SEMANTICS[at + 1]].length);
    return {
      query,
      expected,
      steps,
      worth: steps.reduce((sum, at) => sum + 3 - at, expected.iar.length > 0 ? 0.5 : 0),
    };
  });
  const best = ranked.sort((a, b) => b.worth - a.worth).slice(0, 2);
  for (const at of best.flatMap(({ steps }) => steps)) counts[at]++;
  return best;
}

export const asAnswer = ({ selected }: Conjunctive, rows: Atom[]): Answer =>
  selected.length > 0
    ? { variables: selected, rows: rows.map((row) => Object.fromEntries(selected.map((name, at) => [name, row[at]]))) }
    : { variables: ["ask"], rows: [{ ask: `"${rows.length > 0}"` }] };

/** Holds the gateway to brute force. Gives, for each step from one semantics to the next, how many queries it changed. */
export async function checkSemantics(arena: Arena, worlds: fc.Arbitrary<World>, runs: number): Promise<number[]> {
  const changed = [0, 0, 0];
  const property = fc.asyncProperty(cases(worlds), async (given) => {
    const context = await install(arena, given.world);
    for (const { query, expected } of telling(given, changed)) {
      for (const semantics of SEMANTICS) {
        const body = new URLSearchParams({ query: toSparql(query), semantics, strategy: given.strategy });
        const response = await fetch(`${arena.gateway.url}/profiles/random/sparql`, { method: "POST", body });
        const [text, label] = [
          await response.text(),
          `${semantics}, ${given.strategy}: ${toSparql(query)}\n${context}`,
        ];
        expect(response.status, `${text}\n${label}`).toBe(200);
        expect(differenceOf(asAnswer(query, expected[semantics]), toAnswer(text, false)), label).toBeUndefined();
      }
    }
  });
  await fc.assert(property, search(runs));
  return changed;
}
