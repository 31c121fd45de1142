import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Gateway, startGateway } from "../support/gateway.ts";
import { checkAgreement, startTinyGateways, TOUCH_ALL } from "../support/random/agreement.ts";
import { plainQueries, queries } from "../support/random/queries.ts";
import { palettes } from "../support/random/values.ts";
import { type Fact, toNQuads, type World, worlds } from "../support/random/worlds.ts";
import { startVirtuoso, type Virtuoso } from "../support/virtuoso.ts";

let gateway: Gateway;
let tiny: Gateway[];
let [virtuoso, capped]: Virtuoso[] = [];

beforeAll(async () => {
  [gateway, tiny, virtuoso, capped] = await Promise.all([
    startGateway(),
    startTinyGateways(),
    startVirtuoso(),
    startVirtuoso({ maxRows: 4 }),
  ]);
});
afterAll(() => Promise.all([gateway, ...tiny, virtuoso, capped].map((server) => server.stop())));

const ONE_VALUE = [
  /"(1|true)"\^\^.*/,
  /"(0|false)"\^\^.*/,
  /"2020(-01-01(T0[01]:00:00[^.]*)?)?"\^\^.*/,
  /"(12|P1Y)"\^\^.*/,
  /"0\.30*4?"\^\^.*/,
];

/** Virtuoso cannot hold two values of one subject and property that it takes for equal: it keeps the first. */
function storable(facts: Fact[]): Fact[] {
  const keyOf = ({ atom }: Fact) =>
    ONE_VALUE.reduce((key, same, index) => key.replace(same, `${index}`), atom.join(" "));
  return facts.filter((fact, index) => facts.findIndex((other) => keyOf(other) === keyOf(fact)) === index);
}

/** Some strings get their datatype spelt out, which to Virtuoso makes them other terms. */
const spelt = (facts: Fact[]) =>
  toNQuads(facts)
    .split("\n")
    .map((line, index) => (index % 2 ? line : line.replace(/" +\.$/, '"^^<http://www.w3.org/2001/XMLSchema#string> .')))
    .join("\n");

const servedBy = (server: () => Virtuoso) => (world: World) =>
  Promise.all(world.sources.map(async (facts) => ({ url: await server().load(spelt(facts)) })));

const held = (world: World): World => ({
  ...world,
  sources: world.sources.map(storable),
  rules: [...world.rules, ...TOUCH_ALL],
});

const anyQuery = fc.oneof(queries({ graphs: false }), plainQueries);

test.for([
  { name: "one to three sources", runs: 100, options: {} },
  {
    name: "one source, which is sent the shapes that it gets right",
    runs: 100,
    options: { maxSources: 1, maxRules: 6 },
  },
  { name: "batches and partitions of 1 to 3", runs: 40, options: { maxFacts: 20 }, gateways: () => tiny, maxRows: 30 },
  {
    name: "a cap of four rows",
    runs: 30,
    options: { maxSources: 2, blanks: false },
    server: () => capped,
    maxRows: 60,
  },
])("agrees with brute force on $name", { timeout: 3_600_000 }, async ({ runs, options, ...setup }) => {
  const { gateways = () => [gateway], server = () => virtuoso, maxRows } = setup;
  const changed = await checkAgreement(
    { gateways: gateways(), serve: servedBy(server) },
    { worlds: worlds({ graphs: false, ...options }), queries: anyQuery, palettes, prepare: held, runs, maxRows },
  );
  expect(changed, "the share of answers that constraints changed").toBeGreaterThan(0.05);
});
