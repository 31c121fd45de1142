import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { search, toAnswer } from "../support/random/agreement.ts";
import { allFacts, matches, validFacts } from "../support/random/brute-force.ts";
import {
  type Atom,
  atoms,
  LITERALS,
  mostly,
  NODES,
  pick,
  toDlgp,
  toNQuads,
  type World,
  worlds,
  worldsWithViews,
} from "../support/random/worlds.ts";
import { EX, endpoint, facts, useGateway } from "../support/scene.ts";

const { profile } = useGateway();

interface Reason {
  constraint: string;
  fact: Atom;
  facts: { fact: Atom; sources: string[] }[];
  supports: Atom[][];
  because: Reason[];
}

const CONSTRAINTS = `[staff] :Professor(X) :- :teaches(X, Y).
  [employed] :worksFor(X, D) :- :Professor(X).
  [one-role] ! :- :Professor(X), :Student(X).
  [one-mail] A = B :- :mail(X, A), :mail(X, B).`;

async function university() {
  const courses = await endpoint(
    ":ann :teaches :db . :bob :teaches :db, :ai . :eve :teaches :ai ; a :Student . :ann :mail 'a', 'b' .",
  );
  const people = await endpoint(":ann a :Professor ; :worksFor :cs . :eve a :Professor, :Student ; :worksFor :cs .");
  const client = await profile([courses, people], CONSTRAINTS);
  const rejected = (query: string, parameters = {}) => client.send(query, parameters, "rejected");
  return { courses, people, rejected };
}

test("gives the constraint, the facts and their sources, and the chain", async () => {
  const { rejected, courses, people } = await university();
  const { json } = await rejected("SELECT ?t { ?t :teaches :ai }");
  const [eve, type] = [`<${EX}eve>`, "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"];
  const roles = [
    { fact: [eve, type, `<${EX}Professor>`], sources: [people.url] },
    { fact: [eve, type, `<${EX}Student>`], sources: [courses.url, people.url] },
  ];
  expect(json).toMatchObject({
    total: 2,
    next: null,
    rejected: [
      { answer: { t: `<${EX}bob>` }, reasons: [{ constraint: "staff", because: [] }] },
      {
        answer: { t: eve },
        reasons: [
          {
            constraint: "staff",
            facts: [{ sources: [courses.url] }],
            because: [{ constraint: "one-role", facts: roles }],
          },
        ],
      },
    ],
  });
});

test("says it in sentences", async () => {
  const { text } = await (await university()).rejected("SELECT ?x { { ?x :teaches :ai } UNION { ?x :mail 'a' } }", {
    format: "text",
  });
  expect(text).toBe(`3 answers are rejected.

?x = :ann
  :mail(:ann, "a") is dropped by one-mail: :mail(:ann, "a") and :mail(:ann, "b") need "a" = "b", which does not hold.

?x = :bob
  :teaches(:bob, :ai) is dropped by staff: :teaches(:bob, :ai) needs :Professor(:bob), which does not hold.

?x = :eve
  :teaches(:eve, :ai) is dropped by staff: :teaches(:eve, :ai) needs :Professor(:eve), which no valid fact gives. \
:Professor(:eve) is dropped too, by one-role: :Professor(:eve) and :Student(:eve) may not hold together.
`);
});

test.for([
  ["SELECT DISTINCT ?c { ?t :teaches ?c }", [["ai", 2]]],
  [
    "SELECT ?c (COUNT(*) AS ?n) { ?t :teaches ?c } GROUP BY ?c",
    [
      ["ai", 2],
      ["db", 1],
    ],
  ],
  [
    "SELECT ?t ?m { ?t :worksFor ?d OPTIONAL { ?t :mail ?m } }",
    [
      ["ann", 1],
      ["ann", 1],
    ],
  ],
  ["SELECT ?t { ?t :worksFor ?d FILTER EXISTS { ?t :teaches ?c } }", [["eve", 1]]],
  ["SELECT ?t { ?t :worksFor ?d FILTER NOT EXISTS { ?t :mail ?m } }", []],
  ["SELECT ?t { ?t :teaches+ :db }", [["bob", 1]]],
  ["ASK { :bob :teaches ?c }", [[undefined, 2]]],
  ["ASK { ?t :teaches :db }", []],
] as const)("finds the lost answers of %s, and the reasons for each", async ([query, expected]) => {
  const { json } = await (await university()).rejected(query);
  const found = json.rejected as { answer: Record<string, string>; reasons: Reason[] }[];
  expect(
    found.map(({ answer, reasons }) => [Object.values(answer)[0]?.slice(EX.length + 1, -1), reasons.length]),
  ).toEqual(expected);
});

test("pages, and cuts a long chain short", async () => {
  const client = await profile(
    [await endpoint(facts(150, (i) => `:n${i} :next :n${i + 1} .`))],
    ":next(Y, Z) :- :next(X, Y).",
  );
  const page = async (offset: string) =>
    (await client.send("SELECT ?x { ?x :next ?y }", { offset, limit: "80" }, "rejected")).json;
  const [first, second] = [await page("0"), await page("80")];
  expect([first.total, first.next, second.next]).toEqual([150, 80, null]);
  expect(
    new Set(
      [first, second].flatMap(({ rejected }) =>
        (rejected as { answer: { x: string } }[]).map(({ answer }) => answer.x),
      ),
    ).size,
  ).toBe(150);
  expect(JSON.stringify((first.rejected as object[])[0])).toMatch(/more facts fall in turn.*"truncated":true/);
  expect((await client.send("ASK {}", { limit: "10001" }, "rejected")).status).toBe(400);
});

describe("on random conjunctive queries", () => {
  const node = mostly([8, pick(["X", "Y", "Z"])], [1, pick(NODES)]);
  const queries = fc.record({
    body: fc.array(atoms(node, mostly([10, node], [1, pick(LITERALS)])), { minLength: 1, maxLength: 2 }),
    shown: fc.subarray(["X", "Y", "Z"], { minLength: 1 }),
    distinct: fc.boolean(),
  });
  // Labels cannot be compared with the oracle's, so blank nodes become IRIs. The test below has real ones.
  const named = (world: World): World => ({
    ...world,
    sources: world.sources.map((source) =>
      source.map(({ atom, graph }) => ({
        graph,
        atom: atom.map((term) => term.replace(/^_:(.*)/, `<${EX}$1>`)) as Atom,
      })),
    ),
  });
  const texts = (list: readonly Atom[]) => list.map((fact) => fact.join(" "));

  test.for([
    ["stated facts", worlds],
    ["views", worldsWithViews],
  ] as const)(
    "over %s, valid plus rejected is unfiltered, and each reason is true",
    { timeout: 3_600_000 },
    async ([, make]) => {
      const endpoints = [await endpoint(""), await endpoint(""), await endpoint("")];
      let checked = 0;
      const property = fc.asyncProperty(
        make({ graphs: false }).map(named),
        fc.array(queries, { minLength: 1, maxLength: 4 }),
        async (world, asked) => {
          const { sources, rules, views = [], cascade } = world;
          for (const [index, source] of sources.entries()) endpoints[index].replace(toNQuads(source));
          const constraints = rules.map((rule, index) => `[${index}] ${toDlgp(rule)}`).join("\n");
          const client = await profile(endpoints.slice(0, sources.length), constraints, {
            cascade,
            views: views.map(toDlgp).join("\n"),
          });
          const stated = sources.flat().map(({ atom }) => atom);
          const all = allFacts(stated, views);
          const valid = validFacts(all, rules, cascade);

          function expectTrue({ constraint, fact, facts: used, supports, because }: Reason): void {
            checked++;
            const { body, heads } = rules[Number(constraint)];
            const cited = used.map((evidence) => evidence.fact);
            expect(texts(all)).toEqual(expect.arrayContaining(texts(cited)));
            expect(texts(cited)).toContain(fact.join(" "));
            const witnesses = (match: Record<string, string>, among: Atom[]) =>
              heads
                .filter(({ equalities }) => equalities.every(([a, b]) => (match[a] ?? a) === (match[b] ?? b)))
                .flatMap((head) =>
                  matches(head.atoms, among, match).map((found) =>
                    texts(head.atoms.map((atom) => atom.map((term) => found[term] ?? term) as Atom)),
                  ),
                );
            const failing = matches(body, cited, {}).filter(
              (match) => witnesses(match, cascade ? valid : all).length === 0,
            );
            const isCited = (match: Record<string, string>) => {
              const inF = witnesses(match, all);
              return because.length === 0
                ? inF.length === 0
                : because.every((cause) => inF.flat().includes(cause.fact.join(" ")));
            };
            expect(failing.some(isCited), `a failing match for ${fact}`).toBe(true);
            for (const evidence of used) {
              const holders = sources.flatMap((source, index) =>
                texts(source.map(({ atom }) => atom)).includes(evidence.fact.join(" ")) ? [endpoints[index].url] : [],
              );
              expect(evidence.sources).toEqual(holders);
            }
            const gives = (support: Atom[]) =>
              texts(cited).every((text) => texts(allFacts(support, views)).includes(text));
            expect(supports.length).toBeGreaterThan(0);
            for (const support of supports) {
              expect(texts(stated)).toEqual(expect.arrayContaining(texts(support)));
              expect(
                [gives(support), support.some((_, index) => gives(support.toSpliced(index, 1)))],
                `support ${support}`,
              ).toEqual([true, false]);
            }
            because.forEach(expectTrue);
          }

          for (const { body, shown, distinct } of asked) {
            const pattern = body
              .map((atom) => atom.map((term) => term.replace(/^[XYZ]$/, "?$&")).join(" "))
              .join(" . ");
            const query = `SELECT ${distinct ? "DISTINCT" : ""} ?${shown.join(" ?")} { ${pattern} }`;
            const rows = (among: Atom[]) => {
              const found = matches(body, among, {}).map((match) => shown.map((name) => match[name] ?? "").join("\t"));
              return distinct ? [...new Set(found)] : found;
            };
            const answers = toAnswer((await client.send(query)).text, false).rows;
            const { json, text } = await client.send(query, { limit: "10000" }, "rejected");
            const rejected = json.rejected as { answer: Record<string, string>; reasons: Reason[] }[];
            expect(rejected, text).toBeDefined();
            const together = [...answers, ...rejected.map(({ answer }) => answer)];
            expect(together.map((row) => shown.map((name) => row[name] ?? "").join("\t")).sort(), query).toEqual(
              rows(all).sort(),
            );
            for (const { answer, reasons } of rejected.slice(0, 4)) {
              const own = matches(body, all, answer).flatMap((match) =>
                texts(body.map((atom) => atom.map((term) => match[term] ?? term) as Atom)),
              );
              expect(reasons.length).toBeGreaterThan(0);
              expect(own).toEqual(expect.arrayContaining(texts(reasons.map(({ fact }) => fact))));
              reasons.slice(0, 3).forEach(expectTrue);
            }
          }
        },
      );
      await fc.assert(property, search(80));
      expect(checked, "reasons checked").toBeGreaterThan(30);
    },
  );
});

test("follows blank nodes", async () => {
  const client = await profile(
    [
      await endpoint(
        "[] :teaches :db ; a :Professor, :Student ; :worksFor :cs . [] :teaches :ai ; a :Professor ; :worksFor :cs .",
      ),
    ],
    CONSTRAINTS,
  );
  expect((await client.send("SELECT ?c { ?t :teaches ?c }", {}, "rejected")).json).toMatchObject({
    total: 1,
    rejected: [{ answer: { c: `<${EX}db>` }, reasons: [{ because: [{ constraint: "one-role" }] }] }],
  });
});
