import fc from "fast-check";
import { expect, test } from "vitest";
import { FORMATS } from "../../src/formats/results/write.ts";
import { nodeHost } from "../../src/local/host.ts";
import { answer } from "../../src/query/answer.ts";
import type { File } from "../../src/query/federation/files.ts";
import { prepare } from "../../src/query/profile/prepare.ts";
import { compileProfile } from "../../src/query/profile/profile.ts";
import { Run } from "../../src/query/run.ts";
import { differenceOf } from "../support/compare.ts";
import { expectedAnswer, expectPart, search, toAnswer } from "../support/random/agreement.ts";
import { plainQueries, queries } from "../support/random/queries.ts";
import { palettes, repainted } from "../support/random/values.ts";
import { toDlgp, toNQuads, type World, worlds, worldsWithViews } from "../support/random/worlds.ts";
import { withStore } from "../support/store.ts";

/** A file's default graph has the facts of its named graphs too. */
const asRead = (world: World): World => ({
  ...world,
  sources: world.sources.map((facts) => [
    ...facts,
    ...facts.filter(({ graph }) => graph).map((fact) => ({ ...fact, graph: "" })),
  ]),
});

test.for([
  { place: "DuckDB", what: "constraints", make: worlds, runs: 30 },
  { place: "DuckDB", what: "views", make: worldsWithViews, runs: 6 },
  { place: "memory", what: "constraints", make: worlds, runs: 20 },
] as const)(
  "answers over files in $place, with $what, agree with brute force",
  { timeout: 3_600_000 },
  async ({ place, make, runs }) => {
    let [asked, whole] = [0, 0];
    const anyQueries = fc.array(fc.oneof(queries(), queries(), plainQueries), { minLength: 8, maxLength: 8 });
    const property = fc.asyncProperty(make(), anyQueries, palettes, async (tameWorld, tameQueries, palette) => {
      const { world, queries } = repainted(palette, tameWorld, tameQueries);
      const [constraints, views] = [world.rules.map(toDlgp).join("\n"), world.views?.map(toDlgp).join("\n")];
      const profile = compileProfile({ sources: [], constraints, views, cascade: world.cascade });
      const [texts, read] = [world.sources.map((facts, index) => [`${index}.nq`, toNQuads(facts)]), asRead(world)];
      await withStore(Object.fromEntries(texts), place, async ({ files }) => {
        for (const { text, ordered, limit } of queries) {
          const expected = expectedAnswer(read, text);
          if (Math.max(expected.rows.length, expectedAnswer(read, text, false).rows.length) > 500) continue;
          const [query, isGraph] = [limit ? `${text} LIMIT ${limit}` : text, /^(CONSTRUCT|DESCRIBE)/.test(text)];
          const tried: boolean[] = [];
          const run = new Run(
            nodeHost(
              [],
              files.map((file) => watched(file, tried)),
            ),
            profile,
            { cache: false, version: "" },
          );
          const strategy = asked++ % 4 === 0 ? "auxiliary" : "auto";
          const { results } = await answer(await prepare({ text: query, base: "urn:x:", strategy }, profile, run), run);
          let body = "";
          for await (const part of FORMATS.find(({ name }) => name === (isGraph ? "ntriples" : "json"))?.write(
            results,
          ) ?? [])
            body += part;
          const context = `${strategy}: ${query}\n${constraints}\nviews: ${views}\ncascade: ${world.cascade}\n${texts.join("--\n")}`;
          const orderedBy = ordered ? expected.variables : undefined;
          if (limit) expectPart(expected, toAnswer(body, isGraph), limit, context);
          else expect(differenceOf(expected, toAnswer(body, isGraph), { orderedBy }), context).toBeUndefined();
          if (tried[0]) whole++;
        }
      });
    });
    await fc.assert(property, search(runs));
    if (process.env.WINNOW_RUNS) console.info(`${asked} queries agree, ${whole} of them in SQL at the first try.`);
    if (place === "DuckDB" && make === worlds) expect(whole / asked, "the share that SQL took").toBeGreaterThan(0.3);
  },
);

/** Notes whether each query that it is given goes to SQL. */
const watched = (file: File, tried: boolean[]): File =>
  file.solve
    ? Object.assign(Object.create(file), {
        solve(...given: Parameters<Required<File>["solve"]>) {
          const rows = file.solve?.(...given);
          tried.push(rows !== undefined);
          return rows;
        },
      })
    : file;
