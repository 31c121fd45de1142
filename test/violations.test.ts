import { parse } from "csv-parse/sync";
import { Store } from "oxigraph";
import { expect, test } from "vitest";
import { folderWith, winnow } from "./support/command.ts";
import { EX, endpoint, facts, standIn, useGateway } from "./support/scene.ts";

const { gateway, profile } = useGateway();

const CONSTRAINTS = `[teachers] :Professor(X) :- :teaches(X, Y).
  [one-email] A = B :- :email(X, A), :email(X, B).
  [no-loop] ! :- :knows(X, X).`;
const TEACHING = `:ann a :Professor; :teaches :db. ${facts(5, (i) => `:t${i} :teaches :db .`)}`;
const EMAILS = ':ann :email "a", "b" .';
const COUNTS = { teachers: 5, "one-email": 2, "no-loop": 0 };
const ex = (name: string) => `<${EX}${name}>`;

async function route(constraints = CONSTRAINTS, rest: object = {}) {
  const sources = [await endpoint(TEACHING), await endpoint(`${EMAILS} :t0 :teaches :db .`)];
  const url = (await profile(sources, constraints, rest)).url.replace(/sparql$/, "violations");
  return { sources, url, get: (query = "", Accept = "*/*") => fetch(`${url}?${query}`, { headers: { Accept } }) };
}

function summary(report: string, format = "ttl") {
  const store = new Store();
  store.load(report, { format });
  const values = (predicate: string) =>
    (store.query(`SELECT ?o { ?s <http://www.w3.org/${predicate}> ?o }`) as Map<string, { value: string }>[]).map(
      (row) => row.get("o")?.value,
    );
  return {
    conforms: values("ns/shacl#conforms"),
    results: values("ns/shacl#result").length,
    notes: values("2000/01/rdf-schema#comment"),
  };
}

test("/violations counts by constraint, and lists facts with their sources", async () => {
  const { get, sources } = await route();
  const report = await (await get()).json();
  expect(report).toMatchObject({ violations: 7, advisory: 0, byConstraint: COUNTS, next: null });
  const fact = [ex("t0"), ex("teaches"), ex("db")];
  expect(report.instances[0]).toEqual({
    constraint: "teachers",
    severity: "violation",
    sentence: expect.stringContaining(":Professor(:t0)"),
    messages: [],
    bindings: { X: ex("t0"), Y: ex("db") },
    facts: [{ fact, sources: sources.map(({ url }) => url) }],
    supports: [[fact]],
  });
});

test("a derived fact has no source, and its supports are the stated facts behind it", async () => {
  const { get } = await route("[quiet] ! :- :active(X).", {
    views: `@prefix : <${EX}> :active(X) :- :teaches(X, Y). :active(X) :- :email(X, Y).`,
  });
  const [{ facts, supports }] = (await (await get("entity=:ann")).json()).instances;
  expect(facts).toMatchObject([{ sources: [] }]);
  expect(supports.map((set: string[][]) => set.map(([, , object]) => object)).sort()).toEqual([
    ['"a"'],
    ['"b"'],
    [ex("db")],
  ]);
});

test("following next gives every violation once", async () => {
  const { get, url } = await route();
  const paged = [];
  for (let next = `${url}?limit=3`; next; ) {
    const response = await fetch(next);
    const page = await response.json();
    expect(response.headers.get("Link")).toBe(page.next && `<${page.next}>; rel="next"`);
    paged.push(...page.instances);
    next = page.next;
  }
  expect(paged).toEqual((await (await get()).json()).instances);
});

test("constraint and entity narrow the counts too", async () => {
  const { get } = await route();
  expect((await (await get("constraint=one-email")).json()).byConstraint).toEqual({ "one-email": 2 });
  for (const entity of [":t1", `${EX}t1`, ex("t1")]) {
    expect((await (await get(`entity=${entity}`)).json()).byConstraint).toEqual({
      ...COUNTS,
      teachers: 1,
      "one-email": 0,
    });
  }
});

test("a validation report says what it leaves out, and only a whole one may conform", async () => {
  const { get } = await route();
  const report = async (query: string) => summary(await (await get(query, "text/turtle")).text());
  expect(await report("")).toEqual({ conforms: ["false"], results: 7, notes: [] });
  expect(await report("limit=2&offset=1")).toEqual({
    conforms: ["false"],
    results: 2,
    notes: [expect.stringContaining("2 to 3 of 7")],
  });
  expect(await report("offset=7")).toEqual({
    conforms: ["false"],
    results: 0,
    notes: [expect.stringContaining("none of 7")],
  });
  expect(await report("constraint=no-loop")).toEqual({
    conforms: [],
    results: 0,
    notes: [expect.stringContaining("partial")],
  });
  for (const [name, format] of Object.entries({ shacl: "ttl", ntriples: "nt", rdfxml: "rdf", jsonld: "jsonld" })) {
    expect(summary(await (await get(`format=${name}`)).text(), format).results).toBe(7);
  }
  const sound = await route("! :- :knows(X, X).");
  expect(summary(await (await sound.get("format=shacl")).text())).toEqual({
    conforms: ["true"],
    results: 0,
    notes: [],
  });
});

test("CSV has a row a violation, the total in a header, and no formulas", async () => {
  const response = await (await route('[=1+1] ! :- :email(X, "a"). [b] ! :- :email(X, "b").')).get(
    "limit=1",
    "text/csv",
  );
  expect(response.headers.get("Winnow-Violations")).toBe("2");
  expect(parse(await response.text(), { columns: true })).toMatchObject([
    { constraint: "'=1+1", facts: `${ex("ann")} ${ex("email")} "a" .` },
  ]);
});

test.each([
  ["constraint=teacher", 400, 'Did you mean "teachers"?'],
  ["constraint=email", 400, 'Did you mean "one-email"?'],
  ["entity=wd:Q5", 400, "unknown prefix"],
  ["entity=<a> <b>", 400, "neither an absolute IRI"],
  ["limit=10001", 400, "from 0 to 10000"],
  ["offset=-1", 400, "whole number"],
  ["limit=1&limit=2", 400, "only once"],
  ["constraints=x", 400, 'does not take "constraints"'],
  ["format=tsv", 406, "json, csv, turtle"],
])("%s is refused", async (query, status, detail) => {
  const response = await (await route()).get(query);
  expect(await response.json()).toMatchObject({ status, detail: expect.stringContaining(detail) });
});

test("a private profile's violations need its token, and /violations is the default profile's", async () => {
  const { url, adminToken, putProfile } = gateway();
  await putProfile("default", {
    sources: [{ url: (await endpoint(EMAILS)).url }],
    constraints: CONSTRAINTS,
    prefixes: { "": EX },
  });
  expect((await fetch(`${url}/violations`)).status).toBe(401);
  const response = await fetch(`${url}/violations`, { headers: { Authorization: `Bearer ${adminToken}` } });
  expect((await response.json()).violations).toBe(2);
});

function check(args: string[], files: Record<string, string> = {}) {
  const turtle = (text: string) => `@prefix : <${EX}> . ${text}`;
  const cwd = folderWith({
    "c.dlgp": `@prefix : <${EX}> ${CONSTRAINTS}`,
    "a.ttl": turtle(TEACHING),
    "b.ttl": turtle(EMAILS),
    ...files,
  });
  return winnow(["check", ...args, ...(args.includes("--constraints") ? [] : ["--constraints", "c.dlgp"])], { cwd });
}

test("winnow check prints examples and counts, and exits with 1", async () => {
  const { code, stdout, stderr } = await check(["a.ttl", "b.ttl"]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/^warning: \[no-loop\] No source has a fact like :knows\(X, X\).*\n$/);
  expect(stdout).toMatch(/^teachers\n( {2}:teaches\(:t\d, :db\).*\n){3} {2}and 2 more\n/);
  expect(stdout).toMatch(
    / 5 +\d+ +violation +teachers\n.* 2 .*\n.* 0 .*\n\nRead \d+ facts\. 7 violations of 2 of 3 constraints\.\n$/,
  );
  expect(await check(["a.ttl", "--constraint", "no-loop"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("No violations"),
  });
});

test("winnow check joins an endpoint with a file, in every format", async () => {
  const { url } = await endpoint(`${EMAILS} :t0 a :Professor .`);
  const json = JSON.parse((await check([url, "a.ttl", "--json", "--limit", "2", "--offset", "3"])).stdout);
  expect(json).toMatchObject({ violations: 6, byConstraint: { ...COUNTS, teachers: 4 }, next: 5 });
  expect(json.instances.map((each: { facts: { sources: string[] }[] }) => each.facts[0].sources)).toEqual([
    ["a.ttl"],
    [url],
  ]);
  expect(summary((await check([url, "a.ttl", "--format", "shacl"])).stdout).results).toBe(6);
  const csv = await check([url, "a.ttl", "--format", "csv", "--limit", "2"]);
  expect(parse(csv.stdout, { columns: true })).toHaveLength(2);
  expect(csv.stderr).toContain("1 to 2 of 6");
});

test("the built command can load each of its parsers", async () => {
  const files = {
    "a.nt": `${ex("a")} ${ex("knows")} ${ex("a")} .`,
    "b.jsonld": JSON.stringify({ "@id": "_:b", [`${EX}knows`]: { "@id": "_:b" } }),
    "c.rdf": `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="${EX}">
      <rdf:Description rdf:nodeID="b"><knows rdf:nodeID="b"/></rdf:Description></rdf:RDF>`,
    "d.ttl": `@prefix : <${EX}> . _:b :knows _:b .`,
  };
  const { stdout } = await check([...Object.keys(files), "--json"], files);
  expect(JSON.parse(stdout).byConstraint["no-loop"]).toBe(4);
});

test("advisory violations are reported, but are faults only with --strict", async () => {
  const shapes = `@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix : <${EX}> .
    :S sh:targetSubjectsOf :email; sh:path :email; sh:maxCount 1; sh:severity sh:Warning; sh:message "One\\u001B[2J" .`;
  const run = (...args: string[]) => check(["b.ttl", "--constraints", "s.ttl", ...args], { "s.ttl": shapes });
  const { code, stdout } = await run();
  expect(code).toBe(0);
  expect(stdout).toContain("1 violation (1 advisory)");
  expect(stdout).toContain("One\\u001b[2J");
  expect((await run("--strict")).code).toBe(1);
});

test("winnow check follows a redirect within its source's host only", async () => {
  const [source, other] = [await standIn(EMAILS), await endpoint(EMAILS)];
  source.behave(({ request, fail, pass }) =>
    request.url === "/moved" ? pass() : fail(307, "", { Location: "/moved" }),
  );
  expect(JSON.parse((await check([source.url, "--json"])).stdout).violations).toBe(2);
  source.behave(({ fail }) => fail(307, "", { Location: other.url }));
  expect(await check([source.url])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("redirected to"),
  });
  expect(other.requests).toEqual([]);
});

test.each([
  [["none.ttl"], "Cannot read none.ttl"],
  [["a.ttl", "--constraints", "bad.dlgp"], "bad.dlgp:1:"],
  [["a.ttl", "--constraint", "teacher"], 'Did you mean "teachers"?'],
  [["a.ttl", "--limit", "many"], "whole number"],
  [["a.ttl", "--json", "--format", "csv"], "disagree"],
])("winnow check %j exits with 2", async (args, message) => {
  expect(await check(args, { "bad.dlgp": "! :- p(X" })).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
