import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type RepairMap, repairMapSchema } from "../../src/repairs/map/document.ts";
import { search } from "../support/random/agreement.ts";
import {
  answersOver,
  cases,
  clashingWorlds,
  install,
  repairsOf,
  SEMANTICS,
  telling,
  toSparql,
} from "../support/random/repairs.ts";
import { type Atom, pick, TYPE, toNQuads, type World } from "../support/random/worlds.ts";
import { mapOf } from "../support/repair-maps.ts";
import { type Client, endpoint, facts, useGateway } from "../support/scene.ts";

const { gateway, profile } = useGateway();

const ONE_OFFICE = "[one-office] A = B :- :office(X, A), :office(X, B).";
const ALONE = "[alone] A = B :- :office(A, O), :office(B, O).";
const OFFICES = ":ann :office :o1, :o2 . :bob :office :o2 . :cy :office :o3, :o4 . :di :office :o5 . :o1 :in :north .";
const TRIP = readFileSync("examples/trip.dlgp", "utf8");

type Parameters = Record<string, string>;
const urlOf = ({ url }: Pick<Client, "url">, parameters: Parameters) =>
  `${url.replace(/sparql$/, "repairs")}?${new URLSearchParams(parameters)}`;
const get = (client: Pick<Client, "url">, parameters: Parameters = {}) => fetch(urlOf(client, parameters));
const post = (client: Client, body: string | Buffer, parameters: Parameters = {}, type = "text/plain") =>
  fetch(urlOf(client, parameters), { method: "POST", body: body as string, headers: { "Content-Type": type } });

async function read(sent: Promise<Response>): Promise<RepairMap> {
  const response = await sent;
  const text = await response.text();
  expect(response.status, text).toBe(200);
  return repairMapSchema.parse(JSON.parse(text));
}

async function refusal(sent: Promise<Response>, status: number, detail: RegExp) {
  const response = await sent;
  expect([response.status, (await response.json()).detail]).toEqual([status, expect.stringMatching(detail)]);
}

test("maps the whole components of an entity's or a query's conflicts, or all", async () => {
  const client = await profile([await endpoint(OFFICES)], ONE_OFFICE + ALONE);
  const bob = await read(get(client, { entity: ":bob" }));
  expect(bob.repairs).toEqual([[":office(:ann, :o2)"], [":office(:ann, :o1)", ":office(:bob, :o2)"]]);
  expect(bob).toMatchObject({ count: 2, abridged: true, queries: [], answers: [] });
  expect(bob.summary).toBe("2 conflicts among 3 facts, in 1 component around what was asked: 2 repairs.");
  expect((await read(get(client, { entity: ":di" }))).summary).toMatch(/^There is no conflict around what was asked/);
  expect((await read(get(client))).summary).toBe("3 conflicts among 5 facts, in 2 components: 4 repairs.");
  const counts = async (parameters: Parameters) => (await read(get(client, parameters))).count;
  expect(await counts({ entity: ":o4" })).toBe(2);
  expect(await counts({ entity: ":di" })).toBe(1);
  expect(await counts({ query: "? :- :office(:cy, O)." })).toBe(2);
  expect(await counts({ query: "? :- :office(:cy, O).", entity: ":bob" })).toBe(4);
  expect(await counts({ query: "? :- :office(:di, O).", scope: "all" })).toBe(4);
  expect(await counts({})).toBe(4);
  expect(await counts({ entity: ":di", constraints: "! :- :office(:di, O), :in(P, :north)." })).toBe(2);
});

test("answers in each cluster and over picked repairs; LIMIT chooses the candidates", async () => {
  const client = await profile([await endpoint(OFFICES)], ONE_OFFICE + ALONE);
  const query = "SELECT ?x { ?x :office [] } ORDER BY ?x LIMIT 2";
  const map: RepairMap = JSON.parse((await client.send(query, { clusters: "2", pick: "1" }, "repairs")).text);
  expect(map.clusters).toEqual([[0], [1]]);
  expect(map.warnings).toEqual([expect.stringContaining("LIMIT chose the candidates")]);
  expect(map.answers).toEqual([[[":ann"]], [[":ann"], [":bob"]]]);
  expect(map.queries[0]).toMatchObject({ variables: ["x"], all: [[":ann"]], picked: [[":ann"], [":bob"]] });
});

test("a seed gives the same sample, cached or not, however the sources share and order the facts", async () => {
  const lines = facts(12, (i) => `:p${i} :office :a${i} .\n:p${i} :office :b${i} .`).split("\n");
  const whole = await profile([await endpoint(lines.join(""))], ONE_OFFICE);
  const parts = [lines.slice(7).reverse(), lines.slice(0, 9)].map((part) => endpoint(part.join("")));
  const split = await profile(await Promise.all(parts), ONE_OFFICE);
  const asked = { query: "?(X, O) :- :office(X, O).", limit: "20", seed: "7" };
  const first = await read(get(whole, asked));
  expect(first).toMatchObject({ count: 4096, sampled: true, seed: 7 });
  expect(await read(get(whole, asked))).toEqual(first);
  expect(await read(get(split, { ...asked, cache: "no" }))).toEqual(first);
  expect((await read(get(whole, { ...asked, seed: "8" }))).repairs).not.toEqual(first.repairs);

  const { picked } = (await read(get(whole, { ...asked, pick: "3,11" }))).queries[0];
  const shared = first.repairs[3].filter((fact) => first.repairs[11].includes(fact));
  expect((picked as string[][]).map((row) => `:office(${row.join(", ")})`).sort()).toEqual(shared.sort());
});

test("a posted knowledge base gets the command's map, and no source is asked", async () => {
  const source = await endpoint("");
  const client = await profile([source]);
  const expected = JSON.parse(JSON.stringify(mapOf(TRIP, { clusters: 2, semantics: "brave", unmatchedCost: 2.5 })));
  const asked = { clusters: "2", semantics: "brave", unmatchedCost: "2.5" };
  const form = String(new URLSearchParams({ knowledge: TRIP, ...asked }));
  expect(await read(post(client, TRIP, asked))).toEqual(expected);
  expect(await read(post(client, Buffer.from(`\uFEFF${TRIP}`, "utf16le"), asked))).toEqual(expected);
  expect(await read(post(client, form, {}, "application/x-www-form-urlencoded"))).toEqual(expected);
  expect((await read(post(client, TRIP, { query: "? :- at_sea(X)." }))).queries[0].all).toBe(false);
  const drawing = await post(client, TRIP, { format: "svg" });
  expect([drawing.headers.get("Content-Type"), await drawing.text()]).toEqual([
    "image/svg+xml",
    expect.stringContaining("<svg"),
  ]);
  expect(source.requests).toEqual([]);
});

test("bad requests are refused with their cause", async () => {
  const client = await profile([await endpoint(OFFICES)], ONE_OFFICE);
  await refusal(post(client, "p(a). ! :- p(X).", {}, "application/x-www-form-urlencoded"), 400, /as text\/plain/);
  await refusal(get(client, { entitiy: ":ann" }), 400, /Did you mean "entity"/);
  await refusal(get(client, { entity: "ex:ann" }), 400, /unknown prefix/);
  await refusal(get(client, { clusters: "many" }), 400, /"clusters" must be a whole number from 1/);
  await refusal(get(client, { semantics: "valid" }), 400, /iar, icr, ar, brave/);
  await refusal(get(client, { pick: "1;2" }), 400, /"pick" must be/);
  await refusal(get(client, { pick: "4" }), 400, /no repair 4/);
  await refusal(get(client, { pick: "4000" }), 400, /pick/);
  await refusal(get(client, { query: "ASK { ?s ?p ?o OPTIONAL { ?o ?q ?z } }" }), 400, /OPTIONAL/);
  await refusal(post(client, TRIP, { entity: ":ann" }), 400, /"entity" does not go with/);
  await refusal(post(client, "p(a). q(X :- p(X)."), 400, /knowledge base:1:\d+/);
  await refusal(post(client, "p(a, b). [endless] p(Y, Z) :- p(X, Y)."), 400, /endless/);
  await refusal(post(client, " ".repeat(2 ** 20 + 1)), 413, /1,048,576 bytes/);
});

test("answers over picked repairs agree with brute force", { timeout: 3_600_000 }, async () => {
  const sources = await Promise.all([0, 1, 2].map(() => endpoint("")));
  const serve = (world: World) =>
    world.sources.map((held, index) => {
      sources[index].replace(toNQuads(held), "nq");
      return { url: sources[index].url };
    });
  const inDlgp = (term: string) => term.replace(/^"(.*)"\^\^.*#(integer|decimal|boolean)>$/, "$1");
  const write = ([s, p, o]: Atom) => (p === TYPE ? `${o}(${s})` : `${p}(${s}, ${inDlgp(o)})`);
  // The map's facts are matched with the world's by their text.
  const nameable = clashingWorlds({ views: true, maxFacts: 7 }).filter(
    (world) => !/_:|#double/.test(toNQuads(world.sources.flat())),
  );
  let most = 0;
  const property = fc.asyncProperty(cases(nameable), pick(SEMANTICS), async (given, semantics) => {
    const context = await install({ gateway: gateway(), serve }, given.world);
    const { repairs, conflicts, factsOf } = repairsOf(given.world);
    const [{ query }] = telling(given, []);
    const indexes = repairs.length > 2 ? [0, 2] : [0];
    const asked = { query: toSparql(query), semantics, scope: "all", pick: String(indexes) };
    const map = await read(get({ url: `${gateway().url}/profiles/random/sparql` }, asked));
    expect(map.count, context).toBe(repairs.length);
    most = Math.max(most, repairs.length);

    const contested = conflicts.flat();
    const textOf = (repair: Atom[]) =>
      String(
        repair
          .filter((fact) => contested.includes(fact))
          .map(write)
          .sort(),
      );
    const picked = indexes.flatMap((at) => repairs.filter((one) => textOf(one) === String(map.repairs[at].toSorted())));
    expect(picked, context).toHaveLength(indexes.length);
    const expected = answersOver(picked, factsOf, query)[semantics].map((row) => String(row.map(inDlgp)));
    const answer = map.queries[0].picked;
    expect((answer === true ? [[]] : answer || []).map(String).sort(), `${asked.query}\n${context}`).toEqual(
      expected.sort(),
    );
  });
  await fc.assert(property, search(20));
  expect(most).toBeGreaterThan(2);
});
