import { spawn } from "node:child_process";
import { once } from "node:events";
import fc from "fast-check";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Gateway, startGateway } from "../support/gateway.ts";
import { checkAgreement, TOUCH_ALL } from "../support/random/agreement.ts";
import { plainQueries, queries } from "../support/random/queries.ts";
import { palettes, palettesWithout } from "../support/random/values.ts";
import { toNQuads, type World, worlds } from "../support/random/worlds.ts";
import { endpoint } from "../support/scene.ts";
import { asQLever, startStandIn } from "../support/stand-in.ts";

let gateway: Gateway;
beforeAll(async () => {
  gateway = await startGateway();
});
afterAll(() => gateway.stop());

const cases = {
  worlds: worlds({ graphs: false, maxSources: 2 }),
  queries: fc.oneof(queries({ graphs: false }), plainQueries),
  prepare: (world: World): World => ({ ...world, rules: [...world.rules, ...TOUCH_ALL] }),
  maxRows: 100,
};

/** What it reads from a file for these is another value, so no gateway could give them back. */
const LOST_BY_RDFLIB = /^"(12345|maybe|2020-03-15\+)/;

test("agrees with brute force on rdflib", { timeout: 3_600_000 }, async () => {
  const server = spawn("/usr/bin/python3", ["test/support/rdflib-endpoint.py"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void server.kill());
  const failed = once(server, "exit").then(() => Promise.reject(new Error("Install Debian's python3-rdflib.")));
  const [port] = await Promise.race([once(server.stdout, "data"), failed]);
  const serve = (world: World) =>
    Promise.all(
      world.sources.map(async (facts, index) => {
        const url = `http://127.0.0.1:${Number(port)}/${index}`;
        expect((await fetch(url, { method: "PUT", body: toNQuads(facts) })).status).toBe(200);
        return { url };
      }),
    );
  const changed = await checkAgreement(
    { gateways: [gateway], serve },
    { ...cases, palettes: palettesWithout(LOST_BY_RDFLIB), runs: 8 },
  );
  expect(changed, "the share of answers that constraints changed").toBeGreaterThan(0);
});

test("agrees with brute force on a stand-in for QLever", { timeout: 3_600_000 }, async () => {
  const engines = await Promise.all([0, 1].map(() => endpoint("")));
  const standIns = await Promise.all(engines.map(({ url }) => startStandIn(url)));
  onTestFinished(() => Promise.all(standIns.map(({ stop }) => stop())).then(() => {}));
  const serve = (world: World) =>
    world.sources.map((facts, index) => {
      engines[index].replace(toNQuads(facts), "nq");
      standIns[index].behave(asQLever);
      return { url: standIns[index].url };
    });
  const changed = await checkAgreement({ gateways: [gateway], serve }, { ...cases, palettes, runs: 15 });
  expect(changed, "the share of answers that constraints changed").toBeGreaterThan(0);
});
