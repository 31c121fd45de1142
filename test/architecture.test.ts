import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { modulesIn } from "./support/modules.ts";

const source = modulesIn("src");
const everything = [...source, ...["test", "bench", "scripts"].flatMap(modulesIn)];
const folderOf = (path: string) => path.split("/")[1];

/** The folders in the first column of the architecture page's table, from the top. */
const layers = [...readFileSync("docs/architecture.md", "utf8").matchAll(/^\| `(\w+)\/` +\|/gm)].map(
  ([, name]) => name,
);

test("the folders are those of the architecture page", () => {
  expect(readdirSync("src").sort()).toEqual([...layers].sort());
});

test("imports point down that page's list", () => {
  const upward = source.flatMap(({ path, imports }) =>
    imports
      .filter(({ from }) => from.startsWith("src/") && layers.indexOf(folderOf(from)) < layers.indexOf(folderOf(path)))
      .map(({ from }) => `${path} imports ${from}`),
  );
  expect(upward).toEqual([]);
});

test.for([
  ["Node's APIs", /from "node:/, ["cli", "local"]],
  ["Cloudflare's APIs", /\bKVNamespace\b|from "cloudflare:/, ["worker", "store"]],
  ["sparqljs", /from "sparqljs"/, ["sparql"]],
] as const)("%s is used in its own folders only", ([, sign, folders]) => {
  const users = new Set(source.filter(({ text }) => sign.test(text)).map(({ path }) => folderOf(path)));
  expect([...users].sort()).toEqual([...folders].sort());
});

test("no module needs itself in order to load", () => {
  const needs = new Map(source.map(({ path, imports }) => [path, imports.filter(({ typeOnly }) => !typeOnly)]));
  const [done, cycles] = [new Set<string>(), [] as string[]];
  const visit = (path: string, above: string[]): void => {
    if (above.includes(path)) cycles.push([...above.slice(above.indexOf(path)), path].join(" → "));
    else if (!done.has(path)) for (const { from } of needs.get(path) ?? []) visit(from, [...above, path]);
    done.add(path);
  };
  for (const { path } of source) visit(path, []);
  expect(cycles).toEqual([]);
});

test("every export is imported, and none is there for the tests alone", () => {
  const conditions: string[] = Object.values(JSON.parse(readFileSync("package.json", "utf8")).imports["#oxigraph"]);
  const isImported = (path: string, name: string, by: typeof source) =>
    by.some(({ imports }) =>
      imports.some(
        ({ from, names }) =>
          (from === path || (from === "#oxigraph" && conditions.includes(`./${path}`))) &&
          (names?.includes(name) ?? true),
      ),
    );
  const dead = source
    .filter(({ path }) => path !== "src/library/index.ts")
    .flatMap(({ path, text, exports }) =>
      exports
        .filter((name) => {
          const usedAtHome = text.split(new RegExp(`\\b${name}\\b`)).length > 2;
          return !isImported(path, name, usedAtHome ? everything : source);
        })
        .map((name) => `${name} of ${path}`),
    );
  expect(dead).toEqual([]);
});
