import { Store } from "oxigraph";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Endpoint, startEndpoint } from "../support/endpoint.ts";
import { type Gateway, startGateway } from "../support/gateway.ts";
import { checkAgreement } from "../support/random/agreement.ts";
import { queries } from "../support/random/queries.ts";
import { toNQuads, type World, worlds, worldsWithViews } from "../support/random/worlds.ts";

let gateway: Gateway;
let endpoints: Endpoint[];

beforeAll(async () => {
  gateway = await startGateway();
  endpoints = await Promise.all([0, 1, 2].map(() => startEndpoint("", { format: "nq", separateGraphs: true })));
});
afterAll(() => Promise.all([gateway, ...endpoints].map((server) => server.stop())));

/** A query that a source refuses is tried again more simply, which would hide a fault in how it was written. */
function afterQuery() {
  for (const { query } of endpoints.flatMap(({ requests }) => requests.splice(0)))
    expect(() => empty.query(query), query).not.toThrow();
}
const empty = new Store();

const serveWith = (settings: object) => (world: World) =>
  world.sources.map((facts, index) => {
    endpoints[index].replace(toNQuads(facts));
    endpoints[index].requests.length = 0;
    return { url: endpoints[index].url, ...settings };
  });

test.for([
  { name: "one to three sources", settings: {}, runs: 200 },
  { name: "sources with views", settings: {}, runs: 80, make: worldsWithViews },
  { name: "sources that take simple queries only", settings: { queries: "simple" }, runs: 50 },
  { name: "sources that take any query", settings: { queries: "full" }, runs: 50 },
])("agrees with brute force on $name", { timeout: 3_600_000 }, async ({ settings, runs, make = worlds }) => {
  const changed = await checkAgreement(
    { gateway, serve: serveWith(settings), afterQuery },
    { worlds: make(), queries: queries(), runs },
  );
  expect(changed, "the share of answers that constraints changed").toBeGreaterThan(0.05);
});
