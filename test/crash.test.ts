import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { folderWith, serving } from "./support/command.ts";
import { caller } from "./support/http.ts";
import { manyRules, oneValueConstraints, ruleFile } from "./support/rule-files.ts";
import { EX, endpoint } from "./support/scene.ts";

const ROUNDS = Number(process.env.WINNOW_RUNS ?? 4);
const RULES = 3000;

test("a gateway killed during uploads has the last version that it acknowledged, or the next, whole", async () => {
  const { url: source } = await endpoint(":x :p0 :w0 .");
  const args = ["serve", "--state", folderWith(), "--allow-source", source];
  const options = { env: { WINNOW_ADMIN_TOKEN: "token" }, group: true };
  // A version's number can be read from each of its parts.
  const profileOf = (version: number) => ({
    sources: [{ url: source }],
    prefixes: { "": EX },
    constraints: `${oneValueConstraints(2)}\n% ${`${version} `.repeat(100_000)}`,
    cacheSeconds: version,
  });
  const rulesOf = (version: number) =>
    ruleFile([...manyRules(RULES, 2)].map((rule) => ({ ...rule, support: version })));
  const uploads = [
    { path: "/profiles/p", bodyOf: profileOf, acknowledged: 1 },
    { path: "/profiles/p/rules", bodyOf: rulesOf, acknowledged: 1 },
  ];

  let gateway = await serving(args, options);
  for (const { path, bodyOf } of uploads) await caller(gateway.url, "token")("PUT", path, bodyOf(1));
  for (let round = 0; round < ROUNDS; round++) {
    const send = caller(gateway.url, "token");
    // Timed on one whole upload, so that the kills spread over all its stages on any machine.
    const start = performance.now();
    await send("PUT", uploads[1].path, rulesOf(++uploads[1].acknowledged));
    const duration = performance.now() - start;
    const running = uploads.map(async (upload) => {
      for (;;) {
        const reply = await send("PUT", upload.path, upload.bodyOf(upload.acknowledged + 1)).catch(() => undefined);
        if (!reply) return;
        expect(reply.status).toBe(200);
        upload.acknowledged++;
      }
    });
    await sleep((2 * duration * (round + 1)) / ROUNDS);
    await gateway.crash();
    await Promise.all(running);

    gateway = await serving(args, options);
    const get = async (path: string) => (await caller(gateway.url, "token")("GET", path)).json;
    const profile = await get("/profiles/p");
    const rules = (await get("/profiles/p/rules")).rules as { support: number }[];
    expect(profile).toEqual(profileOf(profile.cacheSeconds as number));
    expect([rules.length, new Set(rules.map(({ support }) => support)).size]).toEqual([RULES, 1]);
    for (const [index, found] of [profile.cacheSeconds as number, rules[0].support].entries()) {
      expect(found - uploads[index].acknowledged).toBeOneOf([0, 1]);
      uploads[index].acknowledged = found;
    }
    expect((await get("/profiles/p/fixes")).violations).toBe(1);
  }
});
