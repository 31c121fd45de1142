import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith, winnow } from "../support/command.ts";
import { type Case, correctionsOf, rowOf, times } from "../support/corrections.ts";
import { EX } from "../support/random/worlds.ts";

const fileOf = (cases: readonly Case[]) =>
  `${correctionsOf(cases)
    .map((each) => rowOf(each))
    .join("\n")}\n`;

/** Six constraints, whose fix depends on the context. */
const mixed = (count: number, start = 0) =>
  times(count, (index): Case => {
    const i = start + index;
    const [fact, isPerson] = [`:s${i} :p${i % 6} "é${i}"`, i % 7 < 4];
    return [
      `c${i % 6}`,
      fact,
      isPerson ? `A :s${i} a :Person` : `D ${fact}`,
      `:s${i} :${isPerson ? "born" : "built"} :x${i}`,
    ];
  });

function inFolder(files: Parameters<typeof folderWith>[0]) {
  const cwd = folderWith(files);
  const run = (line: string) => winnow(line.split(" "), { cwd });
  async function succeed(line: string) {
    const { code, stdout, stderr } = await run(line);
    expect(code, stderr).toBe(0);
    return stdout;
  }
  return { cwd, run, succeed, read: (name: string) => readFileSync(join(cwd, name), "utf8") };
}

test("predict gives a line for each row, whether or not it has its edit", async () => {
  const rows = fileOf([...mixed(7, 700), ["unknown", ":a :b :c", "D :a :b :c"]]);
  const { succeed } = inFolder({
    train: fileOf(mixed(200)),
    dev: fileOf(mixed(60, 200)),
    rows,
    bare: rows.replace(/->\t.*?tion>/g, "->"),
  });
  const summary = JSON.parse(await succeed("mine --corrections train --validation dev -o rules --json"));
  expect(summary).toMatchObject({ method: "smoothed", corrections: 200, validation: 60, constraints: 6 });
  const output = await succeed("predict --rules rules rows");
  const fixes = output
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(fixes).toHaveLength(8);
  const confidence = expect.closeTo(0.95, 1);
  const type = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
  expect(fixes[0]).toEqual({ add: [`<${EX}s700>`, type, `<${EX}Person>`], delete: null, confidence });
  expect(fixes[4]).toEqual({ add: null, delete: [`<${EX}s704>`, `<${EX}p2>`, '"é704"'], confidence });
  expect(fixes[7]).toBeNull();
  expect(await succeed("predict --rules rules bare")).toBe(output);
  expect(JSON.parse(await succeed("predict --rules rules bare --json"))).toEqual(fixes);
});

test("encodings, threads and shards all give the same rules", async () => {
  const text = fileOf(mixed(2100));
  const { succeed, run, read } = inFolder({
    plain: text,
    windows: Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}\r\n`, "utf16le"),
    packed: gzipSync(`\uFEFF${text.trimEnd()}`),
  });
  const mine = (options: string) => succeed(`mine --sample 300 ${options}`);
  await mine("--corrections plain --jobs 1 -o whole");
  await mine("--corrections plain --jobs 2 -o threads");
  await mine("--corrections windows --jobs 1 --shard 1/2 -o first");
  await mine("--corrections packed --jobs 1 --shard 2/2 -o second");
  await succeed("mine --merge second first -o merged");
  expect(read("threads")).toBe(read("whole"));
  expect(read("merged")).toBe(read("whole"));
  for (const shard of ["first", "second"]) expect(read(shard)).toContain('"group":"constraint');

  expect((await run("predict --rules first plain")).stderr).toContain("only shard 1/2");

  await mine("--corrections plain --method corhist --shard 2/2 -o other");
  for (const [files, message] of [
    ["first", "Shard 2/2 is missing"],
    ["first first", "both shard 1/2"],
    ["first other", "other inputs"],
    ["first whole", "whole is not a shard"],
  ]) {
    expect(await run(`mine --merge ${files} -o bad`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  }
});

test("a bad row is named by file and line, and the old rules stay", async () => {
  const lines = fileOf(mixed(2100)).split("\n");
  const spoilt = (spoil: (line: string) => string) => lines.with(1500, spoil(lines[1500])).join("\n");
  const files = {
    rules: "old",
    term: spoilt((line) => line.replace("\t<http", "\thttp")),
    json: spoilt((line) => line.slice(0, -9)),
    empty: "",
  };
  const { cwd, run, read } = inFolder(files);
  for (const [options, message] of [
    ["--corrections term", "term:1501: field 3 is not"],
    ["--corrections json --jobs 2", "json:1501: field 14 is not valid JSON"],
    ["--corrections empty", "There are no rows in empty"],
    ["--corrections term rules", "-o names the input rules"],
    ["--history empty", "Give --constraints"],
    ["--corrections term --shard 0/2", "i from 1 to n"],
  ]) {
    expect(await run(`mine ${options} -o rules`)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  }
  expect(read("rules")).toBe("old");
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(files).sort());
});

test("evaluate scores rules beside the baselines, on rows that they were not mined from", async () => {
  const unique = times(70, (i): Case => ["unique", `:s${i} :p :o${i}`, `D :s${i} :p :o${i}, A :s${i} :p :v${i}`]);
  const { succeed } = inFolder({
    "mixed.train": fileOf(mixed(210)),
    "mixed.test": fileOf(mixed(70, 210)),
    unique: fileOf(unique),
  });
  const folded = JSON.parse(await succeed("evaluate mixed.train unique --json"));
  expect(folded.parts.mixed.rules).toMatchObject({ rows: 210, right: 210 });
  expect(folded.parts.unique.rules).toMatchObject({ rows: 70, right: 0 });
  expect(folded.delete).toMatchObject({ rows: 280, predicted: 280, right: 90 });
  expect(folded.add).toMatchObject({ predicted: 210, right: 120 });
  expect(folded.rules.micro.recall).toBe(0.75);
  expect(folded.rules.macro.recall).toBeCloseTo(6 / 7);

  await succeed("mine --corrections mixed.train -o rules");
  expect(await succeed("evaluate --rules rules mixed.test")).toMatch(/all +70 +rules +1\.00 /);
});

test("a history is mined, and scored on its last revisions", async () => {
  const { succeed, read } = inFolder({});
  const options = `--history ${resolve("examples/books.rdfp")} --constraints ${resolve("examples/books.dlgp")}`;
  await succeed(`mine ${options} -o rules`);
  expect(read("rules")).toContain("replace it with ?s ex:format ex:paperback");
  const { protocol, rules } = JSON.parse(await succeed(`evaluate ${options} --json`));
  expect(protocol).toBe("The corrections of the last 2 of 10 revisions, under rules mined from the 7 before");
  expect(rules).toMatchObject({ rows: 2, right: 2 });
});
