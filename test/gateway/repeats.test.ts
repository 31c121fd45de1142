import { expect, test } from "vitest";
import { clientOf, EX, endpoint, standIn, useGateway } from "../support/scene.ts";

const { gateway, profile } = useGateway();
const QUERY = "SELECT ?x { ?x :teaches ?y }";
const STAFF = ":Professor(X) :- :teaches(X, Y).";

test("a repeated query follows its parameters, its profile and the data", async () => {
  const source = await endpoint(
    ":a a :Professor; :teaches :db . :b :teaches :ai . :g { :c a :Professor; :teaches :os }",
  );
  const put = (constraints: string) =>
    gateway().putProfile("p", { sources: [{ url: source.url }], prefixes: { "": EX }, constraints, public: true });
  const { rows } = clientOf(`${gateway().url}/profiles/p`);
  await put(STAFF);
  expect([await rows(QUERY), await rows(QUERY)]).toEqual([
    ["a", "c"],
    ["a", "c"],
  ]);
  expect(await rows(QUERY, { "default-graph-uri": `${EX}g` })).toEqual(["c"]);
  expect(await rows(QUERY, { constraints: "! :- :teaches(X, :os)." })).toEqual(["a"]);
  source.load(`<${EX}b> a <${EX}Professor> .`);
  expect(await rows(QUERY)).toEqual(["a", "b", "c"]);
  await put("! :- :teaches(X, :db).");
  expect(await rows(QUERY)).toEqual(["b", "c"]);
});

test("a source that starts to refuse the repeated query gets simpler ones", async () => {
  const source = await standIn(":a a :Professor; :teaches :db . :b :teaches :ai .");
  const { rows } = await profile([source], STAFF);
  expect(await rows(QUERY)).toEqual(["a"]);
  source.behave(({ query, fail, pass }) => (query.includes("EXISTS") ? fail(400) : pass()));
  expect(await rows(QUERY)).toEqual(["a"]);
  expect(source.queries[0]).toContain("EXISTS");
});
