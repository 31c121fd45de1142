import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Problem, rewrite, validate } from "winnow-sparql";
import { csvRows } from "./support/http.ts";
import { EX, endpoint, standIn } from "./support/scene.ts";

const DATA = ":bob a :Professor; :teaches :db; :age 041 . :tom :teaches :ai . :ann a :Professor .";
const prefixes = { "": EX };
const constraints = "[staff] :Professor(X) :- :teaches(X, Y).";

describe("rewrite", () => {
  test.for([
    ["SELECT ?x { ?x :teaches ?y }", ["bob"]],
    ["SELECT ?c { VALUES ?c { :db :ai } FILTER NOT EXISTS { ?x :teaches ?c } }", ["ai"]],
    ["SELECT (COUNT(?y) AS ?n) { ?x :teaches ?y }", ["1"]],
  ] as const)("gives a query that an endpoint answers validly by itself: %s", async ([query, expected]) => {
    const rows = await csvRows((await endpoint(DATA)).url, rewrite(query, constraints, { prefixes }));
    expect(rows.map((row) => row.replace(EX, ""))).toEqual(expected);
  });

  test.for([
    ["SELECT * { ?x :teaches+ ?y }", constraints, /steps of a path/],
    ["SELECT * { ?x :p ?y }", "[endless] :p(Y, Z) :- :p(X, Y).", /"endless" needs auxiliary checks/],
    ["DESCRIBE :bob", constraints, /DESCRIBE/],
    ["SELECT * { SERVICE :s { ?x :teaches ?y } }", constraints, /SERVICE/],
    ["SELECT * { ?x ub:teaches ?y }", constraints, /query:1:15: unknown prefix "ub"/],
  ] as const)("refuses what no one query can do: %s", ([query, text, message]) => {
    expect(() => rewrite(query, text, { prefixes })).toThrow(message);
  });

  test("checks what a caller without types passes", () => {
    expect(() => rewrite("ASK {}", undefined as never)).toThrow(/constraints/);
    expect(() => rewrite("ASK {}", "", { cascade: "false" as never })).toThrow(/cascade/);
  });
});

describe("validate", () => {
  test("answers every form over several sources", async () => {
    const sources = [{ url: (await endpoint(DATA)).url }, { url: (await endpoint(":ann :teaches :os .")).url }];
    const ask = (query: string) => validate(query, { sources, constraints, prefixes });
    expect(
      await ask("SELECT ?x ?n { ?x :teaches ?y OPTIONAL { ?x :age ?a BIND (STR(ABS(?a)) AS ?n) } } ORDER BY ?x"),
    ).toEqual({
      type: "bindings",
      variables: ["x", "n"],
      rows: [{ x: `<${EX}ann>` }, { x: `<${EX}bob>`, n: '"41"' }],
    });
    expect(await ask("ASK { :tom :teaches ?y }")).toEqual({ type: "boolean", value: false });
    expect(await ask("CONSTRUCT WHERE { ?x :teaches :os }")).toEqual({
      type: "graph",
      triples: [[`<${EX}ann>`, `<${EX}teaches>`, `<${EX}os>`]],
    });
  });

  test("calls the given fetch, and throws a Problem that names a failing source", async () => {
    const source = await standIn(DATA);
    source.behave(({ fail }) => fail(404));
    const called: string[] = [];
    const through = (url: string, init: RequestInit) => {
      called.push(url);
      return fetch(url, init);
    };
    const error = await validate("ASK {?s ?p ?o}", { sources: [{ url: source.url }] }, { fetch: through }).catch(
      (e) => e,
    );
    expect(error).toBeInstanceOf(Problem);
    expect(error).toMatchObject({ kind: "source-failed", details: { source: source.url } });
    expect(called).toContain(source.url);
  });
});

test("the package exports four names, and says its own version", async () => {
  const library = await import("winnow-sparql");
  expect(Object.keys(library).sort()).toEqual(["Problem", "app", "rewrite", "validate"]);
  const { info } = await (await library.app.request("/openapi.json", {}, { WINNOW_LOG: "none" })).json();
  expect(info.version).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});
