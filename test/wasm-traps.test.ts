import { expect, onTestFinished, test } from "vitest";
import { createStore } from "../src/local/oxigraph.ts";
import { answersAfterTraps, COUNT, DEEP, SORT, TIMES } from "./fixtures/trap.ts";
import { folderWith, serving } from "./support/command.ts";
import { startFixtureWorker } from "./support/fixture-worker.ts";
import { caller, csvRows } from "./support/http.ts";

const SOUND = Array(3).fill("true n\r\n200\r\n");

test("in workerd, the store after a trap is sound", async () => {
  const worker = await startFixtureWorker("test/fixtures/trap-worker.ts");
  onTestFinished(worker.stop);
  expect((await caller(worker.url)("GET", "/")).json).toEqual(SOUND);
});

test("in Node, the store after a trap is sound", () => {
  expect(answersAfterTraps(createStore)).toEqual(SOUND);
});

test("a served file outlives a query that is too deep, and the gateway sorts times with and without a zone", async () => {
  const { url, output } = await serving(["serve", "times.nt"], { cwd: folderWith({ "times.nt": TIMES }) });
  const file = /http:\S+(?= \(times)/.exec(output.stdout)?.[0] as string;
  expect((await caller(file)("POST", "", DEEP, { "Content-Type": "application/sparql-query" })).status).toBe(400);
  expect(await csvRows(file, COUNT)).toEqual(["200"]);

  const sorted = await csvRows(`${url}/sparql`, SORT);
  const instants = sorted.map((time) => Date.parse(time.endsWith("1") ? `${time}Z` : time));
  expect(instants).toHaveLength(200);
  expect(instants).toEqual([...instants].sort((a, b) => a - b));
});
