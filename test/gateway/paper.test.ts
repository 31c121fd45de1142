import { describe, expect, test } from "vitest";
import { STRATEGIES } from "../support/random/agreement.ts";
import { endpoint, facts, times, useGateway } from "../support/scene.ts";

// The examples of Chabin, Halfeld Ferrari, Markhoff and Nguyen, "Validating Data from Semantic Web Providers" (2018).

const { profile } = useGateway();

const TEACHING = ":Bob :teacherOf :DB, :Java . :Tom :teacherOf :Java . :Alice :teacherOf :DB . :Ann :teacherOf :DB .";
const THE_REST =
  ":Bob a :professor ; :takesCourse :Java ; :researchesIn :DB . :Tom a :professor ; :takesCourse :Java . :Ann :researchesIn :DB .";
const TEACHERS = "SELECT DISTINCT ?x { ?x :teacherOf ?y }";
const DB_NEEDS_RESEARCH = ":researchesIn(Z, :DB) :- :teacherOf(Z, :DB).";

describe.for(STRATEGIES.flatMap((strategy) => [1, 2].map((count) => ({ strategy, count }))))(
  "$strategy on $count",
  ({ strategy, count }) => {
    const sources = () =>
      Promise.all((count === 1 ? [TEACHING + THE_REST] : [TEACHING, THE_REST]).map((data) => endpoint(data)));

    test("Example 1 gives Bob", async () => {
      const client = await profile(
        await sources(),
        ":professor(X) :- :teacherOf(X, Y).\n! :- :teacherOf(X, Y), :takesCourse(X, Y).",
      );
      expect(await client.rows(TEACHERS, { strategy })).toEqual(["Bob"]);
      expect((await client.plan(TEACHERS, { strategy })).strategy).toMatch(
        strategy === "auto" ? /inline|auxiliary/ : strategy,
      );
    });

    test("Example 3 gives Bob, Ann and Tom", async () => {
      const client = await profile(await sources(), DB_NEEDS_RESEARCH);
      expect(await client.rows(TEACHERS, { strategy })).toEqual(["Ann", "Bob", "Tom"]);
    });

    test("who teaches DB without research keeps their other course", async () => {
      const client = await profile(
        [...(await sources()), await endpoint(":Alice :teacherOf :Java .")],
        DB_NEEDS_RESEARCH,
      );
      expect(await client.rows("SELECT ?y { :Alice :teacherOf ?y }", { strategy })).toEqual(["Java"]);
    });
  },
);

describe("the chase", () => {
  const rewrite = { strategy: "rewrite" };
  const unionOf = async (constraints: string, query: string) => {
    const source = await endpoint(TEACHING + THE_REST);
    const client = await profile([source], constraints);
    const plan = await client.plan(query, rewrite);
    return {
      source,
      client,
      plan,
      union: plan.rewritings[0].union.map((branch: string) => branch.replace(/\?_(\w)_\d+/g, "_$1")),
    };
  };

  test("shows Example 2's rewriting in the plan", async () => {
    const { plan, union } = await unionOf(
      ":teacherOf(X, Y) :- :professor(X).\n:offeredCourseIn(Y, Z) :- :teacherOf(X, Y).\n:employeeGov(X) :- :professor(X).",
      "SELECT ?X1 { ?X1 a :professor ; :placeOfBirth ?Z1 . ?Z1 a :foreignCountry }",
    );
    expect(union).toEqual([
      ":professor(X1), :placeOfBirth(X1, Z1), :foreignCountry(Z1), :teacherOf(X1, _Y), :offeredCourseIn(_Y, _Z), :employeeGov(X1)",
    ]);
    expect(plan.queries[0].sparql).toMatch(/teacherOf.*offeredCourseIn.*employeeGov/s);
    expect(plan.checks).toEqual([]);
  });

  test("splits on a constant", async () => {
    const { union } = await unionOf(DB_NEEDS_RESEARCH, "SELECT ?X { ?X :teacherOf ?Y }");
    expect(union).toEqual([":teacherOf(X, :DB), Y = :DB, :researchesIn(X, :DB)", ":teacherOf(X, Y), Y ≠ :DB"]);
  });

  test("drops atoms that the query, or another constraint, already asks for", async () => {
    const { union } = await unionOf(
      ":professor(X) :- :teacherOf(X, Y).\n:researchesIn(X, Z) :- :teacherOf(X, Y).\n:researchesIn(X, Y) :- :teacherOf(X, Y).",
      "SELECT ?X { ?X :teacherOf ?Y ; a :professor }",
    );
    expect(union).toEqual([":teacherOf(X, Y), :professor(X), :researchesIn(X, Y)"]);
  });

  test("prunes a branch, and a head, that another contains", async () => {
    const { union } = await unionOf(
      `${DB_NEEDS_RESEARCH}\n:researchesIn(X, Y) :- :teacherOf(X, Y).\n:professor(X) | :professor(X), :dean(X) :- :teacherOf(X, Y).`,
      "SELECT ?X { ?X :teacherOf ?Y }",
    );
    expect(union).toEqual([":teacherOf(X, Y), :researchesIn(X, Y), :professor(X)"]);
  });

  test("drops a contradictory branch", async () => {
    const { union } = await unionOf(
      `${DB_NEEDS_RESEARCH}\n! :- :researchesIn(X, Y), :teacherOf(X, Y).`,
      "SELECT ?X { ?X :teacherOf ?Y }",
    );
    expect(union).toEqual([":teacherOf(X, Y), Y ≠ :DB, ¬(:researchesIn(X, Y))"]);
  });

  test("never sends a contradictory query, and still counts its rows", async () => {
    const query = "SELECT (COUNT(*) AS ?n) { ?X :teacherOf ?Y ; :takesCourse ?Y }";
    const { union, client, source } = await unionOf("! :- :teacherOf(X, Y), :takesCourse(X, Y).", query);
    expect(union).toEqual([]);
    expect(await client.rows(query, rewrite)).toEqual(["0"]);
    expect(source.requests.filter((request) => request.query.includes("teacherOf"))).toEqual([]);
  });

  test("leaves EGDs to auxiliary checks, which inline does not", async () => {
    const { plan, client } = await unionOf("[one-course] A = B :- :teacherOf(X, A), :teacherOf(X, B).", TEACHERS);
    expect(plan.checks.map((check: { constraint: string }) => check.constraint)).toEqual(["one-course"]);
    expect(await client.plan(TEACHERS, { strategy: "inline" })).toMatchObject({ evaluatedAt: "source", checks: [] });
  });

  test.for(STRATEGIES)("keeps a row with two witnesses as one row under %s", async (strategy) => {
    const client = await profile([await endpoint(TEACHING + THE_REST)], ":teacherOf(X, Y) :- :professor(X).");
    expect(await client.rows("SELECT ?x { ?x a :professor }", { strategy })).toEqual(["Bob", "Tom"]);
  });

  test.for(["rewrite", "inline"])("grows linearly with constraints that have constants under %s", async (strategy) => {
    const source = await endpoint(
      facts(40, (i) => `:t${i} :teacherOf :c${i} ${i % 2 ? `; :researchesIn :c${i}` : ""} .`),
    );
    const withConstants = (count: number) =>
      profile([source], times(count, (i) => `:researchesIn(X, :c${i}) :- :teacherOf(X, :c${i}).`).join("\n"));
    const [ten, thirty] = [await withConstants(10), await withConstants(30)];
    const [small, large] = [await ten.plan(TEACHERS, { strategy }), await thirty.plan(TEACHERS, { strategy })];
    expect(large.checks).toEqual([]);
    expect(large.queries[0].sparql.length).toBeLessThan(3.1 * small.queries[0].sparql.length);
    expect(await thirty.rows(TEACHERS, { strategy })).toHaveLength(25);
  });
});
