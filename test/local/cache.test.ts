import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { sortSources } from "../../src/local/files/inputs.ts";
import { Database } from "../../src/local/store/database.ts";
import { openStore } from "../../src/local/store/store.ts";
import { toArray } from "../../src/logic/streams.ts";
import { eachFile, type File } from "../../src/query/federation/files.ts";
import { folderWith } from "../support/command.ts";

afterEach(() => vi.unstubAllEnvs());

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)} .\n`).join("");
const numbers = (from: number, count: number) =>
  lines(count, (index) => `<a:s${from + index}> <a:p> "${from + index}.50"`);

/** Files of over a kilobyte are cached here. */
function scene(files: Record<string, string>) {
  const [folder, cache] = [folderWith(files), folderWith()];
  vi.stubEnv("WINNOW_CACHE", cache);
  vi.stubEnv("WINNOW_CACHE_FROM_MB", "0.001");
  const entries = () =>
    readdirSync(cache)
      .filter((name) => name.endsWith(".duckdb"))
      .map((name) => join(cache, name));
  async function open(...names: string[]) {
    const parsed = new Set<string>();
    const progress = (doing: string) => void (doing.startsWith("Reading") && parsed.add(doing.replace(/.*\//, "")));
    const { inputs } = await sortSources(names.map((name) => join(folder, name)));
    const store = await openStore(inputs, { progress });
    try {
      const [all, parts] = [await factsOf(store.files[0]), await Promise.all(eachFile(store.files).map(factsOf))];
      return { parsed: [...parsed], all, parts, warnings: store.warnings, prefixes: store.prefixes };
    } finally {
      store.close();
    }
  }
  return { folder, cache, entries, open };
}

const factsOf = async (file: File) =>
  (
    await toArray(
      file.match({ triples: [["?p", "?s", "?o"]], graph: undefined, keys: [{}], variables: ["?s", "?p", "?o"] }),
    )
  )
    .map((row) => Object.values(row).join(" "))
    .sort();

test("an unchanged file is not parsed again, and a changed one is, even with its old size and time", async () => {
  const { folder, cache, open } = scene({ "a.ttl": `@prefix x: <a:> . ${numbers(100, 100)}` });
  const first = await open("a.ttl");
  expect(first).toMatchObject({ parsed: ["a.ttl"], prefixes: { x: "a:" }, warnings: [] });
  expect(first.all).toHaveLength(100);
  expect(await open("a.ttl")).toEqual({ ...first, parsed: [] });

  const path = join(folder, "a.ttl");
  const { atime, mtime } = statSync(path);
  writeFileSync(path, readFileSync(path, "utf8").replace("100.50", "999.50"));
  utimesSync(path, atime, mtime);
  expect((await open("a.ttl")).all[0]).toBe('<a:s100> <a:p> "999.50"');
  expect(readdirSync(cache).filter((name) => name.startsWith("work"))).toEqual([]);
});

test("cached files join each other and small ones, with each fact once and blank nodes apart", async () => {
  const blank = "_:b <a:p> <a:s1> .\n";
  const { open } = scene({
    "a.nt": numbers(0, 100) + blank,
    "b.nq": `${numbers(50, 150)}${blank}<a:s1> <a:p> "1.50" <a:g> .`,
    "c.nt": numbers(199, 2),
  });
  const first = await open("a.nt", "b.nq", "c.nt");
  expect(first.parts.map(({ length }) => length)).toEqual([101, 152, 2]);
  expect(first.all).toEqual([...new Set(first.parts.flat())].sort());
  expect(first.all).toHaveLength(203);
  expect(await open("a.nt", "b.nq", "c.nt")).toEqual({ ...first, parsed: ["c.nt"] });
  expect((await open("b.nq", "a.nt", "c.nt")).all).toHaveLength(203);
});

test("a file without blank nodes keeps its entry wherever it stands among the inputs", async () => {
  const { open } = scene({ "a.nt": numbers(0, 100), "b.nt": numbers(100, 1) });
  await open("a.nt");
  expect((await open("b.nt", "a.nt")).parsed).toEqual(["b.nt"]);
});

test("a term that comes again long after is still one term", async () => {
  const long = (index: number) => `<a:s${index}> <a:q> "${String(index).padEnd(1_000_000, "x")}"`;
  const { open } = scene({ "a.nt": numbers(0, 3) + lines(6, long) + numbers(0, 4) });
  expect((await open("a.nt")).all).toHaveLength(10);
});

test("the cache keeps to its limit, and the longest unused entry goes first", async () => {
  const { entries, open } = scene({ "a.nt": numbers(0, 100), "b.nt": numbers(0, 100), "c.nt": numbers(0, 100) });
  await open("a.nt");
  vi.stubEnv("WINNOW_CACHE_MB", String((2.5 * statSync(entries()[0]).size) / 1e6));
  const parsed = [];
  for (const name of ["b.nt", "a.nt", "c.nt", "a.nt", "b.nt"]) parsed.push(...(await open(name)).parsed);
  expect(parsed).toEqual(["b.nt", "c.nt", "b.nt"]);
  expect(entries()).toHaveLength(2);
  vi.stubEnv("WINNOW_CACHE_MB", "0.01");
  expect((await open("c.nt")).all).toHaveLength(100);
  expect(entries()).toHaveLength(2);
});

test("a damaged entry never gives an answer, and is made anew", async () => {
  const { entries, open } = scene({ "a.nt": numbers(0, 3000) });
  const { all } = await open("a.nt");
  const { size } = statSync(entries()[0]);
  const flip = (at: number) => (path: string) => writeFileSync(path, readFileSync(path).fill(0x55, at, at + 64));
  const outcomes = new Set<string>();
  for (const damage of [
    (path: string) => truncateSync(path, 20_000),
    flip(0),
    flip(13_000),
    flip(275_000),
    flip(size - 262_000),
  ]) {
    damage(entries()[0]);
    const opened = await open("a.nt").catch((error: Error) => {
      expect(error.message).toMatch(/was damaged, and is now removed\. Run the command again/);
      return open("a.nt");
    });
    expect(opened.all).toEqual(all);
    outcomes.add(opened.parsed.join());
  }
  expect(outcomes).toContain("a.nt");
});

test("a kill while loading leaves no entry, and the next run clears what is left", async () => {
  const { folder, cache, entries, open } = scene({ "a.nt": numbers(0, 300_000), "b.nt": numbers(0, 100) });
  const child = spawn(process.execPath, ["dist/cli/main.js", "query", join(folder, "a.nt"), "--query", "ASK {}"]);
  const hasDraft = () => expect(readdirSync(cache, { recursive: true }).join()).toContain("file0.duckdb");
  await vi.waitFor(hasDraft, { timeout: 60_000, interval: 10 });
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(entries()).toEqual([]);
  expect((await open("b.nt")).all).toHaveLength(100);
  expect(readdirSync(cache)).toHaveLength(1);
});

test("a syntax error leaves no entry, and a folder that cannot be made only costs the cache", async () => {
  const { folder, cache, open } = scene({ "a.nt": numbers(0, 100), "bad.nt": `${numbers(0, 100)}<a:s> <a:p> .` });
  await expect(open("bad.nt")).rejects.toThrow(/bad\.nt:101:/);
  expect(readdirSync(cache)).toEqual([]);
  vi.stubEnv("WINNOW_CACHE", join(folder, "a.nt", "cache"));
  const { all, warnings } = await open("a.nt");
  expect(all).toHaveLength(100);
  expect(warnings.join()).toMatch(/Cannot write to .*Set WINNOW_CACHE/);
});

test("a disk that takes no more ends the command with the cause, and leaves nothing", async () => {
  const { folder, cache } = scene({ "a.nt": numbers(0, 100_000) });
  const command = `trap '' XFSZ; ulimit -f 600; exec "$0" dist/cli/main.js query "$1" --query 'ASK {}'`;
  const child = spawn("sh", ["-c", command, process.execPath, join(folder, "a.nt")]);
  const [stderr, [code]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  expect([code, stderr.join("")]).toEqual([
    2,
    expect.stringMatching(/error: The store of files failed: .*Make room in/),
  ]);
  expect(readdirSync(cache)).toEqual([]);
});

test("a query that fails after its first rows does not just end", async () => {
  const database = await Database.open(folderWith(), 1, (message) => message);
  let rows = 0;
  const read = async () => {
    for await (const chunk of database.chunks("SELECT if(range < 3000000, range, error('late')) FROM range(4000000)"))
      rows += chunk.rowCount;
  };
  await expect(read().finally(() => database.close())).rejects.toThrow();
  expect(rows).toBeGreaterThan(0);
});
