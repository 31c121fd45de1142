import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { nodeHost } from "../src/local/host.ts";
import { compileProfile } from "../src/query/profile/profile.ts";
import { reportViolations } from "../src/query/reports/violation-report.ts";
import { Run } from "../src/query/run.ts";
import { folderWith } from "./support/command.ts";
import { search } from "./support/random/agreement.ts";
import { matches } from "./support/random/brute-force.ts";
import { type Atom, NODES, pick, type Rule, toDlgp, toNQuads, worlds } from "./support/random/worlds.ts";
import { endpoint } from "./support/scene.ts";
import { storeOf } from "./support/store.ts";

const RUNS = 20;

/** The body's facts, for each match of the body that has no match of a head. */
function violations(facts: readonly Atom[], { body, heads }: Rule): string[][][] {
  return matches(body, facts, {}).flatMap((match) => {
    const value = (term: string) => match[term] ?? term;
    const holds = heads.some(
      ({ atoms, equalities }) =>
        equalities.every(([a, b]) => value(a) === value(b)) && matches(atoms, facts, match).length > 0,
    );
    return holds ? [] : [body.map((atom) => atom.map(value))];
  });
}

/** Blank nodes get new labels on the way, so all are written alike. */
const line = (id: string, facts: readonly (readonly string[])[]) =>
  `${id}: ${[...new Set(facts.map((fact) => fact.join(" ")))]
    .map((fact) => fact.replace(/_:\S+/g, "_"))
    .sort()
    .join(", ")}`;

test.each([
  ["files", () => true],
  ["files in DuckDB", () => true],
  ["endpoints", () => false],
  ["both", (index: number) => index % 2 === 1],
  ["endpoints and DuckDB", (index: number) => index !== 1],
])("violations over %s agree with brute force, whole and in pages", async (kind, isFile) => {
  const endpoints = await Promise.all([0, 1, 2].map(() => endpoint("")));
  const folder = folderWith();
  let seen = 0;
  const cases = fc.tuple(worlds(), fc.option(pick(NODES), { nil: undefined, freq: 2 }), fc.integer({ min: 2, max: 4 }));
  const property = fc.asyncProperty(cases, async ([{ sources, rules }, entity, pageCount]) => {
    const names = sources.map((facts, index) => {
      if (isFile(index)) writeFileSync(join(folder, `${index}.nq`), toNQuads(facts));
      else endpoints[index].replace(toNQuads(facts), "nq");
      return isFile(index) ? join(folder, `${index}.nq`) : endpoints[index].url;
    });
    const profile = compileProfile({
      sources: names.filter((_, index) => !isFile(index)).map((url) => ({ url })),
      constraints: rules.map((rule, index) => `[r${index}] ${toDlgp(rule)}`).join("\n"),
    });
    const { files, close } = await storeOf(
      names.filter((_, index) => isFile(index)),
      /DuckDB/.test(kind) ? "DuckDB" : "memory",
    );
    const report = async (page: { offset?: number; limit?: number }) => {
      const run = new Run(nodeHost(profile.sources, files), profile, { cache: false, version: "" });
      const { tallies, instances } = await reportViolations(profile, run, { entity, ...page });
      const lines = instances.map(({ constraint, facts }) =>
        line(
          constraint.id,
          facts.map(({ fact: [p, s, o] }) => [s, p, o]),
        ),
      );
      return { tallies, instances, lines };
    };

    const all = [...new Map(sources.flat().map(({ atom }) => [atom.join(" "), atom])).values()];
    const expected = rules.flatMap((rule, index) =>
      violations(all, rule)
        .filter((body) => !entity || body.flat().includes(entity))
        .map((body) => line(`r${index}`, body)),
    );
    const { tallies, instances, lines } = await report({});
    expect(lines.toSorted()).toEqual(expected.sort());
    for (const { id, count } of tallies)
      expect(count).toBe(expected.filter((each) => each.startsWith(`${id}:`)).length);
    for (const {
      fact: [p, s, o],
      sources: found,
    } of instances.flatMap(({ facts }) => facts)) {
      const holders = names.filter((_, index) => sources[index].some(({ atom }) => atom.join() === [s, p, o].join()));
      if (s.startsWith("_") || o.startsWith("_")) expect(found).toHaveLength(1);
      else expect(found.toSorted()).toEqual(holders.sort());
    }

    const limit = Math.ceil(expected.length / pageCount);
    const paged: string[] = [];
    for (let offset = 0; offset < expected.length; offset += limit)
      paged.push(...(await report({ offset, limit })).lines);
    expect(paged.sort()).toEqual(expected);
    seen += expected.length;
    close();
  });
  await fc.assert(property, search(RUNS));
  expect(seen).toBeGreaterThan(RUNS);
});
