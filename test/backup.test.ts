import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { readBackup } from "../src/cli/backup/file.ts";
import { listen } from "../src/local/loopback.ts";
import { folderWith, serving, winnow } from "./support/command.ts";
import { type Gateway, startGateway } from "./support/gateway.ts";
import { caller, csvRows } from "./support/http.ts";
import { endpoint, times } from "./support/scene.ts";

const SAMPLE = "test/fixtures/backup-1.jsonl";
const TOKEN = "admin-token-for-tests";

const at = ({ url }: { url: string }, cwd?: string) => ({ cwd, env: { WINNOW_URL: url, WINNOW_TOKEN: TOKEN } });
const recordsIn = (path: string) => readFileSync(path, "utf8").split("\n").slice(1);

async function emptyGateway(): Promise<Gateway> {
  const gateway = await startGateway();
  onTestFinished(gateway.stop);
  return gateway;
}

test("a restored gateway has the profiles, tokens, keys, rules, reports and reviews, and nothing replaced", async () => {
  const cwd = folderWith();
  const old = await serving(["demo"], { env: { WINNOW_ADMIN_TOKEN: TOKEN } });
  const admin = caller(old.url, TOKEN);
  const { token } = (await admin("POST", "/tokens", { user: "ann" })).json as { token: string };
  for (const user of times(120, (index) => `user${index}`)) await admin("POST", "/tokens", { user });
  const ann = caller(old.url, token);
  const source = (await admin("GET", "/profiles/default")).json.sources as { url: string }[];
  for (const key of ["replaced-secret", "kept-secret"]) {
    await ann("PUT", "/profiles/mine", { sources: [{ ...source[0], headers: { "X-Key": key } }] });
  }
  const { key } = (await ann("POST", "/profiles/mine/key")).json;
  const [{ fixes }] = (await admin("GET", "/fixes")).json.instances as {
    fixes: { id: string }[];
  }[];
  const review = { fix: fixes[0].id, verdict: "applied" };
  expect((await admin("POST", "/reviews", review)).status).toBeLessThan(300);

  const saved = await winnow(["backup", "first", "--json"], at(old, cwd));
  expect(JSON.parse(saved.stdout)).toMatchObject({ tokens: 121, ruleSets: 1, reports: 1, reviews: 1 });
  expect(statSync(join(cwd, "first")).mode & 0o077).toBe(0);
  expect(readFileSync(join(cwd, "first"), "utf8").match(/\w+-secret/g)).toEqual(["kept-secret"]);

  const fresh = await emptyGateway();
  await fresh.putProfile("mine", { sources: [{ url: (await endpoint("")).url, headers: { "X-Key": "displaced" } }] });
  expect((await winnow(["restore", "first"], at(fresh, cwd))).code).toBe(0);
  for (const route of ["/tokens", "/rules", "/fixes", "/reviews", "/explanations", "/profiles/mine"]) {
    const [before, after] = await Promise.all([old, fresh].map(({ url }) => caller(url, TOKEN)("GET", route)));
    expect([route, after.status, after.text]).toEqual([route, 200, before.text]);
  }
  expect((await caller(fresh.url, token)("GET", "/profiles")).json.profiles).toHaveLength(1);
  expect(await csvRows(`${fresh.url}/profiles/mine~${key}/sparql`, "SELECT * { ?s ?p ?o } LIMIT 1")).toHaveLength(1);
  await winnow(["backup", "second"], at(fresh, cwd));
  expect(recordsIn(join(cwd, "second"))).toEqual(recordsIn(join(cwd, "first")));
  expect((await ann("GET", "/backup")).status).toBe(403);
  expect((await ann("POST", "/restore", { records: [] })).status).toBe(403);
});

test("a backup of version 1 is restored, however it was saved", async () => {
  const text = readFileSync(SAMPLE, "utf8");
  const cwd = folderWith({
    plain: text,
    windows: `\uFEFF${text.replaceAll("\n", "\r\n")}`,
    wide: Buffer.from(`\uFEFF${text}`, "utf16le"),
    packed: gzipSync(text),
  });
  const gateway = await emptyGateway();
  for (const name of readdirSync(cwd)) {
    await caller(gateway.url, TOKEN)("DELETE", "/profiles/sample");
    expect((await winnow(["restore", name], at(gateway, cwd))).stdout).toContain("profiles 1, tokens 1");
    expect((await caller(gateway.url, TOKEN)("GET", "/profiles/sample")).json.constraints).toContain("Professor");
  }
});

test("a damaged backup is refused with its place, and nothing is restored", async () => {
  const text = readFileSync(SAMPLE, "utf8");
  const damaged = {
    "cut:5: the backup is cut short": `${text.split("\n").slice(0, 5).join("\n")}\n`,
    "edited:6: the records do not match": text.replace("ann", "eve"),
    "later:1: this backup has version 2": text.replace('"version":1', '"version":2'),
    "other:1: this is not a file": "{}",
  };
  const gateway = await emptyGateway();
  for (const [message, content] of Object.entries(damaged)) {
    const [name] = message.split(":");
    const { code, stderr } = await winnow(["restore", name], at(gateway, folderWith({ [name]: content })));
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  }
  const admin = caller(gateway.url, TOKEN);
  const record = (format: number) => ({ key: "token/a", listed: false, value: { format } });
  expect((await admin("POST", "/restore", { records: [record(1), record(2)] })).json.detail).toContain("later version");
  expect((await admin("POST", "/restore", { records: Array(101).fill(record(1)) })).status).toBe(400);
  expect((await admin("GET", "/backup?part=rest")).json.records).toEqual([]);
});

test("no changed byte of a record goes unnoticed", async () => {
  const bytes = readFileSync(SAMPLE);
  const path = join(folderWith(), "changed");
  const place = fc.integer({ min: bytes.indexOf("\n"), max: bytes.length - 2 });
  const refused = fc.asyncProperty(place, fc.integer({ min: 0, max: 255 }), async (index, byte) => {
    fc.pre(bytes[index] !== byte && byte !== 13);
    writeFileSync(path, Buffer.from(bytes).fill(byte, index, index + 1));
    const read = async () => {
      for await (const _ of readBackup(path));
    };
    await expect(read()).rejects.toThrow(/changed:\d+/);
  });
  await fc.assert(refused, { seed: 1, numRuns: 300 });
});

test("a change during a backup leaves the file before it", async () => {
  const gateway = await emptyGateway();
  const profile = { sources: [{ url: (await endpoint("")).url }] };
  await gateway.putProfile("p", profile);
  const meddler = await listen(0, async ({ url = "" }, response) => {
    if (url.includes("part=rest")) await gateway.putProfile("p", profile);
    response.end((await caller(gateway.url, TOKEN)("GET", url)).text);
  });
  onTestFinished(meddler.stop);
  const cwd = folderWith({ saved: "before" });
  const { code, stderr } = await winnow(["backup", "saved"], at(meddler, cwd));
  expect([code, stderr]).toEqual([2, expect.stringContaining("changed meanwhile")]);
  expect([readdirSync(cwd), readFileSync(join(cwd, "saved"), "utf8")]).toEqual([["saved"], "before"]);
});

test("a backup is refused while a pointer leads to a version that KV does not list", async () => {
  const gateway = await emptyGateway();
  const records = [{ key: "profile/new", listed: true, value: { format: 1, id: "a", version: "b" } }];
  await caller(gateway.url, TOKEN)("POST", "/restore", { records });
  const cwd = folderWith();
  const { code, stderr } = await winnow(["backup", "saved"], at(gateway, cwd));
  expect([code, stderr, readdirSync(cwd)]).toEqual([2, expect.stringContaining("profile/new"), []]);
});
