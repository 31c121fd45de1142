import { afterAll, beforeAll, expect, test } from "vitest";
import { type Endpoint, startEndpoint } from "../support/endpoint.ts";
import { type Gateway, startGateway } from "../support/gateway.ts";
import { checkSemantics, clashingWorlds } from "../support/random/repairs.ts";
import { toNQuads, type World } from "../support/random/worlds.ts";

let gateway: Gateway;
let endpoints: Endpoint[];

beforeAll(async () => {
  gateway = await startGateway();
  endpoints = await Promise.all([0, 1, 2].map(() => startEndpoint("", { format: "nq", separateGraphs: true })));
});
afterAll(() => Promise.all([gateway, ...endpoints].map((server) => server.stop())));

const serve = (world: World) =>
  world.sources.map((facts, index) => {
    endpoints[index].replace(toNQuads(facts));
    endpoints[index].requests.length = 0;
    return { url: endpoints[index].url };
  });

const LONG = { timeout: 3_600_000 };

test("the four semantics agree with brute force on one to three sources", LONG, async () => {
  const [, toAr, toBrave] = await checkSemantics({ gateway, serve }, clashingWorlds(), 30);
  expect(Math.min(toAr, toBrave), "queries that tell the semantics apart").toBeGreaterThan(0);
});

test("the four semantics agree with brute force through views", LONG, async () => {
  const [toIcr] = await checkSemantics({ gateway, serve }, clashingWorlds({ views: true, maxFacts: 7 }), 15);
  expect(toIcr, "queries that tell ICR from IAR, as only views can").toBeGreaterThan(0);
});
