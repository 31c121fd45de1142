import { afterAll, beforeAll, expect, test } from "vitest";
import { type Gateway, startGateway } from "../support/gateway.ts";
import { checkAgreement } from "../support/random/agreement.ts";
import { queries } from "../support/random/queries.ts";
import { ex, type Fact, PROPERTIES, type Rule, TYPE, toNQuads, type World, worlds } from "../support/random/worlds.ts";
import { startVirtuoso, type Virtuoso } from "../support/virtuoso.ts";

let gateway: Gateway;
let virtuoso: Virtuoso;

beforeAll(async () => {
  [gateway, virtuoso] = await Promise.all([startGateway(), startVirtuoso()]);
});
afterAll(() => Promise.all([gateway.stop(), virtuoso.stop()]));

/** Virtuoso cannot hold 1, 1e0 and true as values of one subject and property: it keeps the first. */
function storable(facts: Fact[]): Fact[] {
  const keyOf = ({ atom }: Fact) => atom.join(" ").replace(/"(1|true)"\^\^.*/, "1");
  return facts.filter((fact, index) => facts.findIndex((other) => keyOf(other) === keyOf(fact)) === index);
}

/** A query that no constraint touches is Virtuoso's own to answer, mistakes and all. These touch every one and drop nothing. */
const TOUCH_ALL = [...PROPERTIES, TYPE].map(
  (predicate): Rule => ({
    body: [
      ["X", predicate, "Y"],
      ["X", ex("absent"), "Y"],
    ],
    heads: [],
  }),
);

/** Some strings get their datatype spelt out, which to Virtuoso makes them other terms. */
const spelt = (facts: Fact[]) =>
  toNQuads(facts)
    .split("\n")
    .map((line, index) => (index % 2 ? line : line.replace(/" +\.$/, '"^^<http://www.w3.org/2001/XMLSchema#string> .')))
    .join("\n");

test("agrees with brute force on one to three Virtuoso sources", { timeout: 3_600_000 }, async () => {
  const serve = ({ sources }: World) =>
    Promise.all(
      sources.map(async (facts) => ({
        url: await virtuoso.load(spelt(facts)),
      })),
    );
  const held = worlds({ graphs: false }).map((world) => ({
    ...world,
    sources: world.sources.map(storable),
    rules: [...world.rules, ...TOUCH_ALL],
  }));
  const changed = await checkAgreement(
    { gateway, serve },
    { worlds: held, queries: queries({ graphs: false }), runs: 150 },
  );
  expect(changed, "the share of answers that constraints changed").toBeGreaterThan(0.05);
});
