import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readPastCorrections } from "../../src/local/files/history.ts";
import { compileProfile } from "../../src/query/profile/profile.ts";
import { folderWith } from "../support/command.ts";
import { correctionsIn, expand, PAPER, PAPER_FACTS, patchOf, showCorrection, showFact } from "../support/histories.ts";
import { PREFIXES } from "../support/shacl/shapes.ts";

const START = PAPER_FACTS.map((fact) => `A ${fact}`).join(", ");
const [WRONG, RIGHT] = [":Zeus :hasGender :masculine", ":Zeus :hasGender :male"];
const MOTHER = ":Spinoza :hasMother :Marques";

const shown = async (patch: string, profile: object = PAPER) =>
  (await correctionsIn(patch, profile)).corrections.map(showCorrection);
const after = (...transactions: string[]) => shown(patchOf(START, ...transactions));

describe("the paper's examples", () => {
  test.each([
    [`D ${WRONG}`, [`g0 [${WRONG}]`]],
    [`D ${WRONG}, A ${RIGHT}`, [`g0 [${WRONG}]`]],
    [`D ${MOTHER}`, ["g2", "g3", "g4"].map((id) => `${id} [${MOTHER}]`)],
    ["A :Marques a :Human", [`g2 [${MOTHER}]`]],
    ["A :Marques :hasGender :female", [`g3 [${MOTHER}]`]],
    ["A :Marques :hasChild :Spinoza", [`g4 [${MOTHER}]`]],
  ])("Example 5: %s", async (edit, violations) => {
    expect(await after(edit)).toEqual(violations.map((violation) => `1 ${violation} ${edit}`));
  });

  test("Table 2", async () => {
    const others = Array.from({ length: 98 }, (_, index) => `A :Zeus :hasEpithet "${index}"`);
    const patch = patchOf("A :Zeus a :Deity", `A ${WRONG}`, ...others, `D ${WRONG}, A ${RIGHT}`);
    expect(await shown(patch)).toEqual([`100 g0 [${WRONG}] D ${WRONG}, A ${RIGHT}`]);
  });
});

describe("replacements", () => {
  const replaced = `g0 [${WRONG}] D ${WRONG}, A ${RIGHT}`;
  const deleted = `g0 [${WRONG}] D ${WRONG}`;

  test("reach to the revision before and the one after, and no further", async () => {
    expect(await after(`D ${WRONG}`, `A ${RIGHT}`)).toEqual([`1 ${replaced}`]);
    expect(await after(`A ${RIGHT}`, `D ${WRONG}`)).toEqual([`1 ${replaced}`]);
    expect(await after(`D ${WRONG}`, "", `A ${RIGHT}`)).toEqual([`1 ${deleted}`]);
  });

  test("need two components in common, and the closest spelling wins", async () => {
    expect(await after(`D ${WRONG}, A :Zeus :hasSister :Hera`)).toEqual([`1 ${deleted}`]);
    const moved = "A :Zeus :grammar :masculine";
    expect(await after(`D ${WRONG}, ${moved}`)).toEqual([`1 ${deleted}, ${moved}`]);
    expect(await after(`D ${WRONG}, A :Zeus :hasGender :nonbinary, A ${RIGHT}`)).toEqual([`1 ${replaced}`]);
  });

  test("change the subject only within a revision", async () => {
    const other = "A :Jove :hasGender :masculine";
    expect(await after(`D ${WRONG}, ${other}`)).toEqual([`1 ${deleted}, ${other}`]);
    expect(await after(`D ${WRONG}`, other)).toEqual([`1 ${deleted}`]);
  });

  test("do not join the edits of two authors", async () => {
    const by = (second: string) =>
      shown(
        `${patchOf(START)}H author "ann" .\n${patchOf(`D ${WRONG}`)}H author "${second}" .\n${patchOf(`A ${RIGHT}`)}`,
      );
    expect(await by("ann")).toEqual([`1 ${replaced}`]);
    expect(await by("bob")).toEqual([`1 ${deleted}`]);
  });

  test("do not include the edit that caused the violation", async () => {
    const profile = { constraints: "[one] A = B :- :email(X, A), :email(X, B)." };
    const { corrections } = await correctionsIn(
      patchOf("A :x :email :old", "A :x :email :new", "D :x :email :old"),
      profile,
    );
    expect(corrections.map(({ edit }) => edit.add)).toEqual([undefined, undefined]);
  });

  test("are not looked for among more than 32 rivals", async () => {
    const among = (count: number) =>
      after([`D ${WRONG}`, ...Array.from({ length: count }, (_, n) => `A :Zeus :hasGender :g${n}`)].join(", "));
    expect((await among(32))[0]).toContain(", A ");
    expect(await among(33)).toEqual([`1 ${deleted}`]);
  });
});

test("a correction that was undone is left out", async () => {
  const undone = await correctionsIn(patchOf(START, `D ${WRONG}`, "", `A ${WRONG}`), PAPER);
  expect(undone).toMatchObject({ corrections: [], reversed: 1 });
  expect(await after("A :Marques a :Human", "", "D :Marques a :Human")).toEqual([]);
});

test("the context is the graph as it was", async () => {
  const patch = patchOf(START, "D :Zeus a :Deity", `D ${WRONG}, A :Zeus :rules :Olympus`, "A :Zeus a :Human");
  const { corrections } = await correctionsIn(patch, PAPER);
  expect(corrections[0]?.violation.about(expand(":Zeus")).map(showFact)).toEqual([WRONG, ":Zeus :hasMother :Rhea"]);
});

test("a fact stands while any named graph holds it", async () => {
  const patch = patchOf(`A ${WRONG} :g, A ${WRONG} :h`, `D ${WRONG} :g`, `D ${WRONG}`, `D ${WRONG} :h`);
  expect(await shown(patch)).toEqual([`3 g0 [${WRONG}] D ${WRONG}`]);
});

test("a type that SHACL asks for is known to be missing, and a subclass solves it from afar", async () => {
  const constraints = `${PREFIXES} :S sh:targetSubjectsOf :mother ; sh:class :Person .`;
  const subclass = "A :Human <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Person";
  const { corrections } = await correctionsIn(patchOf("A :x :mother :y, A :x a :Human", subclass), { constraints });
  expect(corrections.map(showCorrection)).toEqual([`1 :S/class [:x :mother :y] ${subclass}`]);
  expect(corrections[0]?.violation.missing?.map(showFact)).toEqual([":x a :Person"]);
});

describe("files", () => {
  const profile = compileProfile({ sources: [], ...PAPER });
  const triples = (...facts: string[]) => facts.map((fact) => `${expand(fact)} .\n`).join("");
  const read = async (history: string, base?: string) => {
    const { corrections, warnings } = await readPastCorrections({ history, base }, profile);
    return [...corrections.map(showCorrection), ...warnings];
  };
  const expected = `g0 [${WRONG}] D ${WRONG}, A ${RIGHT}`;
  const patch = patchOf(`A ${WRONG}, A :Zeus :name "Ζεύς"`, `D ${WRONG}, A ${RIGHT}`);

  test.each([
    ["gzip", gzipSync(patch)],
    ["a BOM and CRLF", `\uFEFF${patch.replaceAll("\n", "\r\n")}`],
    ["CR", patch.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\uFEFF${patch}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\uFEFF${patch}`, "utf16le").swap16()],
  ])("a patch with %s", async (_, content) => {
    expect(await read(join(folderWith({ h: content }), "h"))).toEqual([`1 ${expected}`]);
  });

  test("a fault far into a patch has its line", async () => {
    const start = "# padding\n".repeat(60_000);
    const folder = folderWith({ row: `${start}A <a:b> .\n`, byte: Buffer.from(`${start}# é\n`, "latin1") });
    await expect(read(join(folder, "row"))).rejects.toThrow(/row:60001: A takes a subject/);
    await expect(read(join(folder, "byte"))).rejects.toThrow(/byte:60001:3: byte 0xE9/);
    await expect(read(join(folder, "none"))).rejects.toThrow(/Cannot read .*none: no such file/);
  });

  test("a base graph, whose absence is noticed", async () => {
    const fact = "_:b :hasGender :masculine";
    const folder = folderWith({ "base.nt": triples(WRONG, fact), h: patchOf(`D ${WRONG} :g`, `D ${fact}`) });
    expect(await read(join(folder, "h"), join(folder, "base.nt"))).toHaveLength(2);
    expect(await read(join(folder, "h"))).toEqual([expect.stringMatching(/2 deletions .* not there.*--base/)]);
  });

  test("a folder of patches goes by number", async () => {
    const folder = folderWith({ "9.rdfp": patchOf(`A ${WRONG}`), "10.rdfp": patchOf(`D ${WRONG}, A ${RIGHT}`) });
    expect(await read(folder)).toEqual([`1 ${expected}`]);
  });

  test("snapshots go by date, and their blank nodes are not taken for edits", async () => {
    const blank = "_:b :hasGender :other";
    const folder = folderWith({
      "b-2024-12-31.ttl": triples(WRONG, blank),
      "a-20250101.nt.gz": gzipSync(triples(RIGHT, blank)),
      "README.md": "Dumps",
    });
    expect(await read(folder)).toEqual([`0 ${expected}`, expect.stringContaining("blank nodes are left out")]);
    writeFileSync(join(folder, "latest.nt"), "");
    await expect(read(folder)).rejects.toThrow("latest.nt has no date in its name");
    mkdirSync(join(folder, "empty"));
    await expect(read(join(folder, "empty"))).rejects.toThrow("holds no change");
  });

  test("what took several edits is named", async () => {
    const history = join(folderWith({ h: patchOf("A :x a :P", "A :x :in :d, A :d a :D") }), "h");
    const constraints = "@prefix : <http://example.org/> [placed] :in(X, Y), :D(Y) :- :P(X).";
    const { warnings } = await readPastCorrections({ history }, compileProfile({ sources: [], constraints }));
    expect(warnings).toEqual([`${history}: violations that took several edits to solve are left out: 1 of placed.`]);
  });
});
