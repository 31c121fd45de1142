import { request } from "node:http";
import { describe, expect, test, vi } from "vitest";
import { serving } from "./support/command.ts";
import { caller, queryPath } from "./support/http.ts";
import { EX, endpoint, facts, standIn, useGateway } from "./support/scene.ts";

describe("the rate limit", () => {
  const LIMIT = 5;
  const { gateway } = useGateway({ rateLimit: LIMIT });

  /** The limiter's minute may end in the midst, and then lets one more lot through. */
  async function untilRefused(send: () => Promise<{ status: number }>): Promise<number> {
    for (let sent = 0; sent <= 2 * LIMIT; sent++) if ((await send()).status === 429) return sent;
    throw new Error("No request was refused.");
  }

  test("counts each user and each address apart, and made-up tokens and addresses with their sender", async () => {
    const { url, adminToken } = gateway();
    const { token } = (await caller(url, adminToken)("POST", "/tokens", { user: "ann" })).json;
    let made = 0;
    const disguised = () =>
      caller(url, `made-up-${made++}`)("GET", "/profiles", undefined, { "CF-Connecting-IP": `10.0.0.${made}` });
    expect(await untilRefused(disguised)).toBeGreaterThanOrEqual(LIMIT);
    expect(await untilRefused(() => caller(url, token as string)("GET", "/profiles"))).toBeGreaterThanOrEqual(LIMIT);
    expect((await caller(url, adminToken)("GET", "/profiles")).status).toBe(200);
    const fromElsewhere = await new Promise((resolve) =>
      request(`${url}/profiles`, { localAddress: "127.0.0.2" }, (response) =>
        resolve(response.resume().statusCode),
      ).end(),
    );
    expect(fromElsewhere).toBe(401);
  });

  test("says when to come back, and spares /health", async () => {
    const anyone = caller(gateway().url);
    const replies = await Promise.all(Array.from({ length: 2 * LIMIT + 1 }, () => anyone("GET", "/sparql")));
    const refused = replies.find(({ status }) => status === 429);
    expect(refused?.json.type).toBe("urn:winnow:problem:rate-limited");
    expect(refused?.headers.get("Retry-After")).toBe("60");
    expect((await anyone("GET", "/health")).status).toBe(200);
  });
});

test("each request is one line of JSON under its id, with no secret and no query", async () => {
  const source = await standIn(":a :p :b .");
  const env = { WINNOW_LOG: "requests", WINNOW_ADMIN_TOKEN: "secret-token" };
  const { url, output } = await serving(["serve", "--allow-source", "http://127.0.0.1:*"], { env });
  const admin = caller(url, "secret-token");
  const sources = [{ url: `${source.url}?apikey=secret-parameter`, headers: { "X-Key": "secret-header" } }];
  await admin("PUT", "/profiles/mine", { sources });
  const { key } = (await admin("POST", "/profiles/mine/key")).json;
  const ask = (query: string) => caller(url)("GET", queryPath(`/profiles/mine~${key}/sparql`, query));
  const answered = await ask('SELECT * { ?s ?p "secret-query" }');
  const refused = await ask("SELECT * { secret-prefix:a ?p");
  source.behave(({ fail, query }) => fail(500, `secret-reply ${query}`));
  const failed = await ask('SELECT * { ?s ?p "secret-other" }');

  const lineOf = ({ headers }: { headers: Headers }) =>
    vi.waitFor(() => {
      const lines = output.stderr
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      const own = lines.filter(({ requestId }) => requestId === headers.get("X-Request-Id"));
      expect(own).toHaveLength(1);
      return own[0];
    }, 10_000);
  expect(await lineOf(answered)).toMatchObject({ level: "info", operation: "query", profile: "mine", status: 200 });
  expect(await lineOf(refused)).toMatchObject({ level: "info", status: 400, problem: "syntax" });
  expect(await lineOf(failed)).toMatchObject({ level: "warn", status: 502, source: source.url });
  expect(output.stderr).toContain('"operation":"putProfile","profile":"mine","user":"admin"');
  expect(output.stderr).not.toMatch(new RegExp(`secret|${key}`));
});

describe("a source that hangs or fails", () => {
  const { profile } = useGateway();

  test.for(["hangs", "fails"])("affects only the queries that need it, when it %s", async (how) => {
    const [good, bad] = [await endpoint(":a :p :b ."), await standIn(":a :q :c .")];
    const [alone, both] = [await profile([good]), await profile([good, bad], "", {}, { timeout: 60 })];
    const needsBoth = "SELECT ?o { :a :p ?x ; :q ?o }";
    expect(await both.rows(needsBoth)).toEqual(["c"]);

    const { promise: released, resolve: release } = deferred();
    bad.behave(async ({ fail }) => {
      if (how === "hangs") await released;
      fail(500);
    });
    const waiting = Array.from({ length: 12 }, () => both.send(needsBoth, { cache: "no" }));
    await vi.waitFor(() => expect(bad.queries.length).toBeGreaterThanOrEqual(12), 30_000);
    expect(await alone.rows("SELECT ?o { :a :p ?o }", { cache: "no" })).toEqual(["b"]);
    expect(await both.rows("SELECT ?o { :a :p ?o }", { cache: "no" })).toEqual(["b"]);
    release();
    for (const { json } of await Promise.all(waiting)) expect(json).toMatchObject({ status: 502, source: bad.url });

    bad.behave(({ pass }) => pass());
    expect(await both.rows(needsBoth, { cache: "no" })).toEqual(["c"]);
  });
});

describe("the rows of concurrent requests", () => {
  const { profile } = useGateway({ vars: { WINNOW_MAX_SHARED_ROWS: "15000" } });

  test("have one limit, which spares small queries and is given back", async () => {
    const large = await endpoint(facts(8000, (index) => `:s${index} :p :o .`));
    const slow = await standIn(":o :q :z .");
    const client = await profile([large, slow]);
    const count = "SELECT (COUNT(*) AS ?n) { ?s :p ?o OPTIONAL { ?o :q ?z } }";
    const ask = (query = count) => client.send(query, { cache: "no" });
    expect((await ask()).status).toBe(200);

    const { promise: released, resolve: release } = deferred();
    slow.behave(({ pass }) => released.then(pass));
    const first = ask();
    await vi.waitFor(() => expect(slow.queries).not.toEqual([]), 30_000);
    const second = await ask();
    expect([second.status, second.headers.get("Retry-After")]).toEqual([503, "1"]);
    expect((await ask("SELECT * { :s1 :p ?o }")).text).toContain(`${EX}o`);
    release();
    expect((await first).text).toContain("8000");
    expect((await ask()).text).toContain("8000");
  });

  test("are given back after a HEAD, whose body nobody reads", async () => {
    const large = await endpoint(facts(8000, (index) => `:s${index} :p :${"o".repeat(200)} .`));
    const client = await profile([large, await endpoint(":a :p :b .")]);
    const url = queryPath(client.url, `SELECT * { ?s <${EX}p> ?o } ORDER BY ?s`);
    for (const _ of [1, 2]) expect((await fetch(url, { method: "HEAD" })).status).toBe(200);
  });
});

function deferred() {
  let resolve = () => {};
  const promise = new Promise<void>((done) => {
    resolve = done;
  });
  return { promise, resolve };
}
