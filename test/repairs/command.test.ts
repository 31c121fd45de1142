import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { SaxesParser } from "@rubensworks/saxes";
import fc from "fast-check";
import { expect, test } from "vitest";
import { repairMapSchema } from "../../src/repairs/map/document.ts";
import { SEMANTICS } from "../../src/repairs/semantics/entails.ts";
import { folderWith, winnow } from "../support/command.ts";
import { search } from "../support/random/agreement.ts";
import { bruteForce, closureOf, knowledgeBases, toDlgp } from "../support/random/knowledge-bases.ts";
import { expectMap } from "../support/repair-maps.ts";

const BABIES = readFileSync("test/fixtures/babies.dlgp", "utf8");

async function mapped(files: Record<string, string | Uint8Array>, ...args: string[]) {
  const { code, stdout, stderr } = await winnow(["repairs", ...args, "--json"], { cwd: folderWith(files) });
  expect(code, stderr).toBe(0);
  return repairMapSchema.parse(JSON.parse(stdout));
}

test.each([[[]], [["--clusters", "3", "--query", "? :- baby(X), get_ill(X).", "--semantics", "AR"]]])(
  "the paper's example gives its repairs, Table 1, its clusters and their answers (%j)",
  async (args) => {
    const map = await mapped({ "kb.dlgp": BABIES }, "kb.dlgp", ...args);
    expect(map.count).toBe(6);
    expect(map.repairs).toEqual([
      ["baby(m)", "stay(m, home)", "baby(j)", "go_to(j, day_care)"],
      ["baby(m)", "go_to(m, day_care)", "baby(j)", "stay(j, home)"],
      ["baby(m)", "go_to(m, nanny)", "baby(j)", "stay(j, home)"],
      ["baby(m)", "go_to(m, day_care)", "baby(j)", "go_to(j, day_care)", "siblings(m, j)"],
      ["baby(m)", "go_to(m, nanny)", "baby(j)", "go_to(j, day_care)", "siblings(m, j)"],
      ["baby(m)", "stay(m, home)", "baby(j)", "stay(j, home)", "siblings(m, j)"],
    ]);
    expect(map.distances).toEqual([
      [0, 4, 6, 11, 11, 11],
      [4, 0, 2, 11, 13, 11],
      [6, 2, 0, 13, 11, 11],
      [11, 11, 13, 0, 2, 12],
      [11, 13, 11, 2, 0, 12],
      [11, 11, 11, 12, 12, 0],
    ]);
    expect(map.clusters).toEqual([[0, 1, 2], [3, 4], [5]]);
    expect(map.descriptions[0].sentence).toBe("Drops siblings(m, j).");
    expect(map.answers).toEqual([true, true, false]);
  },
);

test("random knowledge bases agree with brute force under every semantics", async () => {
  const cases = knowledgeBases({ egds: false }).filter(({ facts, rules }) => {
    try {
      closureOf(
        facts,
        rules.filter(({ head }) => head.length > 0),
      );
      return !closureOf(facts, rules);
    } catch {
      return false;
    }
  });
  const property = fc.asyncProperty(cases, async (knowledge) => {
    const expected = bruteForce(knowledge);
    for (const semantics of SEMANTICS) {
      expectMap(
        await mapped({ kb: toDlgp(knowledge) }, "kb", "--semantics", semantics, "--pick", "0"),
        knowledge,
        expected,
      );
    }
  });
  await fc.assert(property, search(2));
});

test("a gzipped UTF-16 file with CRLF, a query in a file, and other weights are taken", async () => {
  const files = {
    "kb.dlgp.gz": gzipSync(Buffer.from(`\uFEFF${BABIES.replaceAll("\n", "\r\n")}`, "utf16le")),
    q: "?(X) :- get_ill(X).",
  };
  const map = await mapped(
    files,
    "kb.dlgp.gz",
    "--query",
    "q",
    "--pick",
    "1,2",
    "--unmatched-cost",
    "7",
    "--constant-weight",
    "2",
  );
  expect(map.queries).toMatchObject([{ all: [], picked: [["m"]] }]);
  expect(map.distances[0]).toEqual([0, 8, 12, 17, 17, 17]);
});

test("the terminal and the picture show the clusters, and data stays text in both", async () => {
  const cwd = folderWith({
    "kb.dlgp": 'p(a, "</text><script>&\\u001B[31m\\u202E"). p(a, b). A = B :- p(X, A), p(X, B). ?(Y) :- p(a, Y).',
  });
  const { stdout } = await winnow(["repairs", "kb.dlgp", "--svg", "map.svg"], { cwd });
  expect(stdout).toMatch(
    /Y +ALL REPAIRS +CLUSTER 1 +CLUSTER 2\n.*\n {2}b +- +- +yes\n\n1 conflict among 2 facts, in 1 component: 2 repairs/,
  );
  expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202E]/u);
  const [tags, texts] = [new Set<string>(), [] as string[]];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name }) => tags.add(name));
  parser.on("text", (text) => texts.push(text));
  parser.write(readFileSync(join(cwd, "map.svg"), "utf8")).close();
  expect([...tags].sort()).toEqual(["circle", "g", "rect", "svg", "text", "title"]);
  expect(texts).toEqual(expect.arrayContaining(["Repair 1, cluster 2", "ar: b", expect.stringContaining("<script>&")]));
});

test.each([
  [["endless.dlgp"], /^error: endless.dlgp:1:7: the chase may not end: the rule "up"/],
  [["kb.dlgp", "--clusters", "0"], /whole number from 1 to 50/],
  [["kb.dlgp", "--svg", "no/map.svg"], /Cannot write no\/map.svg/],
])("%j is an error", async (args, message) => {
  const cwd = folderWith({ "kb.dlgp": BABIES, "endless.dlgp": "p(a). [up] r(X, Y), p(Y) :- p(X)." });
  expect(await winnow(["repairs", ...args], { cwd })).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
