import { exec } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { listen } from "../src/local/loopback.ts";
import type { Explanations } from "../src/worker/routes/explanations.ts";
import { folderWith, type Serving, serving } from "./support/command.ts";
import { startEndpoint } from "./support/endpoint.ts";
import type { Fixes } from "./support/fixes.ts";
import { caller, csvRows, queryPath } from "./support/http.ts";

const FILES = {
  "staff.ttl": "PREFIX : <urn:x:> :bob a :Professor .",
  "teaching.trig.gz": gzipSync("PREFIX : <urn:x:> :g { :bob :teaches :db . :ann :teaches :ai . :tom :teaches :os }"),
  "c.dlgp": "@prefix : <urn:x:>\n:Professor(X) :- :teaches(X, Y).\n:p(:a).",
};
const TEACHERS = "SELECT ?x { ?x <urn:x:teaches> ?y } ORDER BY ?x";
const env = { WINNOW_ADMIN_TOKEN: "given-token" };

const fileUrl = ({ output }: Serving): string => /Source: +(\S+)/.exec(output.stdout)?.[1] ?? "";

test("files and URLs become the sources of a public default profile", async () => {
  const endpoint = await startEndpoint("<urn:x:ann> a <urn:x:Professor> .");
  onTestFinished(endpoint.stop);
  const sources = ["staff.ttl", "teaching.trig.gz", `${endpoint.url}?apikey=s3cret`];
  const { url, stop } = await serving(["serve", ...sources, "--constraints", "c.dlgp"], {
    cwd: folderWith(FILES),
    env,
  });
  expect(await csvRows(`${url}/sparql`, TEACHERS)).toEqual(["urn:x:ann", "urn:x:bob"]);
  const { stdout, stderr } = await stop();
  expect(stderr).toContain("warning: c.dlgp:3:1: this fact is ignored");
  expect(stdout + stderr).not.toMatch(/s3cret|given-token/);
});

test("the printed token manages profiles over allowed sources only", async () => {
  const endpoint = await startEndpoint();
  onTestFinished(endpoint.stop);
  const { url, output } = await serving(["serve", "--allow-source", endpoint.url]);
  const admin = caller(url, /Admin token: +(\S+)/.exec(output.stdout)?.[1]);
  expect((await admin("PUT", "/profiles/a", { sources: [{ url: endpoint.url }] })).status).toBe(201);
  expect((await admin("PUT", "/profiles/b", { sources: [{ url: `${endpoint.url}2` }] })).status).toBe(403);
});

test("a restart with the same state keeps profiles, also those over a served file", async () => {
  const cwd = folderWith(FILES);
  const start = () => serving(["serve", "teaching.trig.gz", "--state", "state"], { cwd, env });
  const first = await start();
  await caller(first.url, env.WINNOW_ADMIN_TOKEN)("PUT", "/profiles/mine", { sources: [{ url: fileUrl(first) }] });
  await first.stop();

  writeFileSync(join(cwd, "teaching.trig.gz"), "<urn:x:eve> <urn:x:teaches> <urn:x:ai> .");
  const second = await start();
  expect(await csvRows(`${second.url}/profiles/mine/sparql`, TEACHERS, env.WINNOW_ADMIN_TOKEN)).toEqual(["urn:x:eve"]);
  await second.stop();

  const squatter = await listen(Number(new URL(fileUrl(second)).port), (_request, response) => response.end());
  onTestFinished(squatter.stop);
  const third = await start();
  expect(await csvRows(`${third.url}/sparql`, TEACHERS)).toEqual(["urn:x:eve"]);
  expect(third.output.stderr).toContain("teaching.trig.gz has a new URL");
  expect(JSON.parse(readFileSync(join(cwd, "state/ports.json"), "utf8")).format).toBe(1);
});

test.each(["SIGINT", "SIGTERM"] as const)("%s ends it cleanly, even during an endless query", async (signal) => {
  const numbers = Array.from({ length: 1000 }, (_, i) => i).join(", ");
  const server = await serving(["serve", "n.ttl"], {
    cwd: folderWith({ "n.ttl": `<urn:x:a> <urn:x:p> ${numbers} .` }),
  });
  const endless = queryPath(fileUrl(server), "SELECT (COUNT(*) AS ?n) { ?s ?p ?a, ?b, ?c, ?d }");
  await expect(fetch(endless, { signal: AbortSignal.timeout(300) })).rejects.toThrow();
  expect((await fetch(`${server.url}/health`)).status).toBe(200);
  expect((await server.stop(signal)).code).toBe(0);
  await expect(fetch(`${server.url}/health`)).rejects.toThrow();
});

test("the demo's curl lines give what it says they give, and its mined rules the right fixes", async () => {
  const { url, output } = await serving(["demo"]);
  await vi.waitFor(() => expect(output.stdout).toContain("Ctrl-C"));
  const teachers = async (line: string) => (await promisify(exec)(line)).stdout.match(/(?<=#)\w+(?=,)/g)?.join(" ");
  expect(await Promise.all((output.stdout.match(/curl .*sparql .*/g) ?? []).map(teachers))).toEqual([
    "Ann Bob Carla Elif Greta",
    "Ann Bob Carla Dev Elif Femi Greta Hugo",
  ]);
  expect(output.stderr).not.toContain("warning");

  const report = (await caller(url)("GET", "/explanations")).json as Explanations;
  const [{ facts, examples }] = report.patterns;
  const entity = examples[0].flat()[facts.flat().indexOf("?x")];
  const live = await caller(url)("GET", `/explanations?${new URLSearchParams({ entity })}`);
  expect([report, live.json]).toMatchObject([0, 1].map(() => ({ consistent: false, complete: true })));

  const script = await promisify(exec)(/curl .*fixes.*/.exec(output.stdout)?.[0] as string);
  expect(script.stdout).toMatch(/^DELETE DATA .*#teacherOf.*\nINSERT DATA .*#assists/m);
  const { instances } = (await (await fetch(`${url}/fixes`)).json()) as Fixes;
  const best = instances.map(({ fixes }) => fixes[0]).filter(({ confidence }) => (confidence ?? 0) > 0.9);
  expect(best.map(({ sentence }) => sentence.replaceAll("ub:", ""))).toEqual(
    expect.arrayContaining([
      "Add worksFor(Femi, Mathematics).",
      "Delete takesCourse(Hugo, Statistics).",
      'Delete email(Bob, "bob@former.example.org").',
      "Add Graduate(Student50).",
      "Add Undergraduate(Student25).",
    ]),
  );
  expect((await caller(url)("POST", "/reviews", { fix: best[0].id, verdict: "applied" })).status).toBe(201);
  expect((await caller(url)("GET", "/explanations")).json).toMatchObject({ complete: true, patternCount: 5 });
  expect((await caller(url)("GET", "/explanations?entity=ub:Student9")).json).toMatchObject({ consistent: false });
});
