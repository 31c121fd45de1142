import fc from "fast-check";
import { expect, test } from "vitest";
import { type RepairMap, repairMapSchema } from "../../src/repairs/map/document.ts";
import { folderWith, winnow } from "../support/command.ts";
import { search } from "../support/random/agreement.ts";
import {
  answersOver,
  clashingWorlds,
  conjunctiveQueries,
  repairsOf,
  SEMANTICS,
  toSparql,
} from "../support/random/repairs.ts";
import { toDlgp, toNQuads } from "../support/random/worlds.ts";

const FILES = {
  "people.ttl": `@prefix : <http://example.org/> .
    :ada :name "Ada"; :born :lyon, :oslo .  :ben :name "Ben"; :born :lyon; :captains :ben .  :eve :born :lyon, :rome .`,
  "views.dlgp": "@prefix : <http://example.org/> :Ship(Y) :- :captains(X, Y).",
  "quality.dlgp": `@prefix : <http://example.org/>
    A = B :- :born(X, A), :born(X, B).  ! :- :Ship(X), :born(X, Y).  :name(X, N) :- :born(X, Y).`,
  "kb.dlgp": "p(a).",
};
const PEOPLE = ["people.ttl", "--constraints", "quality.dlgp", "--views", "views.dlgp"];

async function mapped(files: Record<string, string>, ...args: string[]): Promise<RepairMap> {
  const { code, stdout, stderr } = await winnow(["repairs", ...args, "--json"], { cwd: folderWith(files) });
  expect(code, stderr).toBe(0);
  return repairMapSchema.parse(JSON.parse(stdout));
}

test("conflicts of RDF are of stated facts, through the views, among those that positive constraints leave", async () => {
  const map = await mapped(FILES, ...PEOPLE, "--query", "SELECT ?x { ?x :born ?y }", "--pick", "0");
  expect(map).toMatchObject({ count: 4, abridged: true, warnings: [expect.stringContaining("1 positive constraint")] });
  expect(map.conflicts).toEqual([
    [":born(:ada, :lyon)", ":born(:ada, :oslo)"],
    [":born(:ben, :lyon)", ":captains(:ben, :ben)"],
  ]);
  expect(map.queries).toMatchObject([{ variables: ["x"], all: [[":ada"]], picked: [[":ada"], [":ben"]] }]);
});

test("an entity has the map of its own conflicts", async () => {
  const map = await mapped(FILES, ...PEOPLE, "--entity", ":ben", "--query", "? :- :Ship(X).");
  expect(map).toMatchObject({ repairs: [[":born(:ben, :lyon)"], [":captains(:ben, :ben)"]], answers: [false, true] });
});

test("random sources agree with brute force", async () => {
  const worlds = clashingWorlds({ views: true }).filter(
    (world) => world.cascade && repairsOf(world).repairs.length > 2,
  );
  let turn = 0;
  const property = fc.asyncProperty(worlds, conjunctiveQueries, async (world, query) => {
    const sources = Object.fromEntries(world.sources.map((facts, index) => [`${index}.nq`, toNQuads(facts)]));
    const [constraints, views] = [world.rules, world.views ?? []].map((rules) => rules.map(toDlgp).join("\n"));
    const semantics = SEMANTICS[turn++ % 4];
    const args = [
      "--constraints",
      "constraints",
      "--views",
      "views",
      "--query",
      toSparql(query),
      "--semantics",
      semantics,
    ];
    const { count, queries } = await mapped({ ...sources, constraints, views }, ...Object.keys(sources), ...args);
    const { repairs, factsOf } = repairsOf(world);
    const { all } = queries[0];
    expect([count, Array.isArray(all) ? all.length : Number(all)]).toEqual([
      repairs.length,
      answersOver(repairs, factsOf, query)[semantics].length,
    ]);
  });
  await fc.assert(property, search(4));
});

test.each([
  [["people.ttl"], /Use --constraints FILE/],
  [["kb.dlgp", "--constraints", "quality.dlgp"], /kb.dlgp is a knowledge base.* --constraints/],
  [[...PEOPLE, "--query", "ASK { ?x :born ?y OPTIONAL { ?x :name ?z } }"], /has OPTIONAL/],
])("%j is an error", async (args, message) => {
  expect(await winnow(["repairs", ...args], { cwd: folderWith(FILES) })).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
