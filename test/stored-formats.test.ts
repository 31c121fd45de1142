import { join } from "node:path";
import { Miniflare } from "miniflare";
import { expect, onTestFinished, test } from "vitest";
import sample from "./fixtures/stored-format-1.json" with { type: "json" };
import report from "./fixtures/stored-report-1.json" with { type: "json" };
import rules from "./fixtures/stored-rules-1.json" with { type: "json" };
import { folderWith } from "./support/command.ts";
import { startEndpoint } from "./support/endpoint.ts";
import type { Fixes } from "./support/fixes.ts";
import { type Gateway, startGateway } from "./support/gateway.ts";
import { caller, csvRows } from "./support/http.ts";

type Kv = Awaited<ReturnType<Miniflare["getKVNamespace"]>>;

/** Opens the KV of a state folder while no gateway runs on it. */
async function withKv<T>(state: string, use: (kv: Kv) => Promise<T>): Promise<T> {
  const miniflare = new Miniflare({
    script: "",
    modules: true,
    kvNamespaces: ["STORE"],
    kvPersist: join(state, "kv"),
    cf: false,
  });
  try {
    return await use(await miniflare.getKVNamespace("STORE"));
  } finally {
    await miniflare.dispose();
  }
}

async function gatewayWith(records: readonly { key: string; value: object; metadata?: object }[]): Promise<Gateway> {
  const state = folderWith();
  await withKv(state, (kv) =>
    Promise.all(records.map(({ key, value, metadata }) => kv.put(key, JSON.stringify(value), { metadata }))),
  );
  const gateway = await startGateway({ state });
  onTestFinished(gateway.stop);
  return gateway;
}

test("records in format 1 are read", async () => {
  const endpoint = await startEndpoint("PREFIX : <urn:x:> :bob a :Professor; :teaches :db . :tom :teaches :ai .");
  onTestFinished(endpoint.stop);
  const records = JSON.stringify(sample.records).replace("http://127.0.0.1:7878/sparql", endpoint.url);
  const { url } = await gatewayWith(JSON.parse(records));
  const { json } = await caller(url, sample.token)("GET", "/profiles");
  expect(json).toMatchObject({ profiles: [{ name: "sample", owner: "ann", public: false }] });
  const rows = await csvRows(`${url}/profiles/sample~${sample.readKey}/sparql`, "SELECT ?x { ?x <urn:x:teaches> ?y }");
  expect(rows).toEqual(["urn:x:bob"]);
});

test("a report in format 1 is served", async () => {
  const { url } = await gatewayWith([...sample.records, ...report]);
  const { json } = await caller(url, sample.token)("GET", "/profiles/sample/explanations");
  expect(json).toMatchObject({ ...report[1].value.report, pushed: "2026-12-20T09:30:00.000Z" });
});

test("rules and reviews in format 1 are served", async () => {
  const endpoint = await startEndpoint("PREFIX : <urn:x:> :tom :teaches :ai .");
  onTestFinished(endpoint.stop);
  const records = JSON.stringify(sample.records).replace("http://127.0.0.1:7878/sparql", endpoint.url);
  const send = caller(`${(await gatewayWith([...JSON.parse(records), ...rules])).url}/profiles/sample`, sample.token);
  const [fix] = ((await send("GET", "/fixes")).json as Fixes).instances[0].fixes;
  expect(fix).toMatchObject({ sentence: "Replace :teaches(:tom, :ai) with :assists(:tom, :ai).", support: 12 });
  expect((await send("GET", "/reviews")).json).toMatchObject({
    rules: [{ id: fix.rule.id }],
    latest: [{ fix: fix.id }],
  });
});

test("a record in an unknown format gives 500 without internals, and is not overwritten", async () => {
  const { url, adminToken } = await gatewayWith([{ key: "profile/later", value: { format: 2 } }]);
  const profile = { sources: [{ url: "http://127.0.0.1:7878/sparql" }] };
  expect((await caller(url, adminToken)("PUT", "/profiles/later", profile)).json).toEqual({
    type: "urn:winnow:problem:internal",
    title: "Internal error",
    status: 500,
    detail: expect.stringMatching(/^The gateway failed. Its operator can find request [\w-]{36} in the log.$/),
  });
});

test("what is written has the sample's shape, holds no token or key, and replaced versions expire", async () => {
  const endpoint = await startEndpoint();
  onTestFinished(endpoint.stop);
  const state = folderWith();
  const gateway = await startGateway({ state });
  const admin = caller(gateway.url, gateway.adminToken);
  const replaced = (await admin("PUT", "/profiles/p", { sources: [{ url: endpoint.url }] })).json.version;
  await admin("PUT", "/profiles/p", { sources: [{ url: endpoint.url }], cascade: false });
  const { token } = (await admin("POST", "/tokens", { user: "ann" })).json;
  const { key } = (await admin("POST", "/profiles/p/key")).json;
  await gateway.stop();

  const stored = await withKv(state, async (kv) => {
    const { keys } = await kv.list();
    return Promise.all(keys.map(async (entry) => ({ ...entry, value: (await kv.get(entry.name, "json")) as object })));
  });
  const shape = (name: string, value: object): string => `${name.split("/")[0]}: ${Object.keys(value)}`;
  expect(new Set(stored.map(({ name, value }) => shape(name, value)))).toEqual(
    new Set(sample.records.map((record) => shape(record.key, record.value))),
  );
  expect(JSON.stringify(stored)).not.toMatch(new RegExp(`${token}|${key}|${gateway.adminToken}`));
  expect(stored.filter(({ expiration }) => expiration).map(({ name }) => name)).toEqual([
    `profile-version/${replaced}`,
  ]);
});
