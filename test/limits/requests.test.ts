import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readPatterns, writePatterns } from "../../src/cleanup/saved-patterns.ts";
import { timeoutOption } from "../../src/cli/options.ts";
import { readText } from "../../src/local/files/read.ts";
import { Budget, PRESETS } from "../../src/sources/budget.ts";
import { Memo, memoryCache } from "../../src/sources/cache.ts";
import { folderWith } from "../support/command.ts";
import { caller, type Reply } from "../support/http.ts";
import { EX, endpoint, facts, standIn, times, useGateway } from "../support/scene.ts";
import { capped } from "../support/stand-in.ts";
import { savedResult } from "../support/wikidata.ts";

const { gateway, profile } = useGateway();
const admin: ReturnType<typeof caller> = (...request) => caller(gateway().url, gateway().adminToken)(...request);

const SIMPLE = { queries: "simple" };
const FORM = { "Content-Type": "application/x-www-form-urlencoded" };
const plain = async (data = ":a :p 1 .", settings = {}) => profile([await endpoint(data)], "", {}, settings);

async function expectLimit(most: number, send: (size: number) => Promise<Reply>, status: number, words = `${most}`) {
  const within = await send(most);
  expect(within.status, within.text).toBeLessThan(300);
  expect((await send(most + 1)).json).toMatchObject({ status, detail: expect.stringContaining(words) });
}

test("a body may have 1 MiB", async () => {
  const { url } = await plain();
  await expectLimit(2 ** 20, (n) => caller(url)("POST", "", "query=ASK{}&x=".padEnd(n, "x"), FORM), 413, "1,048,576");
});

test.for(["default-graph-uri", "named-graph-uri"])("%s may name 100 graphs", async (name) => {
  const { url } = await plain();
  await expectLimit(
    100,
    (n) => caller(url)("POST", "", `query=ASK{}${times(n, (i) => `&${name}=urn:g${i}`).join("")}`, FORM),
    413,
  );
});

test("the sources are asked about 16 prefixes", async () => {
  const source = await standIn(":a :p 1 .");
  const client = await profile([source]);
  source.behave(async ({ query, json, truth }) =>
    json(await truth(facts(17, (i) => `PREFIX n${i}: <urn:n${i}:>`) + query)),
  );
  await expectLimit(16, (n) => client.send(`ASK { VALUES ?x { ${facts(n, (i) => `n${i}:a`)} } }`), 400);
});

test.for([
  ["rejected", "limit", 10_000],
  ["violations", "limit", 10_000],
  ["violations", "offset", 1_000_000_000],
] as const)("on /%s, a page's %s may be %i", async ([route, name, most]) => {
  const client = await plain();

  await expectLimit(most, (n) => client.send("SELECT * {}", { [name]: `${n}` }, route), 400);
});

test.for([
  ["a sum", (n: number) => `FILTER(?o${" + 1e0".repeat(n - 4)} > 0)`],
  ["a disjunction", (n: number) => `FILTER(?o${" || ?o".repeat(n - 3)})`],
  ["optional parts", (n: number) => "OPTIONAL {}".repeat(n - 2)],
] as const)("the gateway evaluates 1,000 operators as %s", async ([, part]) => {
  const client = await plain(undefined, SIMPLE);
  expect((await client.send(`SELECT ?s { ?s :p ?o ${part(1001)} }`)).status).toBe(413);
  expect(await client.rows(`SELECT ?s { ?s :p ?o ${part(1000)} }`)).toEqual(["a"]);
});

test("the gateway computes with numbers of 1,000 digits, and drops no row for a longer one", async () => {
  const client = await plain(undefined, SIMPLE);
  const query = (digits: number) => `SELECT ?s { ?s :p ?o BIND(?o + ${"8".repeat(digits)} AS ?n) FILTER(?n > 0) }`;
  expect(await client.rows(query(1000))).toEqual(["a"]);
  await expectLimit(1000, (n) => client.send(query(n)), 422);
});

test.for([{}, SIMPLE])("a qualifier's 5,000 values are evaluated, with the settings %j", async (settings) => {
  const constraints = savedResult(["Q21510859", { P2305: times(5000, (i) => `Q${i}`) }]);
  const source = await endpoint(`:a <${EX}prop/direct/P1> <${EX}entity/Q4999>, <${EX}entity/Q5000> .`);
  const client = await profile([source], "", { constraints }, settings);
  expect(await client.rows("SELECT ?o { :a ?p ?o }")).toEqual(["entity/Q4999"]);
});

test.for([
  [5, 307, { Location: "/sparql" }, "redirected more than 5"],
  [4, 503, {}, "is busy"],
] as const)("a source is asked again %i times after status %i", async ([most, status, headers, words]) => {
  const source = await standIn(":a :p 1 .");
  const client = await profile([source]);
  source.behave(({ query, fail, pass }) => (query.includes("?asked") ? fail(status, "", headers) : pass()));
  const { json } = await client.send("SELECT * { ?asked ?p ?o }");
  expect(json).toMatchObject({ status: 502, detail: expect.stringContaining(words) });
  expect(source.queries.filter((query) => query.includes("?asked"))).toHaveLength(1 + most);
});

test.for([
  ["8 deep", 8, (n: number) => facts(n, (i) => `:C${i + 1}(X) :- :C${i}(X).`)],
  ["200 wide", 200, (n: number) => facts(n, (i) => `:C${i + 1}(X) :- :C0(X).`)],
] as const)("past a chase %s, checks take over", async ([, most, constraints]) => {
  for (const size of [most, most + 1]) {
    const source = await endpoint(`${facts(size, (i) => `:a a :C${i} . :b a :C${i} .`)} :a a :C${size} .`);
    const client = await profile([source], constraints(size));
    const { checks } = await client.plan("SELECT * { ?x a :C0 }", { strategy: "inline" });
    expect(checks.length > 0).toBe(size > most);
    if (size > most) expect(await client.rows("SELECT * { ?x a :C0 }", { strategy: "inline" })).toEqual(["a"]);
  }
});

test("a row cap beyond the first 12 MB of an answer is paged past", async () => {
  const source = await standIn(facts(101, (i) => `:s${i} :p "${i}${"x".repeat(125_000)}" .`));
  const client = await profile([source]);
  source.behave(capped(100));
  const subjects = (await client.rows("SELECT ?s ?o { ?s ?p ?o }")).map((row) => row.split(" ")[0]);
  expect(subjects).toEqual(times(101, (i) => `s${i}`).sort());
});

test.for(["subrequests", "rows", "steps"] as const)("a budget's %s can be spent to the last", (what) => {
  for (const limits of Object.values(PRESETS)) {
    const budget = new Budget(limits);
    budget.spend(what, limits[what]);
    expect(() => budget.spend(what)).toThrow(`its budget of ${limits[what]} ${what}`);
  }
});

test("the cache keeps no entry of over 2 million characters", async () => {
  const memo = new Memo({ memory: memoryCache(8_000_000) }, new Budget(PRESETS.paid), { seconds: 600, space: "" });
  for (const length of [1_999_990, 1_999_990, 2_000_001, 2_000_001]) {
    await memo.rows(
      () => `${length}`,
      async () => [["x".repeat(length)]],
      (rows) => rows,
    );
  }
  expect(memo.hits).toBe(1);
});

test("a rejected answer shows 20 reasons, and a reason 16 supports", async () => {
  const source = await endpoint(facts(21, (i) => `:a :p ${i} .`));
  const explained = async (constraints: string, query: string, rest = {}) => {
    const { text } = await (await profile([source], constraints, rest)).send(query, {}, "rejected");
    return JSON.parse(text).rejected[0].reasons;
  };
  expect(await explained("! :- :p(X, Y).", "SELECT DISTINCT ?s { ?s :p ?o }")).toHaveLength(20);
  const views = `@prefix : <${EX}> :A(X) :- :p(X, Y).`;
  expect((await explained("! :- :A(X).", "SELECT * { ?s a :A }", { views }))[0].supports).toHaveLength(16);
});

test("a plan shows 100 of a pattern's rules", async () => {
  const views = `@prefix : <${EX}> ${facts(101, (i) => `:A(X) :- :B${i}(X).`)}`;
  const client = await profile([await endpoint(facts(101, (i) => `:a a :B${i} .`))], "", { views });
  expect((await client.plan("SELECT * { ?s a :A }")).derivations[0].from).toHaveLength(100);
});

test("the sources are asked for 200 names, and 25 that they lack are named", async () => {
  const source = await endpoint(":a :p 1 .");
  const beyond = async (count: number) =>
    (
      await profile(
        [source],
        facts(count, (i) => `! :- :C${i}(X).`),
      )
    ).warnings.slice(25);
  expect(await beyond(200)).toEqual(["No source has 175 more of the names."]);
  expect(await beyond(201)).toEqual(["No source has 175 more of the names.", expect.stringContaining("first 200")]);
});

test("a user's name may have 64 characters, in a request of 1,024 bytes", async () => {
  await expectLimit(64, (n) => admin("POST", "/tokens", { user: "u".repeat(n) }), 400);
  await expectLimit(1024, (n) => admin("POST", "/tokens", '{"user": "ann"}'.padEnd(n)), 413, "1,024");
});

test("a user may have 100 profiles, with names of 64 characters", async () => {
  const user = caller(gateway().url, (await admin("POST", "/tokens", { user: "bob" })).json.token as string);
  const sources = [{ url: (await endpoint("")).url }];
  const put = (index: number) => user("PUT", `/profiles/${`${index}`.padStart(64, "p")}`, { sources });
  await Promise.all(times(99, String).map((_, index) => put(index)));
  await expectLimit(100, put, 403);
});

test("the endpoint of a served file takes a body of 16 MiB", async () => {
  const send = caller((await endpoint("")).url);
  expect((await send("POST", "", "query=ASK{}&x=".padEnd(2 ** 24, "x"), FORM)).status).toBe(200);
  expect((await send("POST", "", "query=ASK{}&x=".padEnd(2 ** 24 + 1, "x"), FORM)).status).toBe(413);
});

test("a local server takes a URL and headers of 256 KiB", async () => {
  const send = caller((await endpoint("")).url);
  expect((await send("GET", "?query=ASK{}&x=".padEnd(2 ** 18 - 1000, "x"))).status).toBe(200);
  expect((await send("GET", "?query=ASK{}&x=".padEnd(2 ** 18, "x"))).status).toBe(431);
});

test("a command reads a text of 16 MiB, and waits for up to 600 s", () => {
  const path = join(folderWith({ "large.dlgp": "% comment" }), "large.dlgp");
  truncateSync(path, 2 ** 24);
  expect(readText(path)).toHaveLength(2 ** 24);
  truncateSync(path, 2 ** 24 + 1);
  expect(() => readText(path)).toThrow("more than 16 MiB");
  expect(timeoutOption().parseArg?.("600", 0)).toBe(600);
  expect(() => timeoutOption().parseArg?.("601", 0)).toThrow("up to 600");
});

test("a batch to restore may have 24 MiB", async () => {
  const most = 24 * 2 ** 20;
  await expectLimit(most, (size) => admin("POST", "/restore", '{"records":[]}'.padEnd(size)), 413, "25,165,824");
});

test("a saved pattern may keep 1,000 facts", () => {
  const fact = ["?x", `<${EX}p>`, "?y"];
  const fileOf = (count: number) =>
    JSON.stringify({ format: 1, patterns: [{ count: 1, remove: fact, keep: Array(count).fill(fact) }] });
  const [pattern] = readPatterns(fileOf(1000), "saved");
  expect(readPatterns(writePatterns([pattern]), "saved")[0].keep).toHaveLength(1000);
  expect(() => readPatterns(fileOf(1001), "saved")).toThrow(/saved.patterns\[0\].keep.*1000/);
  const longer = { ...pattern, keep: [...pattern.keep, pattern.remove] };
  expect(readPatterns(writePatterns([longer]), "saved")).toEqual([]);
});
