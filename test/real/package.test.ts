import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startWorker } from "../../src/local/gateway/runtime.ts";
import { serving, winnow } from "../support/command.ts";
import { caller, csvRows } from "../support/http.ts";
import { EX, endpoint } from "../support/scene.ts";
import { dryRun } from "../support/worker.ts";

const MINUTES = 5 * 60_000;
const DATA = `@prefix : <${EX}> . :bob a :Professor; :teaches :db . :tom :teaches :ai .`;
const CONSTRAINTS = `@prefix : <${EX}> :Professor(X) :- :teaches(X, Y).`;
const QUERY = `SELECT ?x { ?x <${EX}teaches> ?y }`;

// Offline, npm has what `npm ci` left in its cache.
const env = {
  ...process.env,
  NODE_ENV: "",
  npm_config_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};
const run = (cwd: string, command: string, ...args: string[]) => promisify(execFile)(command, args, { cwd, env });

const root = mkdtempSync(join(tmpdir(), "winnow-package-"));
const repository = join(root, "repository");
afterAll(() => rmSync(root, { recursive: true }));

beforeAll(async () => {
  const { stdout } = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of stdout.split("\0").filter(existsSync)) cpSync(file, join(repository, file));
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "All");
});

async function install(name: string, what: string): Promise<string> {
  const project = join(root, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  // It picks the versions that are in the cache, and adds no package that is not asked for.
  cpSync("package-lock.json", join(project, "package-lock.json"));
  await run(project, "npm", "install", what);
  expect(existsSync(join(project, "node_modules/wrangler"))).toBe(false);
  return project;
}

const commandIn = (project: string) => ({ cwd: project, main: join(project, "node_modules/.bin/winnow") });

async function expectServes(project: string): Promise<void> {
  writeFileSync(join(project, "data.ttl"), DATA);
  writeFileSync(join(project, "quality.dlgp"), CONSTRAINTS);
  const { url } = await serving(["serve", "data.ttl", "--constraints", "quality.dlgp"], commandIn(project));
  expect(await csvRows(`${url}/sparql`, QUERY)).toEqual([`${EX}bob`]);
  const [, script = ""] = /src="([^"]+)"/.exec((await caller(url)("GET", "/")).text) ?? [];
  expect((await fetch(new URL(script, url))).headers.get("Content-Type")).toContain("javascript");
}

/** Runs a bundle as a gateway below `path`, and puts it to work. */
async function expectGateway(script: string, path = ""): Promise<void> {
  const source = await endpoint(DATA);
  const vars = { WINNOW_ADMIN_TOKEN: "token", ALLOWED_SOURCES: source.url };
  const worker = await startWorker({ port: 0, vars, script });
  onTestFinished(worker.stop);
  const profile = { sources: [{ url: source.url }], constraints: CONSTRAINTS, public: true };
  const { json } = await caller(worker.url + path, "token")("PUT", "/profiles/p", profile);
  expect(json.endpoint).toBe(`${worker.url}${path}/profiles/p/sparql`);
  expect(await csvRows(json.endpoint as string, QUERY)).toEqual([`${EX}bob`]);
  // This is computed by Oxigraph, and the next read by a stream library.
  const rejected = await caller(worker.url + path)(
    "GET",
    `/profiles/p/rejected?query=${encodeURIComponent(QUERY.replace("}", "FILTER(STRLEN(STR(?y)) > 1) }"))}`,
  );
  expect(rejected.json.total).toBe(1);
  const graph = await caller(worker.url + path)(
    "GET",
    `/profiles/p/sparql?query=${encodeURIComponent(`CONSTRUCT WHERE { ?x a <${EX}Professor> }`)}`,
  );
  expect(graph.text).toContain("bob");
}

test("installed from a git URL, it serves queries and the console", { timeout: MINUTES }, async () => {
  await expectServes(await install("from-git", `git+${pathToFileURL(repository)}`));
});

describe("installed from npm pack", () => {
  let project: string;
  beforeAll(async () => {
    // Packing builds, which must not disturb the dist/ that other tests run.
    symlinkSync(resolve("node_modules"), join(repository, "node_modules"));
    const { stdout } = await run(repository, "npm", "pack", "--silent", "--pack-destination", root);
    project = await install("from-pack", join(root, stdout.trim()));
  }, MINUTES);

  test("it serves queries and the console", () => expectServes(project));

  test("the manual's library example has types, and runs", async () => {
    const { url } = await endpoint(DATA);
    const [, example = ""] = /```ts\n(.*?)```/s.exec(readFileSync("docs/library.md", "utf8")) ?? [];
    const misuse = "// @ts-expect-error\nconst _wrong = () => validate('', { sources: 1 });";
    writeFileSync(join(project, "example.ts"), `${example.replace("https://example.org/sparql", url)}\n${misuse}`);
    await run(project, resolve("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "example.ts");
    const { stdout } = await run(project, process.execPath, "example.js");
    expect(stdout).toContain("FILTER");
    expect(stdout).toContain(`<${EX}bob>`);
    expect(stdout).not.toContain(`<${EX}tom>`);
  });

  test("the manual's Worker mounts the app", async () => {
    const [, example = ""] = /```js\n(.*?)```/s.exec(readFileSync("docs/library.md", "utf8")) ?? [];
    writeFileSync(join(project, "mounted.js"), example);
    writeFileSync(
      join(project, "wrangler.toml"),
      'name = "mounted"\nmain = "mounted.js"\ncompatibility_date = "2026-04-01"\ncompatibility_flags = ["nodejs_compat"]',
    );
    dryRun(join(project, "mounted"), { cwd: project });
    await expectGateway(join(project, "mounted/mounted.js"), "/winnow");
  });

  test("winnow init writes a project that deploys, and upgrades only its own part", async () => {
    const folder = join(project, "My Gateway");
    expect((await winnow(["init", "My Gateway"], commandIn(project))).code).toBe(0);
    const settings = `${readFileSync(join(folder, "wrangler.toml"), "utf8")}# Mine\n`;
    writeFileSync(join(folder, "wrangler.toml"), settings);
    expect(await winnow(["init", "My Gateway"], commandIn(project))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("exists"),
    });
    writeFileSync(join(folder, "winnow/bundle/index.js"), "an old version");
    expect((await winnow(["init", "My Gateway", "--upgrade"], commandIn(project))).code).toBe(0);
    expect(readFileSync(join(folder, "wrangler.toml"), "utf8")).toBe(settings);

    const said = dryRun(join(folder, "out"), { cwd: folder });
    expect(said).toMatch(/Read \d+ files from the assets directory.*env.STORE.*env.RATE_LIMIT/s);
    await expectGateway(join(folder, "out/index.js"));
  });
});
