import fc from "fast-check";
import { expect, test } from "vitest";
import type { Edit } from "../../src/corrections/correction.ts";
import { pastCorrections } from "../../src/corrections/history/past-corrections.ts";
import { replacementOf } from "../../src/corrections/history/replacements.ts";
import { readRdf } from "../../src/formats/rdf.ts";
import { nodeHost } from "../../src/local/host.ts";
import { substitute, type Triple } from "../../src/logic/atom.ts";
import { Graph } from "../../src/logic/graph.ts";
import { fileOf } from "../../src/query/federation/files.ts";
import { type CompiledProfile, compileProfile } from "../../src/query/profile/profile.ts";
import { listViolations } from "../../src/query/reports/violations.ts";
import { Run } from "../../src/query/run.ts";
import { showCorrection, showEdit, showFact } from "../support/histories.ts";
import { search } from "../support/random/agreement.ts";
import { allFacts, matches } from "../support/random/brute-force.ts";
import { type Atom, toDlgp, type World, worlds, worldsWithViews } from "../support/random/worlds.ts";
import * as shacl from "../support/shacl/random.ts";
import { PREFIXES } from "../support/shacl/shapes.ts";

/** All the violations of a graph, by identity, each as its constraint and facts. */
type Recompute = (graph: readonly Triple[]) => Promise<Map<string, string>>;

/** Which of a world's facts each revision adds or deletes. The first half of them are there at the start. */
const turns = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), { minLength: 3, maxLength: 7 });

/** Definitions 4 to 7, with a copy of the graph and all its violations at every revision. */
async function bruteForce(graphs: Triple[][], recompute: Recompute): Promise<string[]> {
  const violations = await Promise.all(graphs.map(recompute));
  const revisions = graphs.slice(1).map((graph, index) => ({
    index,
    added: graph.filter((fact) => !graphs[index].includes(fact)),
    deleted: graphs[index].filter((fact) => !graph.includes(fact)),
  }));
  const found = new Set<string>();
  const last = graphs.at(-1) as Triple[];
  for (const revision of revisions) {
    const { index, added, deleted } = revision;
    const step = { previous: revisions[index - 1], revision, next: revisions[index + 1] };
    const solved = [...violations[index].keys()].filter((key) => !violations[index + 1].has(key));
    for (const fact of solved.length > 0 ? [...added, ...deleted] : []) {
      const alone: Edit = added.includes(fact) ? { add: fact } : { delete: fact };
      const solves = async (edit: Edit, at: number) => {
        const left = await recompute([
          ...graphs[at].filter((each) => each !== edit.delete),
          ...(edit.add ? [edit.add] : []),
        ]);
        return solved.filter((key) => violations[at].has(key) && !left.has(key));
      };
      const paired = replacementOf(fact, alone.add ? "added" : "deleted", step);
      const at = Math.min(index, paired?.revision.index ?? index);
      const byPair = paired ? await solves(paired.edit, at) : [];
      for (const key of await solves(alone, index)) {
        const [edit, revision] = paired && byPair.includes(key) ? [paired.edit, at] : [alone, index];
        const stands = (!edit.add || last.includes(edit.add)) && !(edit.delete && last.includes(edit.delete));
        if (stands) found.add(`${key}\n${revision} ${violations[index].get(key)} ${showEdit(edit)}`);
      }
    }
  }
  return [...found].map((line) => line.split("\n")[1]).sort();
}

async function compare(facts: readonly Triple[], changes: number[][], profile: CompiledProfile, recompute: Recompute) {
  if (facts.length === 0) return 0;
  const held = new Set(facts.slice(0, facts.length / 2));
  const graphs = [[...held]];
  const entries = changes.map((picks) => {
    const rows = picks.map((pick) => {
      const fact = facts[pick % facts.length];
      return { operation: held.delete(fact) || !held.add(fact) ? "D" : "A", fact } as const;
    });
    graphs.push([...held]);
    return { changes: rows };
  });
  const { corrections } = await pastCorrections({ base: graphs[0], entries }, profile, nodeHost([]));
  expect(corrections.map(showCorrection).sort()).toEqual(await bruteForce(graphs, recompute));
  for (const { violation, revision } of corrections) {
    const subject = violation.facts[0]?.[1] ?? "<a:none>";
    const then = graphs[revision].filter((fact) => fact[1] === subject);
    expect(violation.about(subject).map(showFact).sort()).toEqual(then.map(showFact).sort());
  }
  return corrections.length;
}

const flipped = ([first, second, third]: Atom | Triple) => [second, first, third] as Atom & Triple;

const byDefinition =
  ({ rules, views }: World): Recompute =>
  async (graph) => {
    const facts = allFacts(graph.map(flipped), views);
    const found = rules.flatMap(({ body, heads }, index) =>
      matches(body, facts, {}).flatMap((match) => {
        const value = (term: string) => match[term] ?? term;
        const holds = heads.some(
          ({ atoms, equalities }) =>
            equalities.every(([a, b]) => value(a) === value(b)) && matches(atoms, facts, match).length > 0,
        );
        const shown = [...new Set(body.map((atom) => atom.join(" ")))].map((atom) =>
          showFact(flipped(atom.split(" ").map(value) as Atom)),
        );
        return holds ? [] : [`r${index} [${shown.join(", ")}]`];
      }),
    );
    return new Map(found.map((line) => [line, line]));
  };

test.each([
  ["constraints", worlds({ maxSources: 1, graphs: false }), 150],
  ["constraints and recursive views", worldsWithViews({ maxSources: 1, graphs: false }), 60],
])("Algorithm 1 agrees with recomputing every revision, on %s", { timeout: 3_600_000 }, async (_, some, runs) => {
  let seen = 0;
  const property = fc.asyncProperty(some, turns, async (world, changes) => {
    const profile = compileProfile({
      sources: [],
      constraints: world.rules.map((rule, index) => `[r${index}] ${toDlgp(rule)}`).join("\n"),
      views: world.views?.map(toDlgp).join("\n"),
    });
    const facts = allFacts(world.sources[0].slice(0, 24).map(({ atom }) => atom)).map(flipped);
    seen += await compare(facts, changes, profile, byDefinition(world));
  });
  await fc.assert(property, search(runs));
  expect(seen).toBeGreaterThan(runs / 4);
});

test("Algorithm 1 agrees with validating every revision, on SHACL", { timeout: 3_600_000 }, async () => {
  let seen = 0;
  const property = fc.asyncProperty(shacl.worlds({ nested: true }), turns, async (world, changes) => {
    const profile = compileProfile({ sources: [], constraints: PREFIXES + shacl.shapesText(world) });
    const data = PREFIXES + shacl.dataText(world.facts.filter((fact) => !fact.includes("_:n")));
    const facts = readRdf(data, { name: "data" }).graph.match(["?p", "?s", "?o"]);
    seen += await compare(facts, changes, profile, async (graph) => {
      const run = new Run(nodeHost([], [fileOf("", new Graph(graph))]), profile, {
        cache: false,
        version: "",
      });
      const found = await listViolations(profile, run, { evidence: false });
      return new Map(
        found.map(({ constraint: { id, identity = [], body }, bindings }) => [
          [id, ...substitute(identity, bindings)].join(" "),
          `${id} [${body.map((atom) => showFact(substitute(atom, bindings))).join(", ")}]`,
        ]),
      );
    });
  });
  await fc.assert(property, search(25));
  expect(seen).toBeGreaterThan(5);
});
