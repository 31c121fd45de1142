import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { folderWith, type Outcome, winnow } from "./support/command.ts";
import { type Endpoint, startEndpoint } from "./support/endpoint.ts";
import { type Gateway, startGateway } from "./support/gateway.ts";

const CONSTRAINTS = "@prefix : <urn:x:>\n:Professor(X) :- :teaches(X, Y).\n";

let gateway: Gateway;
let endpoint: Endpoint;
beforeAll(async () => {
  endpoint = await startEndpoint("PREFIX : <urn:x:> :bob a :Professor; :teaches :db .");
  gateway = await startGateway();
});
afterAll(() => Promise.all([gateway.stop(), endpoint.stop()]));

const run = (line: string, cwd?: string): Promise<Outcome> =>
  winnow(line.split(" "), { cwd, env: { WINNOW_URL: gateway.url, WINNOW_ADMIN_TOKEN: gateway.adminToken } });

const json = async (line: string, cwd?: string) => JSON.parse((await run(`${line} --json`, cwd)).stdout);

test("profiles are pushed, listed, shown and deleted", async () => {
  const sources = [{ url: endpoint.url, headers: { "X-Key": "s3cret" } }];
  const cwd = folderWith({ "p.json": `\uFEFF${JSON.stringify({ sources })}`, "c.dlgp": `${CONSTRAINTS}:p(:a).` });
  expect(await run("profile push uni p.json --constraints c.dlgp", cwd)).toEqual({
    code: 0,
    stdout: `Stored "uni". Query it at ${gateway.url}/profiles/uni/sparql\n`,
    stderr: expect.stringMatching(/^warning: c\.dlgp:3:1: this fact is ignored/),
  });
  expect((await run("profile list")).stdout).toMatch(/^uni +admin +private /m);
  expect(await json("profile list")).toMatchObject({ profiles: [{ name: "uni" }] });
  expect(await json("profile show uni")).toEqual({
    sources: [{ url: endpoint.url, headers: { "X-Key": "REDACTED" } }],
    constraints: `${CONSTRAINTS}:p(:a).`,
  });
  expect((await run("profile key uni")).stdout).toMatch(/\/profiles\/uni~\w+\/sparql\n$/);
  expect(await json("profile key uni --revoke")).toEqual({ revoked: "uni" });
  expect(await json("profile delete uni")).toEqual({ deleted: "uni" });
  expect(await run("profile show uni")).toMatchObject({ code: 2, stderr: expect.stringContaining('no profile "uni"') });
});

test("tokens are issued, listed and revoked", async () => {
  const token = (await run("token issue ann")).stdout.trim();
  expect(await json(`profile list --token ${token}`)).toEqual({ profiles: [] });
  const { tokens } = await json("token list");
  expect(tokens).toMatchObject([{ user: "ann" }]);
  expect(await run(`token revoke ${tokens[0].id}`)).toMatchObject({ code: 0 });
  expect(await run(`profile list --token ${token}`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/revoked/),
  });
});

test.each([
  ["profile push p bad.json", "bad.json:2:1: not valid JSON"],
  ["profile push p missing.json", "Cannot read missing.json"],
  ["profile push p", "missing required argument 'file'"],
  ["profil list", "Did you mean profile?"],
  ["serve bad.ttl --port 0", "bad.ttl:2:1: unknown prefix"],
  ["serve good.ttl --port 0 --constraints bad.dlgp", 'bad.dlgp:1:6: unknown prefix "ub"'],
  ["serve good.ttl --port 0 --constraints good.dlgp --constraints good.ttl", "in one language"],
  ["serve --port 0 --constraints good.dlgp", "needs a source"],
  ["serve --port 0 --allow-source example.org", "starts with http://"],
  ["serve --port 0 ftp://127.0.0.1/data", "must be an http:// or https:// URL"],
  ["serve --port 65536", "up to 65535"],
])("winnow %s exits with 2", async (line, message) => {
  const cwd = folderWith({
    "bad.json": "{\n",
    "good.ttl": "<urn:x:a> <urn:x:p> 1 .",
    "bad.ttl": "<urn:x:a> <urn:x:p> 1 .\n:a :p 2 .",
    "good.dlgp": CONSTRAINTS,
    "bad.dlgp": "! :- ub:p(X).",
  });
  expect(await run(line, cwd)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a port that is in use is named", async () => {
  const { port } = new URL(gateway.url);
  expect(await run(`serve --port ${port}`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(`${port} is in use`),
  });
});

test("an address with no gateway behind it is named", async () => {
  const other = await startEndpoint();
  onTestFinished(other.stop);
  expect((await run(`profile list --gateway ${other.url}`)).stderr).toContain("not as a Winnow gateway does");
  await other.stop();
  expect((await run(`profile list --gateway ${other.url}`)).stderr).toContain(`Cannot reach ${other.url}`);
});

test.each(["serve", "profile push", "token"])("winnow %s --help gives examples", async (command) => {
  expect(await run(`${command} --help`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`  winnow ${command}`),
  });
});
