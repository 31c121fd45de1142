import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { factorRepairs } from "../../src/repairs/count/repairs.ts";
import type { RepairMap } from "../../src/repairs/map/document.ts";
import { folderWith, winnow } from "../support/command.ts";
import { dataPath } from "../support/data.ts";
import { search } from "../support/random/agreement.ts";
import { hypergraphs } from "../support/random/hypergraphs.ts";
import { type Atom, type Knowledge, toDlgp, write } from "../support/random/knowledge-bases.ts";
import { mapOf, workerBudget } from "../support/repair-maps.ts";

async function mapped(cwd: string, ...args: string[]): Promise<RepairMap> {
  const { code, stdout, stderr } = await winnow(["repairs", ...args, "--json"], { cwd });
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

function models(program: string): bigint {
  const { stdout, stderr, error } = spawnSync("clingo", ["0", "--quiet"], { input: program, encoding: "utf8" });
  const count = /^Models\s*: (\d+)$/m.exec(stdout ?? "")?.[1];
  if (!count) throw error ?? new Error(stderr);
  return BigInt(count);
}

const orbits = (name: string) => JSON.parse(readFileSync(dataPath(`orbits/${name}.json`), "utf8"));

test.each(["testNoConflict", "testNoPriority"])("the command gives the verdicts of ORBITS on %s", async (name) => {
  const graph = Object.entries<string[]>(orbits(`${name}_conflictgraph`));
  const causes = Object.entries<string[][]>(orbits(`${name}_answers_causes`));
  const facts = (ids: string[]) => ids.map((id) => `fact(${id})`).join(", ");
  const text = [
    `${facts([...graph.flat(2), ...causes.flatMap(([, sets]) => sets.flat())])}.`,
    ...graph.flatMap(([id, others]) => others.map((other) => `! :- ${facts([id, other])}.`)),
    ...causes.flatMap(([answer, sets]) => sets.map((set) => `answer(${answer}) :- ${facts(set)}.`)),
  ];
  const cwd = folderWith({ "kb.dlgp": text.join("\n") });
  for (const [title, verdicts] of Object.entries<object>(orbits("expected")[name])) {
    const semantics = title.replace("standard/", "");
    const map = await mapped(
      cwd,
      "kb.dlgp",
      "--query",
      "?(X) :- answer(X).",
      "--semantics",
      semantics,
      "--clusters",
      "1",
    );
    const found = (map.queries[0].all as string[][]).flat();
    expect(Object.fromEntries(Object.keys(verdicts).map((answer) => [answer, found.includes(answer)]))).toEqual(
      verdicts,
    );
    expect(map.answers).toEqual([map.queries[0].all]);
  }
});

test("clingo counts as many repairs of random conflicts", () => {
  let most = 0n;
  const property = fc.property(hypergraphs(36, 20, 50), (conflicts) => {
    const kept = (facts: readonly number[]) => facts.map((fact) => `kept(${fact})`).join(", ") || "#true";
    const rules = conflicts.flatMap((conflict) => [
      `:- ${kept(conflict)}.`,
      ...conflict.map(
        (fact) =>
          `{ kept(${fact}) }. fact(${fact}). barred(${fact}) :- ${kept(conflict.filter((other) => other !== fact))}.`,
      ),
    ]);
    const { count } = factorRepairs(conflicts, workerBudget());
    expect(count).toBe(models(`${rules.join("\n")} :- fact(F), not kept(F), not barred(F).`));
    if (count > most) most = count;
  });
  fc.assert(property, search(25));
  expect(most).toBeGreaterThan(1000n);
});

/** Clingo does its own chase: in the world of each fact, which is the repair with that fact added. */
function toAsp({ facts, rules }: Knowledge): string {
  const holds = (atom: Atom) => `holds(W, ${write(atom).replace(/\bN\b/, "null(X)")})`;
  const derivations = rules.map(({ head: [head], body }) => {
    const premises = body.map(holds).join(", ");
    if (head?.[0] === "=") return `broken(W) :- ${premises}, ${head[1]} != ${head[2]}.`;
    return `${head ? holds(head) : "broken(W)"} :- ${premises}.`;
  });
  return `${facts.map((fact) => `fact(${write(fact)}).`).join(" ")} ${derivations.join(" ")}
    { kept(F) : fact(F) }. holds(W, F) :- fact(W), kept(F). holds(W, W) :- fact(W).
    :- kept(W), broken(W). :- fact(W), not kept(W), not broken(W).`;
}

test("clingo counts as many repairs of random knowledge bases with recursive and existential rules", () => {
  const atoms = (text: string): Atom[] =>
    text.split(",").flatMap((atom) => (atom.trim() ? [atom.trim().split(" ")] : []));
  const rules = [
    "above X Y :- link X Y",
    "above X Z :- above X Y, link Y Z",
    " :- above X X",
    "red Y :- red X, link X Y",
    "owner X N :- blue X",
    " :- owner X Y, red X",
    "= Y Z :- colour X Y, colour X Z",
    "blue X :- colour X n0",
  ].map((rule) => ({ head: atoms(rule.split(":-")[0]), body: atoms(rule.split(":-")[1]) }));
  const node = fc.noBias(fc.nat(5)).map((number) => `n${number}`);
  const fact = fc.oneof(
    fc.tuple(fc.constantFrom("link", "link", "colour"), node, node),
    fc.tuple(fc.constantFrom("red", "blue"), node),
  );
  const property = fc.property(fc.uniqueArray(fact, { selector: String, minLength: 18, maxLength: 24 }), (facts) => {
    const knowledge = { facts, rules, queries: [] };
    expect(BigInt(mapOf(toDlgp(knowledge), { limit: 2 }).count)).toBe(models(toAsp(knowledge)));
  });
  fc.assert(property, search(25));
});

test("DBpedia's types have their repairs counted exactly, and mapped from a sample", async () => {
  const cwd = folderWith();
  const [facts, ontology] = ["types-250-conflicts.nq.gz", "ontology.owl.gz"].map((name) => dataPath(`dbpedia/${name}`));
  await winnow(["explain", facts, "--ontology", ontology, "--as-constraints", "conflicts.dlgp"], { cwd });
  const map = await mapped(cwd, facts, "--constraints", "conflicts.dlgp");
  // The 250 published conflicts are pairs that share no fact, so a repair is any choice of one from each.
  expect([map.conflicts.length, new Set(map.conflicts.flat()).size]).toEqual([250, 500]);
  expect(map).toMatchObject({ count: String(2n ** 250n), sampled: true });
  expect(new Set(map.repairs.map(String)).size).toBe(300);
  for (const kept of map.repairs.map((repair) => new Set(repair))) {
    expect(map.conflicts.every(([a, b]) => kept.has(a) !== kept.has(b))).toBe(true);
  }
  expect([map.coordinates.length, map.clusters.flat().length]).toEqual([300, 300]);
  expect(map.relativeStress).toBeLessThan(0.45);
});
