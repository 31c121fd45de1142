import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { folderWith } from "./support/command.ts";
import { type Endpoint, startEndpoint } from "./support/endpoint.ts";
import { type Gateway, startGateway } from "./support/gateway.ts";
import { type Caller, caller, queryPath } from "./support/http.ts";

let endpoint: Endpoint;
let gateway: Gateway;
let profile: object;
let admin: Caller;
let ann: Caller;
let bob: Caller;
let anyone: Caller;

const issue = async (user: string) => (await admin("POST", "/tokens", { user })).json as { id: string; token: string };
const userCaller = async (user: string): Promise<Caller> => caller(gateway.url, (await issue(user)).token);

const queryStatus = async (who: Caller, name: string): Promise<number> =>
  (await who("GET", queryPath(`/profiles/${name}/sparql`, "ASK { ?s <urn:x:p> ?o }"))).status;

beforeAll(async () => {
  endpoint = await startEndpoint("<urn:x:a> <urn:x:p> 1 .");
  gateway = await startGateway();
  profile = { sources: [{ url: endpoint.url }] };
  admin = caller(gateway.url, gateway.adminToken);
  anyone = caller(gateway.url);
  ann = await userCaller("ann");
  bob = await userCaller("bob");
});
afterAll(() => Promise.all([gateway.stop(), endpoint.stop()]));

test("management needs a token, also for a public profile", async () => {
  await ann("PUT", "/profiles/open", { ...profile, public: true });
  const { token } = await issue("carl");
  for (const who of [anyone, caller(gateway.url, "wrong"), caller(gateway.url, token.replace(/.{8}$/, "00000000"))]) {
    for (const route of ["GET /profiles", "GET /profiles/open", "DELETE /profiles/open", "POST /tokens"]) {
      const [method = "", path = ""] = route.split(" ");
      const { status, headers } = await who(method, path);
      expect([route, status, headers.get("WWW-Authenticate")]).toEqual([route, 401, 'Bearer realm="winnow"']);
    }
  }
});

test("a user sees and changes only their own profiles", async () => {
  await ann("PUT", "/profiles/anns", { ...profile, public: true });
  await bob("PUT", "/profiles/bobs", profile);
  expect((await bob("GET", "/profiles")).json).toMatchObject({ profiles: [{ name: "bobs" }] });
  const attempts = await Promise.all([
    bob("GET", "/profiles/anns"),
    bob("PUT", "/profiles/anns", profile),
    bob("DELETE", "/profiles/anns"),
    bob("POST", "/profiles/anns/key"),
    bob("DELETE", "/profiles/anns/key"),
    bob("PUT", "/profiles/default", profile),
  ]);
  expect(attempts.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403, 403]);
});

test("a profile that the admin changes stays its owner's", async () => {
  await ann("PUT", "/profiles/shared", profile);
  expect((await admin("PUT", "/profiles/shared", { ...profile, cascade: false })).json.owner).toBe("ann");
});

test("only the admin manages tokens, and none is issued in the admin's name", async () => {
  expect((await ann("POST", "/tokens", { user: "ann" })).status).toBe(403);
  expect((await ann("GET", "/tokens")).status).toBe(403);
  expect((await ann("DELETE", `/tokens/${(await issue("carl")).id}`)).status).toBe(403);
  expect((await admin("POST", "/tokens", { user: "admin" })).status).toBe(400);
});

test("a revoked token stops working, and its user's next token finds their profiles", async () => {
  const { id, token } = await issue("dora");
  const dora = caller(gateway.url, token);
  await dora("PUT", "/profiles/doras", profile);
  expect((await admin("GET", "/tokens")).json.tokens).toContainEqual({ id, user: "dora", created: expect.any(String) });
  expect((await admin("DELETE", `/tokens/${id}`)).status).toBe(204);
  expect((await admin("DELETE", `/tokens/${id}`)).status).toBe(404);
  expect((await dora("GET", "/profiles")).status).toBe(401);
  expect((await (await userCaller("dora"))("GET", "/profiles/doras")).status).toBe(200);
});

test("a user may have 100 profiles", async () => {
  const emil = await userCaller("emil");
  for (let i = 1; i <= 100; i++) expect((await emil("PUT", `/profiles/emil-${i}`, profile)).status).toBe(201);
  expect((await emil("PUT", "/profiles/emil-101", profile)).status).toBe(403);
  expect((await emil("PUT", "/profiles/emil-100", profile)).status).toBe(200);
});

test("without an admin token, management is closed to everyone", async () => {
  const state = folderWith();
  const open = await startGateway({ state });
  const { token } = (await caller(open.url, open.adminToken)("POST", "/tokens", { user: "ann" })).json;
  await open.stop();
  const closed = await startGateway({ state, adminToken: "" });
  onTestFinished(closed.stop);
  for (const given of [undefined, "undefined", open.adminToken, String(token)]) {
    const { status, json } = await caller(closed.url, given)("PUT", "/profiles/p", profile);
    expect([status, json.detail]).toEqual([403, expect.stringContaining("Management is closed")]);
  }
});

test("a private profile answers its owner and the admin, a public one anyone", async () => {
  const statuses = () => Promise.all([ann, admin, bob, anyone].map((who) => queryStatus(who, "turning")));
  await ann("PUT", "/profiles/turning", { ...profile, public: true });
  expect(await statuses()).toEqual([200, 200, 200, 200]);
  await ann("PUT", "/profiles/turning", profile);
  expect(await statuses()).toEqual([200, 200, 403, 401]);
  await ann("DELETE", "/profiles/turning");
  expect(await statuses()).toEqual([404, 404, 404, 404]);
});

test("a read-only key opens one profile's queries until it is replaced or withdrawn", async () => {
  const newKey = async (): Promise<string> => String((await ann("POST", "/profiles/keyed/key")).json.key);
  await ann("PUT", "/profiles/keyed", profile);
  await ann("PUT", "/profiles/unkeyed", profile);
  const key = await newKey();
  await ann("PUT", "/profiles/keyed", { ...profile, cascade: false });
  expect(await queryStatus(anyone, `keyed~${key}`)).toBe(200);
  expect(await queryStatus(anyone, `unkeyed~${key}`)).toBe(403);
  expect(await queryStatus(anyone, "keyed~")).toBe(403);
  expect((await anyone("GET", `/profiles/keyed~${key}`)).status).toBe(401);
  expect((await caller(gateway.url, key)("GET", "/profiles/keyed")).status).toBe(401);

  const next = await newKey();
  expect([await queryStatus(anyone, `keyed~${key}`), await queryStatus(anyone, `keyed~${next}`)]).toEqual([403, 200]);
  await ann("DELETE", "/profiles/keyed/key");
  expect(await queryStatus(anyone, `keyed~${next}`)).toBe(403);
});

test("a deleted profile's key does not open another of the same name", async () => {
  await ann("PUT", "/profiles/reused", profile);
  const { key } = (await ann("POST", "/profiles/reused/key")).json;
  await ann("DELETE", "/profiles/reused");
  await bob("PUT", "/profiles/reused", profile);
  expect(await queryStatus(anyone, `reused~${key}`)).toBe(403);
});
