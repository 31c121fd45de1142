import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readProfile } from "../../src/cli/profile-options.ts";
import { Replay } from "../../src/corrections/history/replay.ts";
import { readPatch } from "../../src/formats/rdf-patch.ts";
import { termsOf } from "../../src/formats/violations/report.ts";
import { readFacts } from "../../src/local/files/facts.ts";
import { readLines } from "../../src/local/files/lines.ts";
import { nodeHost } from "../../src/local/host.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { fileOf } from "../../src/query/federation/files.ts";
import { listViolations } from "../../src/query/reports/violations.ts";
import { Run } from "../../src/query/run.ts";
import { folderWith, serving, winnow } from "../support/command.ts";
import { dataPath } from "../support/data.ts";
import type { Fixes } from "../support/fixes.ts";

async function* transactionsOf(...paths: string[]) {
  for (const name of paths) yield* readPatch(readLines(name), { name, blankPrefix: "", warn: expect.unreachable });
}

test("rules mined from Nomisma's history fix today's violations", { timeout: 600_000 }, async () => {
  const [history, head, constraints] = ["history.rdfp.gz", "head.nt.gz", "constraints.dlgp"].map((name) =>
    dataPath(`nomisma/${name}`),
  );
  const options = { cwd: folderWith(), env: { WINNOW_ADMIN_TOKEN: "admin" } };
  const [mined, { url }] = await Promise.all([
    winnow(["mine", "--history", history, "--constraints", constraints, "-o", "rules.json"], options),
    serving(["serve", head, "--constraints", constraints], options),
  ]);
  expect(mined.code).toBe(0);
  expect((await winnow(["rules", "push", "default", "rules.json", "--gateway", url], options)).code).toBe(0);

  const instances: Fixes["instances"] = [];
  let patch = "";
  for (let next: unknown = `${url}/fixes?limit=500&confidence=0`; next; ) {
    patch += await (await fetch(`${next}&format=patch`)).text();
    const page: Fixes = await (await fetch(String(next))).json();
    instances.push(...page.instances);
    next = page.next;
  }
  const fixed = instances.filter(({ fixes }) => fixes.length > 0);
  expect(fixed.length).toBeGreaterThan(500);
  expect(new Set(fixed.map(({ constraint }) => constraint)).size).toBeGreaterThan(2);

  // The history gives today's graph, and the fixes then end the violations that they are for.
  writeFileSync(join(options.cwd, "fixes.rdfp"), patch);
  const replay = new Replay();
  for await (const _ of replay.steps({ base: [], entries: transactionsOf(history, join(options.cwd, "fixes.rdfp")) }));
  const today = replay.timeline.at(861);
  const missing: Triple[] = [];
  await readFacts(
    { name: head },
    { blankPrefix: "f1_" },
    (fact) => today.match(fact).length === 1 || missing.push(fact),
  );
  expect([missing, today.match(["?p", "?s", "?o"]).length]).toEqual([[], 300_703]);

  const { compiled } = await readProfile({ constraints: [constraints] });
  const host = nodeHost([], [fileOf("fixed", replay.timeline.at(replay.revisions))]);
  const left = await listViolations(compiled, new Run(host, compiled, { cache: false, version: "" }), {
    evidence: false,
  });
  const keys = new Set(
    left.map(({ constraint, facts }) => `${constraint.id} ${facts.map(({ fact }) => termsOf(fact))}`),
  );
  const stillThere = ({ constraint, facts }: (typeof instances)[number]) =>
    keys.has(`${constraint} ${facts.map(({ fact }) => fact)}`);
  expect(fixed.filter(stillThere)).toEqual([]);
  expect(instances.some(stillThere)).toBe(true);
});
