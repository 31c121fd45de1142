import fc from "fast-check";
import { parse, type Quad, Store, type Term } from "oxigraph";
import { expect } from "vitest";
import { lookUp } from "../../../src/logic/lists.ts";
import { type Answer, differenceOf } from "../compare.ts";
import { type Gateway, startGateway } from "../gateway.ts";
import { freeStore } from "../oxigraph-store.ts";
import { fromRdf } from "../random-results.ts";
import { allFacts, validFacts } from "./brute-force.ts";
import type { RandomQuery } from "./queries.ts";
import { repainted } from "./values.ts";
import { ex, GRAPHS, LITERALS, PROPERTIES, type Rule, TYPE, toDlgp, toNQuads, type World } from "./worlds.ts";

export const STRATEGIES = ["auto", "rewrite", "inline", "auxiliary", "subtract"];

/** `WINNOW_RUNS` and `WINNOW_SEED` make a longer or another search; `WINNOW_SHRINK=no` reports a failure as found. */
export const search = (runs: number) => ({
  numRuns: Number(process.env.WINNOW_RUNS ?? runs),
  seed: Number(process.env.WINNOW_SEED ?? 2018),
  endOnFailure: process.env.WINNOW_SHRINK === "no",
});

/** For a long search, `WINNOW_QUERIES` gives each world so many queries, and each of those one strategy in turn. */
const BREADTH = Number(process.env.WINNOW_QUERIES) || undefined;

const known = [new WeakMap<World, string>(), new WeakMap<World, string>()];

/** V, worked out graph by graph. */
function factsOf({ sources, rules, cascade, views }: World, constrained: boolean): string {
  const valid = ["", ...GRAPHS].flatMap((graph) => {
    const stated = sources.flat().filter((fact) => fact.graph === graph);
    const facts = allFacts(
      stated.map(({ atom }) => atom),
      views,
    );
    return validFacts(facts, constrained ? rules : [], cascade).map((atom) => ({ atom, graph }));
  });
  return toNQuads(valid.filter(({ atom }) => atom.length === 3));
}

/** Oxigraph's answer over V. */
export function expectedAnswer(world: World, query: string, constrained = true): Answer {
  const store = new Store();
  try {
    store.load(
      lookUp(known[Number(constrained)], world, () => factsOf(world, constrained)),
      { format: "nq" },
    );
    const graph = /^(CONSTRUCT|DESCRIBE)/.test(query);
    return toAnswer(store.query(query, { results_format: graph ? "nt" : "json" }) as string, graph);
  } finally {
    freeStore(store);
  }
}

export function toAnswer(text: string, graph: boolean): Answer {
  if (graph) {
    const rows = parse(text, { format: "nt" }).map(({ subject, predicate, object }: Quad) => ({
      s: fromRdf(subject),
      p: fromRdf(predicate),
      o: fromRdf(object),
    }));
    return { variables: ["s", "p", "o"], rows: [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()] };
  }
  const { head, results, boolean } = JSON.parse(text);
  if (!results) return { variables: ["ask"], rows: [{ ask: `"${boolean}"` }] };
  const termOf = ({ type, value, datatype, "xml:lang": language }: Record<string, string>) =>
    fromRdf({
      termType: { uri: "NamedNode", bnode: "BlankNode" }[type] ?? "Literal",
      value,
      language,
      datatype: { value: datatype },
    } as Term);
  const rows = results.bindings.map((row: object) =>
    Object.fromEntries(Object.entries(row).map(([name, term]) => [name, termOf(term)])),
  );
  return { variables: head.vars, rows };
}

/** A query that no constraint touches is the source's own to answer, mistakes and all. These touch every one and drop nothing. */
export const TOUCH_ALL = [...PROPERTIES, TYPE].map(
  (predicate): Rule => ({
    body: [
      ["X", predicate, "Y"],
      ["X", ex("absent"), "Y"],
    ],
    heads: [],
  }),
);

export interface Arena {
  /** They take turns. */
  gateways: readonly Gateway[];
  /** Puts the world's facts into endpoints, and gives the profile's sources. */
  serve(world: World): Promise<object[]> | object[];
  afterQuery?(): void;
}

/** Gateways whose batches and partitions hold one, two and three rows, so that every seam of the pipeline is met. */
export const startTinyGateways = (): Promise<Gateway[]> =>
  Promise.all(
    [1, 2, 3].map((size) =>
      startGateway({
        vars: {
          WINNOW_MAX_BATCH_ROWS: `${size}`,
          WINNOW_MAX_PARTITION_ROWS: `${size}`,
          WINNOW_MAX_SUBREQUESTS: "1000000",
        },
      }),
    ),
  );

interface Cases {
  worlds: fc.Arbitrary<World>;
  queries: fc.Arbitrary<RandomQuery>;
  runs: number;
  /** Literals to put in place of the tame ones. */
  palettes?: fc.Arbitrary<string[]>;
  prepare?(world: World): World;
  /** Products of unconnected patterns take long to compare, and show nothing more. */
  maxRows?: number;
}

/** Holds the gateway to brute force under every strategy. Gives the share of queries whose answer the constraints changed. */
export async function checkAgreement({ gateways, serve, afterQuery }: Arena, cases: Cases): Promise<number> {
  const { palettes = fc.constant(LITERALS), prepare = (world) => world, maxRows = 500 } = cases;
  let [asked, changed] = [0, 0];
  const property = fc.asyncProperty(
    cases.worlds,
    fc.array(cases.queries, { minLength: BREADTH ?? 1, maxLength: BREADTH ?? 6 }),
    palettes,
    fc.nat(gateways.length - 1),
    async (tameWorld, tameQueries, palette, turn) => {
      const { world: painted, queries } = repainted(palette, tameWorld, tameQueries);
      const [world, gateway] = [prepare(painted), gateways[turn]];
      const constraints = world.rules.map(toDlgp).join("\n");
      const views = world.views?.map(toDlgp).join("\n");
      await gateway.putProfile("random", {
        sources: await serve(world),
        constraints,
        views,
        cascade: world.cascade,
        public: true,
      });
      for (const { text, ordered, limit } of queries) {
        const expected = expectedAnswer(world, text);
        const unfiltered = expectedAnswer(world, text, false);
        if (Math.max(expected.rows.length, unfiltered.rows.length) > maxRows) continue;
        asked++;
        if (expected.rows.length !== unfiltered.rows.length) changed++;
        const graph = /^(CONSTRUCT|DESCRIBE)/.test(text);
        for (const strategy of BREADTH ? [STRATEGIES[asked % STRATEGIES.length]] : STRATEGIES) {
          const query = limit ? `${text} LIMIT ${limit}` : text;
          const body = new URLSearchParams({ query, strategy, format: graph ? "ntriples" : "json" });
          const response = await fetch(`${gateway.url}/profiles/random/sparql`, { method: "POST", body });
          const answer = await response.text();
          const context = `${strategy}: ${query}\n${constraints}\nviews: ${views}\ncascade: ${world.cascade}\n${world.sources.map(toNQuads).join("--\n")}`;
          expect(response.status, `${answer}\n${context}`).toBe(200);
          afterQuery?.();
          const actual = toAnswer(answer, graph);
          const orderedBy = ordered ? expected.variables : undefined;
          if (limit) expectPart(expected, actual, limit, context);
          else expect(differenceOf(expected, actual, { orderedBy }), context).toBeUndefined();
        }
      }
    },
  );
  await fc.assert(property, search(cases.runs));
  if (process.env.WINNOW_RUNS) console.info(`${asked} queries agree.`);
  return changed / asked;
}

export function expectPart(whole: Answer, part: Answer, limit: number, context: string): void {
  expect(part.rows.length, context).toBe(Math.min(limit, whole.rows.length));
  if (part.rows.length < whole.rows.length) expect(differenceOf(whole, part), context).toMatch(/ 0 extra/);
  else expect(differenceOf(whole, part), context).toBeUndefined();
}
