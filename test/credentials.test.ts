import { afterAll, beforeAll, expect, test } from "vitest";
import { type Endpoint, startEndpoint } from "./support/endpoint.ts";
import { type Gateway, startGateway } from "./support/gateway.ts";
import { type Caller, caller, csvRows } from "./support/http.ts";

let first: Endpoint;
let second: Endpoint;
let gateway: Gateway;
let admin: Caller;

beforeAll(async () => {
  first = await startEndpoint("<urn:x:g> { <urn:x:a> <urn:x:p> 1 }");
  second = await startEndpoint();
  gateway = await startGateway();
  admin = caller(gateway.url, gateway.adminToken);
});
afterAll(() => Promise.all([gateway.stop(), first.stop(), second.stop()]));

const withUser = (url: string, user: string): string => url.replace("//", `//${user}@`);

/** Stores a profile with a credential in every place, and returns it as the gateway shows it. */
async function storeSecrets(name: string): Promise<string> {
  const url = `${withUser(first.url, "ann:s3cret%40a")}?default-graph-uri=urn:x:g&apikey=s3cret-b&s3cret-c`;
  const stored = await admin("PUT", `/profiles/${name}`, { sources: [{ url, headers: { "X-Key": "s3cret-d" } }] });
  expect([stored.status, stored.text.includes("s3cret")]).toEqual([201, false]);
  return (await admin("GET", `/profiles/${name}`)).text;
}

async function receivedFor(name: string): Promise<object> {
  const rows = await csvRows(
    `${gateway.url}/profiles/${name}/sparql`,
    "SELECT ?o { ?s <urn:x:p> ?o }",
    gateway.adminToken,
  );
  expect(rows).toEqual(["1"]);
  const request = first.requests.at(-1);
  return { ...Object.fromEntries(request?.parameters ?? []), ...request?.headers };
}

test("credentials are shown redacted, and the protocol's parameters as they are", async () => {
  const url = `${withUser(first.url, "REDACTED")}?default-graph-uri=urn:x:g&apikey=REDACTED&REDACTED`;
  expect(JSON.parse(await storeSecrets("shown"))).toEqual({ sources: [{ url, headers: { "X-Key": "REDACTED" } }] });
});

test("a redacted profile can be edited and put back", async () => {
  const { sources } = JSON.parse(await storeSecrets("edited"));
  await gateway.putProfile("edited", { sources: [{ url: second.url }, ...sources], cascade: false });
  expect(await receivedFor("edited")).toMatchObject({
    authorization: `Basic ${btoa("ann:s3cret@a")}`,
    apikey: "s3cret-b",
    "s3cret-c": "",
    "x-key": "s3cret-d",
  });
  expect(JSON.stringify(second.requests)).not.toMatch(/s3cret|authorization/);
});

test("one credential can be changed while the others stay", async () => {
  const shown = await storeSecrets("rotated");
  await gateway.putProfile("rotated", JSON.parse(shown.replace("apikey=REDACTED", "apikey=new")));
  expect(await receivedFor("rotated")).toMatchObject({ apikey: "new", "x-key": "s3cret-d" });
});

test("a credential does not move to another host, path, header or profile", async () => {
  const shown = await storeSecrets("fixed");
  const refusals = await Promise.all([
    admin("PUT", "/profiles/fixed", shown.replace(new URL(first.url).host, new URL(second.url).host)),
    admin("PUT", "/profiles/fixed", shown.replace("/sparql", "/other")),
    admin("PUT", "/profiles/fixed", shown.replace("X-Key", "X-Other")),
    admin("PUT", "/profiles/fixed", shown.replace("apikey", "query")),
    admin("PUT", "/profiles/copy", shown),
  ]);
  for (const { status, text } of refusals)
    expect([status, text]).toEqual([400, expect.stringMatching(/credential again/)]);
});

test("sources that differ only in their credentials keep them while all remain", async () => {
  await admin("PUT", "/profiles/twins", {
    sources: ["a", "b"].map((key) => ({ url: `${first.url}?key=${key}` })),
  });
  const shown = (await admin("GET", "/profiles/twins")).json as { sources: object[] };
  await gateway.putProfile("twins", shown);
  first.requests.length = 0;
  await receivedFor("twins");
  expect(new Set(first.requests.map(({ parameters }) => parameters.get("key")))).toEqual(new Set(["a", "b"]));
  expect((await admin("PUT", "/profiles/twins", { sources: shown.sources.slice(1) })).status).toBe(400);
});

test.each([
  '{"sources": [{"url": "http://127.0.0.1/", "headers": {"X-Key": s3cret}}]}',
  '{"sources": [{"url": "http://127.0.0.1/", "headers": {"X-Key": "s3cret\\n"}}]}',
  '{"sources": [{"url": "http://ann:s3cret@/"}]}',
])("the refusal of %s quotes no credential", async (body) => {
  const { status, text } = await admin("PUT", "/profiles/faulty", body);
  expect([status, text.includes("s3cret")]).toEqual([400, false]);
});
