import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Problem } from "../../src/logic/problem.ts";
import { repairMapSchema } from "../../src/repairs/map/document.ts";
import { SEMANTICS } from "../../src/repairs/semantics/entails.ts";
import { search } from "../support/random/agreement.ts";
import { bruteForce, closureOf, Endless, knowledgeBases, toDlgp } from "../support/random/knowledge-bases.ts";
import { expectMap, mapOf, sorted } from "../support/repair-maps.ts";

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");

test.each([false, true])("random knowledge bases agree with brute force (EGDs: %s)", (egds) => {
  const sizes = new Set<number>();
  const differences = new Set<string>();
  const property = fc.property(knowledgeBases({ egds }), fc.subarray([0, 1, 2, 3]), (knowledge, picks) => {
    let expected: ReturnType<typeof bruteForce>;
    try {
      closureOf(
        knowledge.facts,
        knowledge.rules.filter(({ head }) => head.length > 0 && head[0][0] !== "="),
      );
      expected = bruteForce(knowledge);
    } catch (error) {
      return error instanceof Endless ? fc.pre(false) : expect.unreachable(String(error));
    }
    for (const { length } of expected.conflicts) sizes.add(length);
    const pick = [0, ...picks.filter((index) => index < expected.repairs.length)];
    const maps = SEMANTICS.map((semantics) => mapOf(toDlgp(knowledge), { semantics, pick }));
    for (const [index, map] of maps.entries()) {
      expectMap(repairMapSchema.parse(map), knowledge, expected);
      // With one repair on the map, it is the SAT solver that answers for all.
      const { queries } = mapOf(toDlgp(knowledge), { semantics: map.semantics, limit: 1 });
      expect(queries.map(({ all }) => all)).toEqual(map.queries.map(({ all }) => all));
      if (index > 0 && JSON.stringify(map.queries) !== JSON.stringify(maps[index - 1].queries))
        differences.add(map.semantics);
    }
  });
  fc.assert(property, search(70));
  expect([...sizes]).toEqual(expect.arrayContaining([1, 2, 3]));
  expect([...differences].sort()).toEqual(["ar", "brave", "icr"]);
});

describe("EGDs", () => {
  const mothers = `mother(X, M), woman(M) :- person(X).  A = B :- mother(X, A), mother(X, B).  ! :- man(X), woman(X).`;

  test("give a null the value that they equate it with", () => {
    const map = mapOf(`${mothers} person(a). mother(a, b). ?(X) :- woman(X).`);
    expect([map.count, map.answers]).toEqual([1, [[["b"]]]]);
  });

  test("do so only in the repairs that keep the reason", () => {
    const map = mapOf(`${mothers} person(a). mother(a, b). man(b). mother(a, c). ?(X) :- woman(X).`, {
      semantics: "brave",
    });
    expect(sorted(map.conflicts)).toEqual(["man(b) mother(a, b) person(a)", "mother(a, b) mother(a, c)"]);
    expect(map.queries[0].all).toEqual([["b"], ["c"]]);
  });

  test("find two constants equal through a null", () => {
    const text = "r(a, N), s(a, N) :- p(a). Y = b :- r(X, Y). Y = c :- s(X, Y), q(X). p(a). q(a).";
    expect(mapOf(text).conflicts).toEqual([["p(a)", "q(a)"]]);
  });

  test("end when they equate a null with the term that it came from", () => {
    expect(mapOf("r(X, N) :- p(X). X = Y :- r(X, Y). p(a). ?(Y) :- r(a, Y).").answers).toEqual([[["a"]]]);
  });

  test("leave ICR a null that each repair equates with another constant", () => {
    const text = `${mothers} person(a). mother(a, b). mother(a, c). ? :- mother(a, M), woman(M).`;
    expect(mapOf(text, { semantics: "icr" }).queries[0].all).toBe(true);
  });
});

test("the variables of a fact are nulls of its own statement", () => {
  const map = mapOf("p(X), q(X). u(X). ! :- p(X), q(X). ! :- p(X), u(X). ?(X) :- u(X). ? :- u(X).");
  expect(map.repairs).toEqual([
    ["p(_:X)", "u(_:X-2)"],
    ["q(_:X)", "u(_:X-2)"],
  ]);
  expect(map.queries.map(({ all }) => all)).toEqual([[], true]);
});

test("a query replaces the text's own, or names one of them", () => {
  const text = "@base <http://example.org/> <P>(a). q(<B>, 1.5). [one] ? :- <P>(b). [two] ?(X, Y, c) :- q(X, Y).";
  expect(mapOf(text).queries.map(({ label }) => label)).toEqual(["one", "two"]);
  expect(mapOf(text, { query: "two" }).answers).toEqual([[["<B>", "1.5", "c"]]]);
  expect(mapOf(text, { query: "?(X) :- <P>(X)" }).queries).toMatchObject([{ query: "?(X) :- <P>(X).", all: [["a"]] }]);
});

describe("a query that is asked", () => {
  const text = "@prefix ex: <urn:x:> p(a). p(b). q(b). r(a, b). ex:s(b, 1). ! :- p(X), q(X).";

  test.each([
    ["?(X) :- p(X)\n", [["a"]]],
    ["?(X) :- p(X), X = a % no full stop", [["a"]]],
    ["SELECT * { ?x a <p> }", [["a"]]],
    ["select distinct ?n ?x { ?x <r>/ex:s ?n; a [] }", [["1", "a"]]],
    ["ASK { <b> a ?class }", true],
    ["ASK { <b> a <q> }", false],
  ])("may be %j", (query, all) => expect(mapOf(text, { query }).queries).toMatchObject([{ all }]));

  test.each([
    ["? :- p(X),", /expected an atom/],
    ["p(X), q(X)", /not a query/],
    ["ASK { ?x a :p }", /unknown prefix/],
    ["ASK { ?x ?p ?y }", /the predicate \?p/],
    ["ASK { ?x <r> ?y FILTER(?x != ?y) }", /FILTER/],
    ["SELECT ?x { ?x a <p> } VALUES ?x { <b> }", /more in its pattern/],
    ["SELECT ?x { ?x a <p> } LIMIT 1", /LIMIT/],
    ["SELECT (COUNT(*) AS ?n) { ?x a <p> }", /or AS/],
    ["CONSTRUCT WHERE { ?x a <p> }", /CONSTRUCT/],
  ])("cannot be %j", (query, message) => expect(() => mapOf(text, { query })).toThrow(message));

  test("in a file needs its full stop", () => expect(() => mapOf(`${text} ? :- p(X)`)).toThrow(/end of the text/));
});

test("a query may have far more supports than could be listed, among facts that are in no conflict", () => {
  const ladder = lines(30, (i) => `e(n${i}, a${i}). e(n${i}, b${i}). e(a${i}, n${i + 1}). e(b${i}, n${i + 1}).`);
  expect(mapOf(`${ladder} at(n0). at(Y) :- at(X), e(X, Y). ? :- at(n30).`).answers).toEqual([true]);
});

describe("the chase", () => {
  test.each([
    ["rules that are not weakly acyclic", "r(X, N) :- p(X). p(Y) :- r(X, Y), q(Y). p(a). q(a). ? :- r(a, Y)."],
    ["a cycle that the facts never enter", "r(X, N), p(N) :- p(X). q(a). ? :- q(a)."],
    [
      "a recursion that the facts end",
      `at(Y, N), link(M, N) :- at(X, M), next(X, Y). at(n0, m). ${lines(50, (i) => `next(n${i}, n${i + 1}).`)} ? :- at(n50, M).`,
    ],
  ])("takes %s", (_, text) => expect(mapOf(text).answers).toEqual([true]));

  test.each([
    [
      "person(a).\n[parents] parent(X, P), person(P) :- person(X).",
      /^kb:2:1: the chase may not end: the rule "parents" keeps inventing a value for P/,
    ],
    ["p(a).\np(Y) :- r(X, Y).\nr(X, N) :- p(X).", /^kb:3:1: .* the rule on line 3/],
    ["p(a). [pairs] p(N), t(X, Y, N) :- p(X), p(Y).", /may not end: the rule "pairs"/],
    [
      `at(Y, N), link(M, N) :- at(X, M), next(X, Y). at(n0, m). ${lines(102, (i) => `next(n${i}, n${i + 1}).`)}`,
      /may not end/,
    ],
    [
      `${lines(100, (i) => `p(n${i}).`)}\nq(X) :- p(X).\n[cube] t(X, Y, Z) :- p(X), p(Y), p(Z).`,
      /^kb:102:1: .* 700,000 rows, most of all for the rule "cube"/,
    ],
  ])("is refused, by the name of the rule (%#)", (text, message) => expect(() => mapOf(text)).toThrow(message));
});

test.each([
  ["p(a) | q(a) :- u(a).", /^kb:1:1: .*disjunction/],
  ["p(a).\na = b.", /^kb:2:1: this fact equates two constants/],
  ["p().", /has 0 arguments/],
  [`p(${"a,".repeat(16)}a).`, /has 17 arguments/],
  ["p(a) :- . ! :- p(X).", /contradict each other without any fact/],
  ["@top all p(X) :- all(X).", /"X" ranges over everything/],
  ["?(Y) :- p(X).", /"Y" is in no atom/],
  [lines(101, () => "? :- p(a)."), /^kb:101:1: there are more than 100 queries/],
  [
    `${lines(24, (i) => `e(n${i}, n${i + 1}). f(n${i}, n${i + 1}).`)} e(X, Y) :- f(X, Y). at(n0). at(Y) :- at(X), e(X, Y). ! :- at(n24).`,
    /finding its conflicts takes more than/,
  ],
])("a bad knowledge base is refused (%#)", (text, message) => expect(() => mapOf(text)).toThrow(message));

test("predicates that nothing gives are warned of", () => {
  const { warnings } = mapOf("baby(m). stay(m, home).\n! :- babby(X), stay(X).\n! :- unheard(X).", {
    query: "? :- other(X).",
  });
  expect(warnings).toEqual([
    'kb:2:6: no fact or rule gives "babby". Did you mean "baby"?',
    'kb:2:16: no fact or rule gives "stay" with 1 argument, only with 2.',
    'query:1:6: no fact or rule gives "other", so this query has no answer.',
  ]);
});

test("damaged texts end in a map or a clear error", () => {
  const token = fc.constantFrom(
    "",
    "X",
    "N",
    "a",
    "1",
    '"x"',
    "=",
    "X = Y,",
    "!",
    "?",
    ":-",
    ".",
    ",",
    "(",
    ")",
    "@top p ",
    "rdf:type",
  );
  const edits = fc.array(fc.tuple(fc.nat(), token), { minLength: 1, maxLength: 2 });
  const property = fc.property(knowledgeBases({ egds: true }), edits, (knowledge, changes) => {
    const tokens = toDlgp(knowledge).split(/\b/);
    for (const [at, text] of changes) tokens[at % tokens.length] = text;
    try {
      expect(
        mapOf(`@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>\n${tokens.join("")}`).count,
      ).toBeGreaterThan(0);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      expect(error.message).toMatch(/^kb:/);
    }
  });
  fc.assert(property, search(300));
});
