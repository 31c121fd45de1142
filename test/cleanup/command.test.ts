import { linkSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { readPatterns } from "../../src/cleanup/saved-patterns.ts";
import { Problem } from "../../src/logic/problem.ts";
import { factsOf, not, only, PREFIXES, written } from "../reasoner/turtle.ts";
import { folderWith, winnow } from "../support/command.ts";
import { startEndpoint } from "../support/endpoint.ts";
import { search } from "../support/random/agreement.ts";

const ONTOLOGY = `${PREFIXES} :Person owl:disjointWith :Place . :bornIn rdfs:range :Place .
  :Person rdfs:subClassOf ${only(":child", ":Person")} .`;
const DATA = ':ann a :Person ; :bornIn :bob ; rdfs:label "An\\n\\"n\\""@en . :bob a :Person .';
const SAVED = readFileSync(new URL("../fixtures/removal-patterns-1.json", import.meta.url), "utf8");

async function cleaning(files: Record<string, string | Uint8Array>, ...args: string[]) {
  const cwd = folderWith({ "o.ttl": ONTOLOGY, ...files });
  const outcome = await winnow(["clean", "--ontology", "o.ttl", "-o", "out.nt", "--removed", "gone.nt", ...args], {
    cwd,
  });
  const read = (name: string): string => readFileSync(join(cwd, name), "utf8");
  return { ...outcome, cwd, read, gone: () => factsOf(read("gone.nt")).map(written) };
}

test("kept plus removed is the input, and the log gives the justification", async () => {
  const { code, stdout, read } = await cleaning({ "d.ttl.gz": gzipSync(PREFIXES + DATA) }, "d.ttl.gz");
  expect(code).toBe(0);
  expect(stdout).toMatch(/1 +\?x :bornIn \?y +\?y a :Person\n\nKept 3 and removed 1\. The kept facts are consistent/);
  expect(factsOf(read("out.nt") + read("gone.nt")).toSorted()).toEqual(factsOf(DATA).toSorted());
  expect(read("gone.nt").replaceAll("http://example.org/", "").split("\n").sort()).toEqual([
    "",
    "# axiom :Person disjointWith :Place",
    "# axiom :bornIn range :Place",
    "# with  <bob> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <Person>",
    "<ann> <bornIn> <bob> .",
  ]);
});

describe("what goes", () => {
  test("is the fact in most conflicts, be it a type", async () => {
    const data = `${PREFIXES} :rome a :Person . :a :bornIn :rome . :b :bornIn :rome . :c a :Person ; :child :d . :d a :Place .`;
    expect((await cleaning({ "d.ttl": data }, "d.ttl")).gone()).toEqual(["Person(rome)", "child(c,d)"]);
  });

  test("is from the less trusted source, whatever the counts", async () => {
    const files = { "a.ttl": `${PREFIXES} :x a :Person .`, "b.ttl": `${PREFIXES} :a :bornIn :x . :b :bornIn :x .` };
    const { gone } = await cleaning(files, "a.ttl", "b.ttl", "--trust", "./a.ttl=0.9");
    expect(gone()).toEqual(["bornIn(a,x)", "bornIn(b,x)"]);
  });

  test("is from the less trusted graph, and graphs are kept in N-Quads", async () => {
    const data = `${PREFIXES} :g { :x a :Person } :h { :a :bornIn :x } :i { :a :bornIn :x }`;
    const args = ["--trust", "http://example.org/g=0.1", "-o", "out.nq.gz", "--removed", "gone.jsonl"];
    const { cwd, read } = await cleaning({ "d.trig": data }, "d.trig", ...args);
    const kept = gunzipSync(readFileSync(join(cwd, "out.nq.gz"))).toString();
    expect(kept.replaceAll("http://example.org/", "")).toBe("<a> <bornIn> <x> <h> .\n<a> <bornIn> <x> <i> .\n");
    expect(JSON.parse(read("gone.jsonl")).origins).toEqual([{ source: "d.trig", graph: "<http://example.org/g>" }]);
  });

  test("is from the less trusted endpoint, or graph of one", async () => {
    const endpoint = await startEndpoint(`${PREFIXES} :x a :Person . :g { :y a :Person }`);
    onTestFinished(() => endpoint.stop());
    const files = { "d.ttl": `${PREFIXES} :a :bornIn :x, :y .` };
    const trust = ["--trust", `${endpoint.url}=0.2`, "--trust", "http://example.org/g=1"];
    expect((await cleaning(files, "d.ttl", endpoint.url, ...trust)).gone().sort()).toEqual([
      "Person(x)",
      "bornIn(a,y)",
    ]);
  });

  test("is what a saved pattern removed, and the run adds to it", async () => {
    const args = ["d.ttl", "--patterns", "p.json", "--save-patterns", "p.json"];
    const { gone, read } = await cleaning({ "d.ttl": PREFIXES + DATA, "p.json": SAVED }, ...args);
    expect(gone()).toEqual(["Person(bob)"]);
    expect(readPatterns(read("p.json"), "p.json")).toEqual([{ ...readPatterns(SAVED, "p.json")[0], count: 8 }]);
  });
});

test("blank nodes keep the labels of a lone file, and those of two files stay apart", async () => {
  const lines = (...labels: string[]): string => labels.map((label) => `_:${label} <urn:p> "01" .\n`).join("");
  const files = { "a.nt": lines("genid-1_2", "é", "_e9_"), "b.nt": lines("genid-1_2") };
  expect((await cleaning(files, "a.nt")).read("out.nt")).toBe(lines("genid-1_2", "escaped-_e9_", "_e9_"));
  expect((await cleaning(files, "a.nt", "b.nt")).stdout).toContain("Kept 4 and removed 0");
});

test("no output may name an input, by whatever name", async () => {
  const cwd = folderWith({ "o.ttl": ONTOLOGY, "d.ttl": PREFIXES + DATA });
  symlinkSync("d.ttl", join(cwd, "soft.nt"));
  linkSync(join(cwd, "d.ttl"), join(cwd, "hard.nt"));
  for (const args of [["./d.ttl"], ["soft.nt"], ["hard.nt"], ["out.nt", "--removed", "o.ttl"]]) {
    const { code, stderr } = await winnow(["clean", "d.ttl", "--ontology", "o.ttl", "-o", ...args], { cwd });
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining("which is never changed") });
  }
  expect(readFileSync(join(cwd, "d.ttl"), "utf8")).toBe(PREFIXES + DATA);
  expect(readdirSync(cwd)).toHaveLength(4);
});

test.each([
  [{ "o.ttl": `${ONTOLOGY} :x a :A, ${not(":A")} .` }, [], /inconsistent by itself.*:x a not :A/],
  [{ "d.ttl": `${PREFIXES} :a :b` }, [], /d\.ttl/],
  [{}, ["--trust", "urn:typo=1"], /no fact is in such a graph/],
  [{}, ["--trust", "d.ttl=2"], /a number from 0 to 1/],
  [{}, ["--removed", "out.nt"], /the same file as -o/],
  [{}, ["--removed", "gone.rdf"], /RDF\/XML and JSON-LD are not written/],
  [{}, ["--save-patterns", "none/p.json"], /folder is missing/],
  [{ "p.json": '{"format": 2, "patterns": []}' }, ["--patterns", "p.json"], /p\.json.*must be 1/],
])("bad input is refused and nothing is written: %#", async (files, args, message) => {
  const { code, stderr, read } = await cleaning(
    { "d.ttl": PREFIXES + DATA, "out.nt": "old", ...files },
    "d.ttl",
    ...args,
  );
  expect({ code, stderr, output: read("out.nt") }).toEqual({
    code: 2,
    stderr: expect.stringMatching(message),
    output: "old",
  });
});

test("when the steps run out, it does not claim consistency", async () => {
  const chain = Array.from({ length: 200 }, (_, at) => `:n${at} :child :n${at + 1} .`).join("");
  const data = `${PREFIXES} :n0 a :Person . ${chain} :n200 a :Place .`;
  const { code, stdout } = await cleaning({ "d.ttl": data }, "d.ttl", "--max-steps", "500", "--json");
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 2, consistent: null, complete: false });
});

test("nor does it where an unused axiom bears on the data", async () => {
  const files = { "o.ttl": `${PREFIXES} :r a owl:IrreflexiveProperty .`, "d.ttl": `${PREFIXES} :a :r :a .` };
  const { stdout } = await cleaning(files, "d.ttl", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ consistent: null, unusedAxioms: [{ axiom: ":r Irreflexive" }] });
});

test("a damaged file of patterns is read or refused clearly", () => {
  fc.assert(
    fc.property(fc.nat(SAVED.length), fc.nat(20), fc.oneof(fc.string(), fc.json()), (at, length, text) => {
      try {
        const patterns = readPatterns(SAVED.slice(0, at) + text + SAVED.slice(at + length), "p.json");
        for (const { remove } of patterns) expect(remove).toHaveLength(3);
      } catch (error) {
        expect(error).toBeInstanceOf(Problem);
      }
    }),
    search(500),
  );
});
