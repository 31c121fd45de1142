import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startEndpoint } from "../support/endpoint.ts";
import { readWorkload, splitByPredicate } from "../support/lubm.ts";
import { STRATEGIES } from "../support/random/agreement.ts";
import { type Client, useGateway } from "../support/scene.ts";
import { capped, startStandIn } from "../support/stand-in.ts";
import { startVirtuoso } from "../support/virtuoso.ts";

const { profile } = useGateway();
const { triples, constraints, queries, validFacts } = readWorkload();

const servers: { stop(): Promise<void> }[] = [];
const kept = <T extends (typeof servers)[number]>(server: T) => servers[servers.push(server) - 1] as T;
const oxigraph = async (data: string) => kept(await startEndpoint(data, { format: "nt" }));
afterAll(() => Promise.all(servers.map((server) => server.stop())));

const SETUPS = {
  Oxigraph: async () => [await oxigraph(triples.join("\n"))],
  "three sources split by predicate": () => Promise.all(splitByPredicate(triples, 3).map(oxigraph)),
  "Virtuoso capped at 10,000 rows": async () => [{ url: await kept(await startVirtuoso()).load(triples.join("\n")) }],
};

describe.for(Object.entries(SETUPS))("the LUBM workload on %s", ([, start]) => {
  let [plain, constrained]: Client[] = [];
  beforeAll(async () => {
    const sources = await start();
    [plain, constrained] = [await profile(sources), await profile(sources, constraints)];
  });

  test.for(queries)(
    "$name has $unfiltered rows, of which $valid are valid under every strategy",
    async ({ text, unfiltered, valid }) => {
      expect(await plain.rows(text)).toHaveLength(unfiltered);
      const [first, ...others] = await Promise.all(
        STRATEGIES.map((strategy) => constrained.rows(text, { strategy, cache: "no" })),
      );
      expect(first).toHaveLength(valid);
      for (const rows of others) expect(rows).toEqual(first);
    },
  );

  test.for(queries)("$name sends no check when it is repeated", async ({ text }) => {
    for (const strategy of ["auto", "auxiliary"]) {
      await constrained.rows(text, { strategy });
      const { analysis } = await constrained.plan(text, { strategy, analyze: "yes" });
      expect(analysis.requests.filter(({ purpose }: { purpose: string }) => purpose !== "query")).toEqual([]);
    }
  });

  test("w4 has no row twice", async () => {
    expect(new Set(await constrained.rows(queries[3].text)).size).toBe(10_634);
  });

  test("all valid facts are counted", async () => {
    expect(await constrained.rows("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")).toEqual([String(validFacts)]);
  });
});

test("w4 comes whole from a source that caps at 1,000 rows and says nothing", async () => {
  const source = kept(await startStandIn((await oxigraph(triples.join("\n"))).url));
  source.behave(capped(1000));
  const rows = await (await profile([source], constraints)).rows(queries[3].text);
  expect([rows.length, new Set(rows).size]).toEqual([10_634, 10_634]);
});
