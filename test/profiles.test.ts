import { afterAll, beforeAll, expect, test } from "vitest";
import { type Endpoint, startEndpoint } from "./support/endpoint.ts";
import { type Gateway, startGateway } from "./support/gateway.ts";
import { type Caller, caller } from "./support/http.ts";

const CONSTRAINTS = "@prefix : <urn:x:>\n[a] :Professor(X) :- :teaches(X, Y).";

let endpoint: Endpoint;
let gateway: Gateway;
let admin: Caller;
let profile: { sources: { url: string }[]; constraints: string };

beforeAll(async () => {
  endpoint = await startEndpoint("PREFIX : <urn:x:> :bob a :Professor; :teaches :db .");
  gateway = await startGateway({ allow: [endpoint.url] });
  admin = caller(gateway.url, gateway.adminToken);
  profile = { sources: [{ url: endpoint.url }], constraints: CONSTRAINTS };
});
afterAll(() => Promise.all([gateway.stop(), endpoint.stop()]));

test("a profile is created, read, listed, replaced and deleted", async () => {
  const created = await admin("PUT", "/profiles/life", profile);
  expect(created).toMatchObject({ status: 201, json: { name: "life", owner: "admin", public: false, warnings: [] } });
  expect(created.json.endpoint).toBe(`${gateway.url}/profiles/life/sparql`);
  expect((await admin("GET", "/profiles/life")).json).toEqual(profile);

  const replaced = await admin("PUT", "/profiles/life", { ...profile, public: true });
  expect(replaced).toMatchObject({ status: 200, json: { public: true } });
  expect(replaced.json.version).not.toBe(created.json.version);
  expect((await admin("GET", "/profiles")).json.profiles).toContainEqual(
    expect.objectContaining({ name: "life", version: replaced.json.version }),
  );

  expect((await admin("DELETE", "/profiles/life")).status).toBe(204);
  expect((await admin("GET", "/profiles/life")).status).toBe(404);
  expect((await admin("DELETE", "/profiles/life")).status).toBe(404);
});

test("saving a profile again makes a new version, which refreshes its caches", async () => {
  const first = await admin("PUT", "/profiles/same", profile);
  expect((await admin("PUT", "/profiles/same", profile)).json.version).not.toBe(first.json.version);
});

test("faulty constraints get a line and a column, and the old profile stays", async () => {
  await admin("PUT", "/profiles/kept", profile);
  const refused = await admin("PUT", "/profiles/kept", { ...profile, constraints: `${CONSTRAINTS}\n! :- ub:p(X).` });
  expect(refused).toMatchObject({ status: 400, json: { line: 3, column: 6 } });
  expect((await admin("GET", "/profiles/kept")).json).toEqual(profile);
});

test("warnings come with the response", async () => {
  const { json } = await admin("PUT", "/profiles/warned", { ...profile, constraints: `${CONSTRAINTS}\n:p(:a).` });
  expect(json.warnings).toContainEqual(expect.stringMatching(/^constraints:3:1: this fact is ignored/));
});

test("constraints may use the profile's prefixes", async () => {
  const prefixed = { ...profile, prefixes: { x: "urn:x:" }, constraints: "x:Professor(X) :- x:teaches(X, Y)." };
  expect(await admin("PUT", "/profiles/prefixed", prefixed)).toMatchObject({ status: 201, json: { warnings: [] } });
});

test.each([
  [{ constraint: "" }, 'profile: unknown key "constraint". Did you mean "constraints"?'],
  [{ sources: undefined }, "profile.sources: is required"],
  [{ sources: [] }, "at least one source"],
  [{ sources: ["http://127.0.0.1/"] }, 'profile.sources[0]: must be an object with keys such as "url"'],
  [{ public: "yes" }, "profile.public"],
  [{ cacheSeconds: -1 }, "profile.cacheSeconds"],
  [{ prefixes: { "ub:": "urn:x:" } }, "without a colon"],
  [{ views: "a(X, Y) :- b(X)." }, 'views:1:6: "Y" is existential'],
  [{ ontology: "<a> <b> ." }, "ontology:1:9: not valid Turtle"],
])("%j is refused", async (change, message) => {
  const { status, json } = await admin("PUT", "/profiles/bad", { ...profile, ...change });
  expect([status, json.detail]).toEqual([400, expect.stringContaining(message)]);
});

test.each([
  [{ url: "data.ttl" }, "sources[0].url: must be an http"],
  [{ timout: 5 }, 'Did you mean "timeout"?'],
  [{ services: ["label"] }, "absolute IRI"],
  [{ concurrency: 7 }, "sources[0].concurrency"],
  [{ headers: { Host: "other" } }, "the gateway sets itself"],
  [{ headers: { "X-Key": "a\r\nb" } }, "one line"],
  [{ url: "http://me:pw@127.0.0.1/", headers: { authorization: "x" } }, "Keep one"],
])("a source with %j is refused", async (change, message) => {
  const { status, json } = await admin("PUT", "/profiles/bad", { sources: [{ url: endpoint.url, ...change }] });
  expect([status, json.detail]).toEqual([400, expect.stringContaining(message)]);
});

test.each([
  ["nothing", "", "profile:1:1: not valid JSON"],
  ["a missing comma", '{"sources": []\n "public": true}', "profile:2:2: not valid JSON: comma expected."],
  ["a repeated key", '{"constraints": "a", "constraints": ""}', 'profile:1:22: the key "constraints" is given twice'],
  ["deep nesting", "[".repeat(1_000_000), "profile:1:33: JSON may be nested 32 deep"],
])("a body with %s is refused at its place", async (_what, body, message) => {
  const { status, json } = await admin("PUT", "/profiles/bad", body);
  expect([status, json.detail]).toEqual([400, expect.stringContaining(message)]);
});

test("a body in UTF-16 is read", async () => {
  await admin("PUT", "/profiles/wide", Buffer.from(`\uFEFF${JSON.stringify(profile)}`, "utf16le"));
  expect((await admin("GET", "/profiles/wide")).json).toEqual(profile);
});

test("a profile may have 4 MiB and 32 sources, and no more", async () => {
  const padded = (size: number): string => JSON.stringify(profile).padEnd(size);
  expect((await admin("PUT", "/profiles/large", padded(2 ** 22))).status).toBe(201);
  expect((await admin("PUT", "/profiles/large", padded(2 ** 22 + 1))).status).toBe(413);
  const withSources = (count: number) => ({ sources: Array(count).fill(profile.sources[0]) });
  expect((await admin("PUT", "/profiles/large", withSources(32))).status).toBe(200);
  expect((await admin("PUT", "/profiles/large", withSources(33))).status).toBe(400);
});

test("an oversized body of unknown length gets 413", async () => {
  const response = await fetch(`${gateway.url}/profiles/large`, {
    method: "PUT",
    headers: { Authorization: `Bearer ${gateway.adminToken}` },
    body: new Blob([new Uint8Array(10_000_000)]).stream(),
    duplex: "half",
  });
  expect(response.status).toBe(413);
});

test.each(["-a", "a%2Fb", "a~b", "a".repeat(65)])("%s is no name", async (name) => {
  expect((await admin("PUT", `/profiles/${name}`, profile)).status).toBe(400);
});

test("a source that is not on the allow-list is refused and never called", async () => {
  const url = endpoint.url.replace("/sparql", "/other");
  endpoint.requests.length = 0;
  const refused = await admin("PUT", "/profiles/bad", { ...profile, sources: [{ url: `${url}?key=secret` }] });
  expect(refused).toMatchObject({ status: 403, json: { source: url } });
  expect(refused.text).not.toContain("secret");
  expect(endpoint.requests).toEqual([]);
});

test("If-Match and If-None-Match guard against lost updates", async () => {
  const put = (headers: Record<string, string>, cascade: boolean) =>
    admin("PUT", "/profiles/guarded", { ...profile, cascade }, headers);
  expect((await put({ "If-Match": "*" }, true)).status).toBe(412);
  expect((await put({ "If-None-Match": "*" }, true)).status).toBe(201);
  expect((await put({ "If-None-Match": "*" }, true)).status).toBe(412);

  const ifUnchanged = { "If-Match": String((await admin("GET", "/profiles/guarded")).headers.get("ETag")) };
  expect((await put(ifUnchanged, false)).status).toBe(200);
  expect((await put(ifUnchanged, true)).status).toBe(412);
  expect((await admin("DELETE", "/profiles/guarded", undefined, ifUnchanged)).status).toBe(412);
  expect((await admin("GET", "/profiles/guarded")).json.cascade).toBe(false);
});
