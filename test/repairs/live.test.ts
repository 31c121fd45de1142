import fc from "fast-check";
import { expect, test } from "vitest";
import { nodeHost } from "../../src/local/host.ts";
import type { Bindings } from "../../src/logic/atom.ts";
import { Graph } from "../../src/logic/graph.ts";
import { fileOf } from "../../src/query/federation/files.ts";
import { prepare } from "../../src/query/profile/prepare.ts";
import { compileProfile } from "../../src/query/profile/profile.ts";
import { rulebookOf } from "../../src/query/profile/rulebook.ts";
import { Run } from "../../src/query/run.ts";
import { answerOverRepairs } from "../../src/repairs/live/answer.ts";
import { type Excerpt, fetchExcerpt } from "../../src/repairs/live/excerpt.ts";
import { amongConflicts, entails } from "../../src/repairs/semantics/entails.ts";
import { search } from "../support/random/agreement.ts";
import { cases, clashingWorlds, repairsOf, SEMANTICS, telling, toSparql } from "../support/random/repairs.ts";
import { type Atom, NODES, toDlgp, toNQuads, type World } from "../support/random/worlds.ts";

// Sources in memory cost no requests, so far more worlds can be tried than through the gateway.

function open({ sources, rules, views, cascade }: World) {
  const texts = { constraints: rules.map(toDlgp).join("\n"), views: views?.map(toDlgp).join("\n") };
  const profile = compileProfile({ sources: [], cascade, ...texts });
  const files = sources.map((facts, index) =>
    fileOf(
      String(index),
      new Graph(facts.map(({ atom: [subject, predicate, object] }) => [predicate, subject, object])),
    ),
  );
  const context = `${texts.constraints}\nviews: ${texts.views}\ncascade: ${cascade}\n${toNQuads(sources.flat())}`;
  return { profile, context, run: new Run(nodeHost([], files), profile, { cache: false, version: "" }) };
}

const lines = (rows: readonly (readonly string[])[]) => rows.map((row) => row.join(" ")).sort();
const written = (conflicts: Atom[][]) => conflicts.map((facts) => lines(facts).join(", ")).sort();
const conflictsIn = ({ facts, conflicts }: Excerpt) =>
  written(conflicts.map((set) => set.map((fact): Atom => [facts[fact][1], facts[fact][0], facts[fact][2]])));

const LONG = { timeout: 3_600_000 };

test("answers through views agree with brute force, decided directly and from an excerpt", LONG, async () => {
  const changed = [0, 0, 0];
  const property = fc.asyncProperty(cases(clashingWorlds({ views: true, maxFacts: 7 })), async (given) => {
    const { profile, run, context } = open(given.world);
    for (const { query, expected } of telling(given, changed)) {
      const task = await prepare({ text: toSparql(query), base: "urn:x", strategy: "auto" }, profile, run);
      const values = (row: Bindings) => query.selected.map((name) => row[`?${name}`]);
      const { conflicts, candidates } = await fetchExcerpt(task, {}, run);
      for (const semantics of SEMANTICS) {
        const { results } = await answerOverRepairs(task, semantics, run);
        const rows: Bindings[] = results.type === "boolean" && results.value ? [{}] : [];
        if (results.type === "bindings") for await (const batch of results.rows) rows.push(...batch);
        const held = candidates.filter(({ matches }) => entails(semantics, matches, amongConflicts(conflicts)));
        const label = `${semantics}: ${toSparql(query)}\n${context}`;
        expect(lines(rows.map(values)), label).toEqual(lines(expected[semantics]));
        expect(lines(held.map(({ answer }) => values(answer))), label).toEqual(lines(expected[semantics]));
      }
    }
  });
  await fc.assert(property, search(50));
  expect(Math.min(...changed), "queries that tell the semantics apart").toBeGreaterThan(0);
});

test("all conflicts, and the components of an entity's, agree with brute force", LONG, async () => {
  const sizes = new Set<number>();
  const property = fc.asyncProperty(clashingWorlds({ views: true, maxFacts: 7 }), async (world) => {
    const { profile, run, context } = open(world);
    const [rulebook, { conflicts }, entity] = [await rulebookOf(profile, run), repairsOf(world), NODES[2]];
    for (const { length } of conflicts) sizes.add(length);
    expect(conflictsIn(await fetchExcerpt(rulebook, { everything: true }, run)), context).toEqual(written(conflicts));

    const near = new Set(conflicts.filter((facts) => facts.flat().includes(entity)));
    for (const one of near) for (const other of conflicts) if (other.some((f) => one.includes(f))) near.add(other);
    expect(conflictsIn(await fetchExcerpt(rulebook, { entity }, run)), context).toEqual(written([...near]));
  });
  await fc.assert(property, search(100));
  expect([...sizes]).toEqual(expect.arrayContaining([1, 2, 3]));
});
