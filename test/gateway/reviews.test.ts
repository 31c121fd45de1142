import { expect, test } from "vitest";
import { winnow } from "../support/command.ts";
import { useFixes } from "../support/fixes.ts";
import { type Caller, caller } from "../support/http.ts";
import { rule, ruleFile } from "../support/rule-files.ts";
import { endpoint, facts } from "../support/scene.ts";

const { gateway, withRules } = useFixes();

async function reviewable(settings: object = {}, context = "?s a :Wrong") {
  const source = await endpoint(`${facts(20, (n) => `:s${n} :p :o ; a :Wrong .`)} :t :p :o .`);
  const rules = [rule("c", 0.9, { violation: "?s :p ?o", context, delete: "?s :p ?o" })];
  const profile = await withRules(rules, [source], "[c] ! :- :p(X, Y).", settings);
  return { ...profile, ids: (await profile.fixes()).instances.map(({ fixes }) => fixes[0].id) };
}

async function user(name: string, base: string): Promise<Caller> {
  const { json } = await caller(gateway().url, gateway().adminToken)("POST", "/tokens", { user: name });
  return caller(base, json.token as string);
}

const review = async (by: Caller, fix: string, verdict = "applied") =>
  (await by("POST", "/reviews", { fix, verdict })).status;

test("concurrent reviews all count, and a user's second review of a fix replaces the first", async () => {
  const { ids, base, admin, anyone } = await reviewable();
  const ann = await user("ann", base);
  await Promise.all(ids.flatMap((id, index) => [review(admin, id), review(ann, id, index < 9 ? "wrong" : "applied")]));
  await review(ann, ids[9], "wrong");
  const { json } = await anyone("GET", "/reviews");
  expect(json).toMatchObject({ applied: 32, wrong: 10, reviewers: "users" });
  expect(json.rules).toMatchObject([
    { applied: 30, wrong: 10, approval: 0.75, words: expect.stringContaining("?s a :Wrong") },
    { id: "baseline-delete", applied: 2, approval: 1 },
  ]);
  expect((json.latest as object[])[0]).toMatchObject({ fix: ids[9], verdict: "wrong" });

  const args = ["rules", "reviews", base.split("/").at(-1) as string, "--gateway", gateway().url];
  const { stdout } = await winnow([...args, "--token", gateway().adminToken]);
  expect(stdout).toMatch(/^APPLIED +WRONG +APPROVAL +RULE\n30 +10 +0.75 +When /);
});

test.each([
  [undefined, [401, 201, 201]],
  ["owner", [401, 403, 201]],
  ["readers", [201, 201, 201]],
])("with reviewers: %s, a stranger, a user and the owner get %j", async (reviewers, statuses) => {
  const { ids, base, admin, anyone } = await reviewable({ reviewers });
  const callers = [anyone, await user(`bob-${reviewers}`, base), admin];
  expect(await Promise.all(callers.map((by) => review(by, ids[0])))).toEqual(statuses);
});

test("only those who may read a private profile may review", async () => {
  const { base, admin, anyone } = await withRules(undefined, [await endpoint("")], "", {
    public: false,
    reviewers: "readers",
  });
  const [fix, { key }] = [`baseline-add.${"0".repeat(16)}`, (await admin("POST", "/key")).json];
  expect([await review(anyone, fix), (await anyone("GET", "/reviews")).status]).toEqual([401, 401]);
  expect(await Promise.all([1, 2].map(() => review(caller(`${base}~${key}`), fix)))).toEqual([201, 201]);
  expect((await admin("GET", "/reviews")).json.applied).toBe(2);
});

test("reviews outlast their rules, however long their words", async () => {
  const { ids, admin } = await reviewable({}, Array(200).fill("?s a :Wrong").join(", "));
  expect([await review(admin, ids[0]), await review(admin, "x"), await review(admin, ids[0], "fine")]).toEqual([
    201, 400, 400,
  ]);
  await admin("PUT", "/rules", ruleFile([]));
  expect(await review(admin, ids[1])).toBe(404);
  expect((await admin("GET", "/reviews")).json.rules).toMatchObject([
    { applied: 1, words: expect.stringMatching(/…$/) },
  ]);
});
