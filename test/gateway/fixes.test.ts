import fc from "fast-check";
import { Store } from "oxigraph";
import { describe, expect, test } from "vitest";
import { shelfOf, shelvesFor } from "../../src/corrections/live/shelves.ts";
import { Program, rankFixes } from "../../src/corrections/program.ts";
import { groupBy } from "../../src/logic/lists.ts";
import { useFixes } from "../support/fixes.ts";
import { expand, PAPER, PAPER_FACTS, patchOf } from "../support/histories.ts";
import { search } from "../support/random/agreement.ts";
import { allFacts, matches } from "../support/random/brute-force.ts";
import { type Atom, pick, toDlgp, toNQuads, worldsWithViews } from "../support/random/worlds.ts";
import { oneValueConstraints, rule } from "../support/rule-files.ts";
import { EX, endpoint, facts, standIn } from "../support/scene.ts";
import { PREFIXES } from "../support/shacl/shapes.ts";

const { withRules } = useFixes();

const GENDER = "?y :hasGender :masculine";
const MOTHER = "?y :hasMother ?x";
/** Examples 6 and 7. */
const PAPER_RULES = [
  rule("g0", 0.9, { violation: GENDER, delete: GENDER, add: "?y :hasGender :male" }),
  rule("g2", 0.8, { violation: MOTHER, context: "?y a :Human", add: "?x a :Human" }),
  rule("g0", 0.5, { violation: "?y :hasGender ?x", delete: "?y :hasGender ?x" }),
];

async function paper(rules = PAPER_RULES) {
  const halves = [0, 1].map((half) => PAPER_FACTS.filter((_, index) => index % 2 === half).join(" . "));
  const sources = await Promise.all(halves.map((half) => endpoint(`${half} .`)));
  return { sources, ...(await withRules(rules, sources, PAPER.constraints, { ontology: PAPER.ontology })) };
}

test("the paper's rules rank their fixes, and the other violations get baselines", async () => {
  const { fixes, sentences, sources } = await paper();
  expect(await sentences()).toEqual([
    "Replace :hasGender(:Zeus, :masculine) with :hasGender(:Zeus, :male). Delete :hasGender(:Zeus, :masculine).",
    "Add :Human(:Marques).",
    "Add :hasGender(:Marques, :female). Delete :hasMother(:Spinoza, :Marques).",
    "Add :hasChild(:Marques, :Spinoza). Delete :hasMother(:Spinoza, :Marques).",
  ]);
  const { instances, rules } = await fixes();
  expect(rules).toMatchObject({ count: 3, method: "corhist" });
  expect(instances[0].fixes[0]).toMatchObject({
    add: expand(":Zeus :hasGender :male").split(" "),
    sources: [sources[0].url],
    ...{ baseline: false, confidence: 0.9, support: 10 },
    rule: { words: expect.stringContaining("replace it with ?y :hasGender :male") },
  });
  expect(instances[2].fixes[0]).toMatchObject({ baseline: true, confidence: null, delete: null });
  expect(sources.flatMap(({ requests }) => requests).filter(({ query }) => /INSERT|DELETE/i.test(query))).toEqual([]);
});

test("pages, selections and a least confidence", async () => {
  const { fixes, sentences, anyone } = await paper();
  const first = await fixes("limit=3");
  expect(first.violations).toBe(4);
  expect((await (await fetch(first.next as string)).json()).instances).toMatchObject([{ constraint: "g4" }]);
  expect(await sentences("entity=:Marques&constraint=g2")).toEqual(["Add :Human(:Marques)."]);
  expect((await fixes("confidence=0.85")).instances.map(({ fixes }) => fixes.length)).toEqual([1, 0, 0, 0]);
  for (const wrong of ["constraint=g9", "limit=1001", "confidence=2", "confidence=x", "default-graph-uri=a:b"])
    expect((await anyone("GET", `/fixes?${wrong}`)).status, wrong).toBe(400);
});

test("a rule's edit is offered only if it would solve the violation", async () => {
  const { sentences } = await paper([
    rule("g0", 0.9, { violation: GENDER, delete: GENDER, add: "?y :hasGender :manly" }),
    rule("g0", 0.8, { violation: GENDER, add: "?y :hasGender :male" }),
    rule("g2", 0.9, { violation: MOTHER, add: "?x a :Woman" }),
    rule("g2", 0.8, { violation: MOTHER, add: "?x a :Deity", delete: "?x a :Nymph" }),
    rule("g2", 0.7, { violation: MOTHER, add: "?x a :Animal" }),
  ]);
  expect((await sentences()).slice(0, 2)).toEqual(["Delete :hasGender(:Zeus, :masculine).", "Add :Animal(:Marques)."]);
});

test("a derived fact is deleted where it is stated, and only if nothing else gives it", async () => {
  const source = await endpoint(":a :lectures :x . :b :lectures :x ; :tutors :x .");
  const views = `@prefix : <${EX}> :Teacher(X) :- :lectures(X, Y). :Teacher(X) :- :tutors(X, Y).`;
  const { sentences } = await withRules(undefined, [source], "! :- :Teacher(X).", { views });
  expect(await sentences()).toEqual(["Delete :lectures(:a, :x).", "No single edit was found that solves it."]);
});

test("a replacement is no fix if what follows from its new fact breaks the constraint", async () => {
  const views = `@prefix : <${EX}> :gender(X, Y) :- :sex(X, Y).`;
  const old = "?s :sex ?o";
  const rules = [":manly", ":male"].map((to, rank) =>
    rule("g", 1 - rank / 2, { violation: "?s :gender ?o", context: old, delete: old, add: `?s :sex ${to}` }),
  );
  const source = await endpoint(":a :sex :m ; :gender :other .");
  const { sentences } = await withRules(rules, [source], "[g] Y = :male :- :gender(X, Y).", { views });
  expect(await sentences()).toEqual(["Replace :sex(:a, :m) with :sex(:a, :male).", "Delete :gender(:a, :other)."]);
});

test("SHACL's classes, counts and patterns", async () => {
  const source = await endpoint(':a a :T ; :k :v ; :n 1, 2, 3 ; :c "x" . :b a :T ; :n 1, 2 .');
  const constraints = `${PREFIXES} :S sh:targetSubjectsOf :n ; sh:property
    [ sh:path :k ; sh:class :K ], [ sh:path :n ; sh:maxCount 1 ], [ sh:path :c ; sh:pattern "^[A-Z]" ] .`;
  const recode = (to: string, confidence: number) =>
    rule(":S/:c/pattern", confidence, { violation: "?s :n ?n, ?s :c ?c", delete: "?s :c ?c", add: `?s :c ${to}` });
  const { sentences } = await withRules([recode('"y"', 1), recode('"X"', 0.5)], [source], "", { constraints });
  expect(await sentences()).toEqual([
    "Add :K(:v). Delete :k(:a, :v).",
    "No single edit was found that solves it.",
    "Delete :n(:b, 2). Delete :n(:b, 1).",
    'Replace :c(:a, "x") with :c(:a, "X").',
  ]);
});

test("blank nodes get no edit, but count as context and in checks", async () => {
  const source = await endpoint("[] :p :o . :a :p :o ; :q [ a :Good ] . :b :p :o ; :q [] .");
  const rules = [rule("c", 1, { violation: "?s :p ?o", context: "?s :q ?z", add: "?s a :Fine" })];
  const { sentences } = await withRules(rules, [source], "[c] :q(X, Z), :Good(Z), :Fine(X) :- :p(X, Y).");
  expect((await sentences()).sort()).toEqual([
    "Add :Fine(:a).",
    "Delete :p(:b, :o).",
    "It involves a blank node, which no edit can name.",
  ]);
});

test("of many constraints, only those that may mention the entity are checked", async () => {
  const others = Array.from({ length: 300 }, (_, index) => `:y :p${index} :wrong .`).join(" ");
  const source = await endpoint(`${others} :x :p3 :wrong ; :sex :m ; :k :z . :w :p7 :x . :z :n :x . :v :q :x .`);
  const constraints = `${oneValueConstraints(300)} [derived] ! :- :gender(X, Y). [named] ! :- :q(X, :x).
    [joined] ! :- :k(X, Y), :n(Y, Z).`;
  const views = `@prefix : <${EX}> :gender(X, Y) :- :sex(X, Y).`;
  const { fixes } = await withRules(undefined, [source], constraints, { views });
  const { instances, byConstraint } = await fixes("entity=:x");
  expect(instances.map(({ constraint }) => constraint)).toEqual(["c3", "c7", "derived", "named", "joined"]);
  expect(Object.keys(byConstraint)).toHaveLength(303);
  expect(source.requests.length).toBeLessThan(60);
});

test("the checks of a page travel together", async () => {
  const source = await endpoint(facts(60, (n) => `:c${n} :hasMother :m${n} ; a :Human .`));
  const { sentences } = await withRules(PAPER_RULES, [source], PAPER.constraints, { ontology: PAPER.ontology });
  await sentences("constraint=g2&limit=1");
  source.requests.length = 0;
  expect(await sentences("constraint=g2")).toHaveLength(60);
  expect(source.requests.length).toBeLessThan(12);
});

describe("/rejected", () => {
  const constraints = "[prof] :Professor(X) :- :teaches(X, Y). [paid] :Paid(X) :- :Professor(X).";
  const data = ":ann :teaches :db ; a :Professor . :bob :teaches :ai .";
  const query = "SELECT ?x { ?x :teaches ?y }";
  const reasons = (text: string) => JSON.parse(text).rejected.map(({ reasons }: { reasons: object[] }) => reasons[0]);

  test("carries the best fix of the violation at the end of each chain", async () => {
    const rules = [rule("prof", 0.7, { violation: "?s :teaches ?o", delete: "?s :teaches ?o", add: "?s :assists ?o" })];
    const { client } = await withRules(rules, [await endpoint(data)], constraints);
    expect(reasons((await client.send(query, {}, "rejected")).text)).toMatchObject([
      { constraint: "prof", fix: { sentence: "Add :Paid(:ann).", baseline: true } },
      { fix: { sentence: "Replace :teaches(:bob, :ai) with :assists(:bob, :ai).", confidence: 0.7 } },
    ]);
    expect((await client.send(query, { format: "text" }, "rejected")).text).toContain(
      "\n    Fix (confidence 0.70, support 10): Replace :teaches(:bob, :ai) with :assists(:bob, :ai).\n",
    );
  });

  test("keeps its reasons when no fix can be checked", async () => {
    const source = await standIn(data);
    const rules = [rule("prof", 1, { violation: "?s :teaches ?o", delete: "?s :teaches ?o" })];
    const { client } = await withRules(rules, [source], constraints);
    source.behave(({ query, pass, fail }) => (query.includes("?s ?p ?o") ? fail(403) : pass()));
    expect(reasons((await client.send(query, {}, "rejected")).text)[1]).toMatchObject({
      constraint: "prof",
      fix: null,
      note: expect.stringContaining("No fix could be checked"),
    });
  });

  test("fixes 200 violations of a page", async () => {
    const { client } = await withRules(
      undefined,
      [await endpoint(facts(201, (n) => `:t${n} :teaches :db .`))],
      constraints,
    );
    const found = reasons((await client.send(query, { limit: "300" }, "rejected")).text);
    expect(found.slice(199)).toMatchObject([
      { fix: { baseline: true } },
      { note: expect.stringContaining("first 200") },
    ]);
  });
});

describe("scripts", () => {
  test("RDF Patch has a transaction for each violation", async () => {
    const { anyone } = await paper();
    const { text, headers } = await anyone("GET", "/fixes?limit=2", undefined, { Accept: "application/rdf-patch" });
    expect(text.replace(/^#.*\n/gm, "")).toBe(
      patchOf("D :Zeus :hasGender :masculine, A :Zeus :hasGender :male", "A :Marques a :Human"),
    );
    expect(headers.get("Link")).toContain("offset=2");
  });

  test("a violation that an earlier addition solves gets no fix of its own", async () => {
    const source = await endpoint(":a :hasMother :m ; a :Human . :b :hasMother :m . :c :hasMother :n .");
    const rules = [rule("k", 0.8, { violation: MOTHER, context: "?y a :Human", add: "?x :kind :human" })];
    const { anyone } = await withRules(rules, [source], "[k] :kind(X, K) :- :hasMother(Y, X).");
    const { text } = await anyone("GET", "/fixes?format=patch&constraint=k");
    expect(text.replace(/^#.*\n/gm, "")).toBe(patchOf("A :m :kind :human", "D :c :hasMother :n"));
  });

  test("a baseline does not take the place of a mined fix", async () => {
    const rules = [rule("late", 0.8, { violation: "?s :p ?o", add: "?o a :Known" })];
    const constraints = "[early] :q(X, Z) :- :p(X, Y). [late] :Known(Y) :- :p(X, Y).";
    const { anyone } = await withRules(rules, [await endpoint(":a :p :b .")], constraints);
    const { text } = await anyone("GET", "/fixes?format=patch");
    expect(text.replace(/^#.*\n/gm, "")).toBe(patchOf("A :b a :Known", "D :a :p :b"));
  });

  test("a SPARQL Update keeps one of several values, and users' text as text", async () => {
    const odd = JSON.stringify('" } ; DROP ALL ; #\n\\u000A');
    const data = `:a :mail "1", "2", ${odd} . :b :mail "3", "4" .`;
    const rules = [
      rule("one", 0.6, { violation: "?s :mail ?a, ?s :mail ?b", delete: "?s :mail ?a" }),
      {
        ...rule("one", 0.9, { violation: "?s :mail ?a, ?s :mail ?b", delete: "?s :mail ?b" }),
        context: [[`<${EX}mail>`, "?s", `"${JSON.parse(odd)}"`] as const],
      },
    ];
    for (const stored of [rules, undefined]) {
      const { anyone } = await withRules(stored, [await endpoint(data)], "[one] A = B :- :mail(X, A), :mail(X, B).");
      const store = new Store();
      store.load(`@prefix : <${EX}> . ${data}`, { format: "ttl" });
      // Each page is a script of its own.
      for (let offset = 0; offset < 8; offset++)
        store.update((await anyone("GET", `/fixes?format=update&limit=1&offset=${offset}`)).text);
      expect(
        store
          .match()
          .map(({ subject }) => subject.value.slice(-1))
          .sort(),
      ).toEqual(["a", "b"]);
    }
  });

  test("QuickStatements, for what a Wikibase can be told", async () => {
    const [wd, wdt] = ["entity/", "prop/direct/"].map((folder) => `http://www.wikidata.org/${folder}`);
    const prefixes = `@prefix wd: <${wd}> . @prefix wdt: <${wdt}> .`;
    const source = await endpoint(
      `${prefixes} wd:Q1 wdt:P26 wd:Q2 ; wdt:P9 "a"@fr, "b", "c|d", "b ", "e"@es-419, 7, <https://e.org/> .`,
    );
    const constraints = `${prefixes} [spouse] wdt:P26(Y, X) :- wdt:P26(X, Y). [none] ! :- wdt:P9(X, Y).`;
    const { text, headers } = await (await withRules(undefined, [source], constraints)).anyone(
      "GET",
      "/fixes?format=quickstatements",
    );
    expect(text.split(" /* Winnow: baseline */\n")).toEqual([
      ...["Q2\tP26\tQ1", '-Q1\tP9\tfr:"a"', '-Q1\tP9\t"b"', '-Q1\tP9\t"https://e.org/"', ""],
    ]);
    expect(headers.get("Winnow-Warning")).toContain("cannot write 4 of the fixes");
    expect((await (await paper()).anyone("GET", "/fixes?format=quickstatements")).status).toBe(406);
  });
});

test("baselines are the single edits that brute force finds to solve a violation", { timeout: 3_600_000 }, async () => {
  const sources = await Promise.all([0, 1].map(() => endpoint("")));
  let seen = 0;
  const property = fc.asyncProperty(worldsWithViews({ maxSources: 2, graphs: false }), async (world) => {
    const parts = world.sources.map((part) => part.filter(({ atom }) => !atom.join().includes("_:")));
    for (const [index, source] of sources.entries()) source.replace(toNQuads(parts[index] ?? []), "nq");
    const constraints = world.rules.map((each, index) => `[${index}] ${toDlgp(each)}`).join("\n");
    const { fixes } = await withRules(undefined, sources, constraints, { views: world.views?.map(toDlgp).join("\n") });
    const stated = allFacts(parts.flat().map(({ atom }) => atom));
    for (const { constraint, bindings, fixes: offered } of (await fixes("limit=8")).instances) {
      const { body, heads } = world.rules[Number(constraint)];
      const value = (term: string) => bindings[term] ?? term;
      const isSolvedIn = (graph: Atom[]) => {
        const all = allFacts(graph, world.views);
        const holds = ({ atoms, equalities }: (typeof heads)[number]) =>
          equalities.every(([a, b]) => value(a) === value(b)) && matches(atoms, all, bindings).length > 0;
        return matches(body, all, bindings).length === 0 || heads.some(holds);
      };
      for (const { add } of offered) if (add) expect(isSolvedIn([...stated, add as Atom])).toBe(true);
      const deletions = stated.filter((fact) => isSolvedIn(stated.filter((other) => other !== fact))).map(String);
      const found = offered.flatMap((fix) => (fix.delete ? String(fix.delete) : []));
      if (offered.length < 5) expect(found.sort()).toEqual(deletions.sort());
      seen += found.length;
    }
  });
  await fc.assert(property, search(12));
  expect(seen).toBeGreaterThan(5);
});

test("a violation's shelves give the fixes that all the rules give", () => {
  const [node, property] = [pick([":a", ":b", ":c"]), pick([":p", ":q"])];
  const spaced = (...terms: fc.Arbitrary<string>[]) => fc.tuple(...terms).map((each) => each.join(" "));
  const parts = fc.record({
    violation: spaced(fc.constant("?s"), property, fc.oneof(node, fc.constant("?o"))),
    context: fc.option(spaced(fc.constant("?s"), property, fc.oneof(node, fc.constant("?z"))), { nil: undefined }),
    add: spaced(fc.constant("?s :new"), node),
  });
  let seen = 0;
  const graphs = fc.array(spaced(node, property, node), { minLength: 1 });
  const agreement = fc.property(fc.array(parts, { size: "medium" }), graphs, (all, lines) => {
    const rules = all.map((each, index) => rule("c", 1 / (index + 1), each));
    const graph = rule("", 0, { violation: [...new Set(lines)].join(", ") }).violation;
    const violation = {
      constraint: "c",
      facts: graph.slice(0, 1),
      about: (term: string) => graph.filter((fact) => fact[1] === term),
    };
    const shelves = groupBy(rules, shelfOf);
    const fixes = rankFixes([new Program(rules)], violation);
    expect(
      rankFixes(
        shelvesFor(violation).map((shelf) => new Program(shelves.get(shelf) ?? [])),
        violation,
      ),
    ).toEqual(fixes);
    seen += fixes.length;
  });
  fc.assert(agreement, search(200));
  expect(seen).toBeGreaterThan(100);
});
