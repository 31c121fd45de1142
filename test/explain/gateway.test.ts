import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import type { Explanations, Instances } from "../../src/worker/routes/explanations.ts";
import { winnow } from "../support/command.ts";
import { type Endpoint, startEndpoint } from "../support/endpoint.ts";
import { type Gateway, startGateway } from "../support/gateway.ts";
import { type Caller, caller, csvRows } from "../support/http.ts";
import { PREFIXES, repeat } from "./turtle.ts";

const ONTOLOGY = "examples/companies-ontology.ttl";
const ontology = readFileSync(ONTOLOGY, "utf8");
const [first, ...lines] = readFileSync("examples/companies.ttl", "utf8").split("\n");

let gateway: Gateway;
let endpoints: Endpoint[];
let sources: { url: string }[];
let [admin, anyone]: Caller[] = [];

beforeAll(async () => {
  gateway = await startGateway();
  // Neither source has a conflict of its own.
  const halves = [true, false].map((wanted) => lines.filter((line) => line.includes("hasCustomer") === wanted));
  endpoints = await Promise.all(halves.map((half) => startEndpoint([first, ...half].join("\n"))));
  endpoints[1].load(`${first} ex:Tampere a ex:Country .`);
  sources = endpoints.map(({ url }) => ({ url }));
  [admin, anyone] = [caller(gateway.url, gateway.adminToken), caller(gateway.url)];
  await gateway.putProfile("default", { sources, ontology, public: true });
});
afterAll(() => Promise.all([gateway, ...endpoints].map((server) => server.stop())));

const get = async <T = Explanations>(path: string): Promise<T> =>
  (await anyone("GET", path.replace(gateway.url, ""))).json as T;
const explain = (...more: string[]) =>
  winnow(["explain", ...sources.map(({ url }) => url), "--ontology", ONTOLOGY, ...more], {
    env: { WINNOW_URL: gateway.url, WINNOW_TOKEN: gateway.adminToken },
  });

test("an entity is explained from the stated facts of its module, across sources", async () => {
  const nokia = await get("/explanations?entity=ex:Nokia");
  expect(nokia).toMatchObject({ consistent: false, complete: true, conflicts: 2, facts: 4, pushed: null });
  expect(nokia.patterns.map(({ id, examples }) => [id, examples.length])).toEqual([["hasCustomer-isCityOf", 2]]);
  expect((await csvRows(`${gateway.url}/sparql`, nokia.patterns[0].sparql)).length).toBe(2);
  expect(await get("/explanations?entity=ex:IBM")).toMatchObject({ consistent: true, conflicts: 0 });
  expect((await get("/explanations?entity=ex:Nobody")).warnings).toEqual(["No source has a fact about this entity."]);
  expect((await anyone("GET", "/explanations?entity=%3Curn:x:a%3E%20%7D")).status).toBe(400);
});

test("a module that is too large, or that axioms reach beyond, is not called complete", async () => {
  const endpoint = await startEndpoint(
    `${PREFIXES} :a :q :b . ${repeat(5000, (i) => `:n${i} :p :full, :over .`)} :a :p :over . ${repeat(301, (i) => `:typed a :C${i} .`)}`,
  );
  const only = ":A rdfs:subClassOf [ owl:onProperty :q ; owl:allValuesFrom :B ] . :p rdfs:range :B .";
  await gateway.putProfile("large", { sources: [{ url: endpoint.url }], ontology: PREFIXES + only, public: true });
  const reasons = async (entity: string) => (await get(`/profiles/large/explanations?entity=urn:x:${entity}`)).reasons;
  expect(await reasons("full")).toEqual([]);
  expect(await reasons("over")).toEqual([expect.stringMatching(/more than 5000 facts/)]);
  expect(await reasons("typed")).toEqual([expect.stringMatching(/more than 300 classes/)]);
  expect(await reasons("b")).toEqual([expect.stringMatching(/beyond its module/)]);
  await endpoint.stop();
});

test("a pushed report is served in pages, and so are a pattern's instances", async () => {
  expect((await anyone("GET", "/explanations")).json).toMatchObject({
    status: 404,
    detail: expect.stringMatching(/--push/),
  });
  const { code, stdout, stderr } = await explain("--push", "default", "--json");
  expect([code, stderr]).toEqual([1, `The report is served at ${gateway.url}/profiles/default/explanations\n`]);
  const report = JSON.parse(stdout);
  const page = await get("/explanations?limit=1");
  expect(page).toMatchObject({ ...report, conflicts: 4, patterns: [report.patterns[0]], patternCount: 2 });
  expect(await get(page.next as string)).toMatchObject({ patterns: [report.patterns[1]], next: null });

  const some = await get<Instances>("/explanations/instances?pattern=hasCustomer-isCityOf&limit=2");
  const rest = await get<Instances>(some.next as string);
  expect([some.instances.length, rest.next]).toEqual([2, null]);
  expect([...some.instances, ...rest.instances].sort()).toEqual(report.patterns[0].examples.sort());
  expect((await anyone("GET", "/explanations/instances?pattern=none")).status).toBe(404);
});

test("only the owner stores a report, a bad one changes nothing, and it goes with its profile", async () => {
  const [path, report] = ["/profiles/own/explanations", JSON.parse((await explain("--json")).stdout)];
  await gateway.putProfile("own", { sources });
  expect((await anyone("PUT", path, report)).status).toBe(401);
  expect((await admin("PUT", path, report)).status).toBe(200);
  expect((await anyone("GET", path)).status).toBe(401);
  expect((await admin("PUT", path, { ...report, format: 2 })).json.detail).toMatch(/format.*must be 1/);
  expect((await admin("PUT", path, " ".repeat(12 * 2 ** 20 + 1))).status).toBe(413);
  expect((await admin("GET", path)).json.conflicts).toBe(4);
  expect((await admin("GET", `${path}?entity=urn:x:a`)).json.detail).toMatch(/no "ontology"/);
  expect((await admin("DELETE", path)).status).toBe(204);
  expect((await admin("GET", path)).status).toBe(404);
  await admin("PUT", path, report);
  await admin("DELETE", "/profiles/own");
  await gateway.putProfile("own", { sources });
  expect((await admin("GET", path)).status).toBe(404);
});

test("a profile with the patterns as constraints drops the facts of conflicts, and no other", async () => {
  await gateway.putProfile("filtered", {
    sources,
    constraints: (await explain("--as-constraints")).stdout,
    public: true,
  });
  const rows = await csvRows(`${gateway.url}/profiles/filtered/sparql`, "SELECT ?s ?o { ?s ?p ?o }");
  expect(rows.map((row) => row.replace(/http[^#]*#/g, "")).sort()).toEqual([
    "Japan,Country",
    "Nokia,PopularName",
    "Toyota,PopularName",
  ]);
});
