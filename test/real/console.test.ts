import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { BrowserContextOptions, Locator } from "playwright-core";
import { describe, expect, test } from "vitest";
import { eventually, type Tab, textOf, textsOf, useBrowser } from "../support/browser.ts";
import { folderWith, serving, winnow } from "../support/command.ts";
import { caller } from "../support/http.ts";
import { EX, endpoint, facts, standIn, useGateway } from "../support/scene.ts";

const { gateway } = useGateway();
const visit = useBrowser();

const MARKUP = "<u>AI</u><img src=x onerror=alert(1)>";
const DATA = `
  :ann a :Professor ; :teaches :db ; :email "ann@example.org" .
  :bob a :Professor, :Student ; :teaches :os ; :email "bob@example.org", "${MARKUP}" .
  :eve :teaches "${MARKUP}" .`;
const CONSTRAINTS = `
[<u>staff</u>] :Professor(X) :- :teaches(X, Y).
[one-email] A = B :- :email(X, A), :email(X, B).
[one-role] ! :- :Professor(X), :Student(X).`;
const TEACHING = "SELECT ?who ?what { ?who :teaches ?what }";

let profiles = 0;

async function store(source: { url: string }, settings: object = {}): Promise<string> {
  const name = `console-${++profiles}`;
  const usual = { sources: [{ url: source.url }], prefixes: { "": EX }, constraints: CONSTRAINTS, public: true };
  await gateway().putProfile(name, { ...usual, ...settings });
  return name;
}

const open = (view: string, parameters: Record<string, string>, options?: BrowserContextOptions): Promise<Tab> =>
  visit(`${gateway().url}/#/${view}?${new URLSearchParams(parameters)}`, options);

async function enter({ page, button }: Tab, field: "Token" | "Read-only key", secret: string): Promise<void> {
  await page.locator(".switcher").click();
  await page.getByRole("dialog").getByLabel(field).fill(secret);
  await button("Open").click();
}

async function showsAsText(place: Locator): Promise<void> {
  await textOf(place).toContain(MARKUP);
  expect(await place.page().locator("main :is(u, img)").count()).toBe(0);
}

/** Presses Tab until `target` has the focus. */
async function tabTo(target: Locator): Promise<void> {
  await target.waitFor({ state: "attached" });
  for (let presses = 0; presses < 40; presses++) {
    await target.page().keyboard.press("Tab");
    if (await target.evaluate((element) => element.matches(":focus"))) return;
  }
  throw new Error(`The Tab key does not reach ${target}.`);
}

const rowsOf = (card: Locator): Locator => card.locator("tbody tr");
const remarkedLine = ({ page }: Tab): Locator => page.locator(".remarked-error");

describe("the page", () => {
  test("is served under a policy that stops inline code and other hosts", async () => {
    const get = (path: string): Promise<Response> => fetch(gateway().url + path);
    const policy = (await get("/")).headers.get("Content-Security-Policy");
    expect(policy).toMatch(/^default-src 'none';/);
    expect(policy?.replace(/[a-z-]+ '(self|none)'(; )?/g, "")).toBe("");
    expect((await get("/assets/none.js")).headers.get("Content-Type")).toBe("application/problem+json");
    expect(await (await get("/licences.txt")).text()).toMatch(/^codemirror\n=+\n\nMIT License/m);

    // The other tests rely on a breach being noticed.
    const tab = await open("profile", { profile: await store(await endpoint(DATA)) });
    await tab.page.evaluate('document.body.setAttribute("style", "color: red")');
    await eventually(() => tab.complaints.splice(0).join()).toContain("Content Security Policy");
  });
});

describe("query", () => {
  test("shows valid and rejected answers, the plan and code, by keyboard alone", async () => {
    const tab = await open("query", { profile: await store(await endpoint(DATA)) });
    const { page, card } = tab;
    await tabTo(page.getByRole("textbox", { name: "Query" }));
    await page.keyboard.press("Control+Enter");
    await textsOf(rowsOf(card("Valid answers"))).toEqual([":ann :db"]);

    const rejections = card("Rejected answers").locator(".items > li");
    await textOf(rejections.filter({ hasText: ":bob" })).toMatch(
      /<u>staff<\/u> .*no valid fact gives\. one-role .*may not hold together\. Fix Delete /,
    );
    await textOf(rejections.filter({ hasText: ":eve" })).toMatch(
      /needs :Professor\(:eve\).* Add :Professor\(:eve\) Baseline/,
    );
    await showsAsText(card("Rejected answers"));

    await tabTo(page.getByRole("tab", { name: "Answers" }));
    await page.keyboard.press("ArrowRight");
    await textOf(card("Plan")).toContain(`<${EX}teaches>`);
    await tabTo(tab.button("Run and measure"));
    await page.keyboard.press("Enter");
    await textOf(card("Plan")).toMatch(/Answers 1 .*Measured/);
    await page.getByRole("tab", { name: "Plan" }).press("End");
    await textOf(page.getByRole("tabpanel", { name: "curl" })).toMatch(
      /^curl .*\/sparql' .*\?subject :teaches \?object/,
    );
  });

  test("takes every form of query, semantics and added constraints, and keeps them in its URL", async () => {
    const source = await endpoint(
      `${DATA} :ann :says "${MARKUP}\\n\\"\\\\u0041"@en . ${facts(60, (i) => `:n${i} :rank ${i} .`)}`,
    );
    const tab = await open("query", { profile: await store(source), query: "SELECT ?x { :ann :says ?x }" });
    const { page, card, button, write } = tab;
    const run = (query: string): Promise<void> => write("Query", query).then(() => button("Run").click());
    await showsAsText(card("Valid answers"));
    await textOf(card("Rejected answers")).toContain("Nothing was rejected");

    await run("CONSTRUCT WHERE { ?s :says ?o }");
    await textsOf(rowsOf(card("Valid answers"))).toEqual([`:ann :says ${MARKUP} "\\u0041@en`]);
    await run("ASK { :eve :teaches ?x }");
    await textOf(card("Valid answers").locator(".verdict")).toBe("No");
    await run("SELECT ?rank { ?n :rank ?rank } ORDER BY ?rank");
    await button("Next page").click();
    await textsOf(rowsOf(card("Valid answers"))).toEqual(facts(10, (i) => `${50 + i}`).split("\n"));

    await run(TEACHING);
    await page.getByLabel("Semantics").selectOption("brave");
    await textOf(card("Answers")).toContain(":bob :os");
    await page.getByRole("link", { name: "Map the repairs" }).click();
    await textOf(card("Answers in all repairs")).toContain(":bob :os");
    await page.goBack();
    await page.goBack();
    await textsOf(rowsOf(card("Valid answers"))).toEqual([":ann :db"]);
    await page.getByLabel("Strategy").selectOption("auxiliary");
    await button("Add constraints").click();
    await write("Added constraints", "[no-db] ! :- :teaches(X, :db).");
    await button("Run").click();
    await textOf(card("Valid answers")).toContain("No answers");
    await page.reload();
    await textOf(card("Rejected answers")).toContain("no-db");
    expect(await page.getByLabel("Strategy").inputValue()).toBe("auxiliary");
  });

  test("shortens IRIs with the query's prefixes, and wraps the others so that every column shows", async () => {
    const long = "https://data.example.org/collection/objects/2024/paintings/";
    const source = await endpoint(`<${long}a> :by <${long}b>, <urn:people:c> .`);
    const query = "PREFIX who: <urn:people:> SELECT * { ?work :by ?maker } ORDER BY ?maker";
    const { card } = await open("query", { profile: await store(source), query });
    await textsOf(rowsOf(card("Valid answers"))).toEqual([`<${long}a> <${long}b>`, `<${long}a> who:c`]);
    const scroller = card("Valid answers").locator(".scroller");
    expect(await scroller.evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
  });

  test("completes the profile's names, and shows an error at its line", async () => {
    const tab = await open("query", { profile: await store(await endpoint(DATA)) });
    await tab.write("Query", "SELECT * {\n ?who");
    await tab.page.keyboard.type(" :tea");
    await tab.page.keyboard.press("Control+Space");
    await textsOf(tab.page.locator(".CodeMirror-hint")).toEqual([":teaches"]);
    await tab.page.keyboard.press("Enter");
    await tab.page.keyboard.type(" }");
    // A token draws the view anew, which must not lose the text.
    await enter(tab, "Token", gateway().adminToken);
    await tab.button("Run").click();
    await tab.refused(400);
    await textOf(remarkedLine(tab)).toMatch(/^2 \?who :teaches } .*[eE]xpected/);
  });

  test("shows no part of an answer that is slow, stopped, failed or cut off", async () => {
    const source = await standIn(DATA);
    const profile = await store(source, { constraints: undefined, cacheSeconds: 0 });
    const tab = await open("query", { profile, query: TEACHING });
    const { page, button, card } = tab;
    await textOf(card("Rejected answers")).toContain("Nothing was rejected");

    source.behave(() => undefined);
    await button("Run").click();
    await button("Stop").click();
    await textOf(page.getByRole("alert")).toContain("Stopped");
    expect(await page.locator("table").count()).toBe(0);

    source.behave(({ fail }) => fail(500, "It is down."));
    await button("Try again").click();
    await tab.refused(502);
    await textOf(page.getByRole("alert")).toContain("A source failed");

    // The gateway holds an answer back for two seconds. After that, its status is 200 whatever happens.
    source.behave(async ({ response }) => {
      response.writeHead(200, { "Content-Type": "application/sparql-results+json" });
      response.write('{"head":{"vars":["who","what"]},"results":{"bindings":[');
      for (let batch = 0; batch < 12; batch++) {
        response.write(facts(20, (i) => `{"who":{"type":"uri","value":"${EX}${batch}-${i}"}},`));
        await sleep(300);
      }
      response.destroy();
    });
    await button("Try again").click();
    await textOf(page.getByRole("alert")).toContain("The answer is incomplete");
    expect(await page.locator("table").count()).toBe(0);
    await eventually(() => tab.complaints.splice(0).join()).toContain("ERR_INCOMPLETE_CHUNKED_ENCODING");

    source.behave(({ json }) =>
      json({
        head: { vars: ["who"] },
        results: { bindings: Array(33).fill({ who: { type: "literal", value: "x".repeat(2 ** 20) } }) },
      }),
    );
    await button("Try again").click();
    await textOf(page.getByRole("alert")).toContain("more than 32 MB");
  });
});

describe("profiles", () => {
  test("a private one opens with its key, which stays out of the URL", async () => {
    const profile = await store(await endpoint(DATA), { public: false });
    const headers = { Authorization: `Bearer ${gateway().adminToken}` };
    const made = await caller(gateway().url)("POST", `/profiles/${profile}/key`, undefined, headers);
    const { key, endpoint: keyUrl } = JSON.parse(made.text);

    const tab = await open("query", { profile, query: TEACHING });
    await tab.refused(401);
    await textOf(tab.page.getByRole("main")).toContain("is private");
    await enter(tab, "Read-only key", "an-old-key");
    await tab.refused(403);
    await textOf(tab.page.getByRole("main")).toContain("not the current one");
    await enter(tab, "Read-only key", keyUrl);
    await textsOf(rowsOf(tab.card("Valid answers"))).toEqual([":ann :db"]);
    expect(tab.page.url() + (await tab.page.evaluate("JSON.stringify(localStorage)"))).not.toContain(key);
  });

  test("the editor creates one, shows each error at its line, and overwrites nobody's change", async () => {
    const source = await endpoint(DATA);
    const tab = await open("query", { profile: "fresh", query: TEACHING });
    const { page, button, write } = tab;
    await page.getByRole("link", { name: "Create it" }).click();
    await enter(tab, "Token", gateway().adminToken);
    for (const _ of ["outline", "outline with the token", "profile"]) await tab.refused(404);

    async function refuses(editor: string, text: string, status: number | undefined, remark: RegExp): Promise<void> {
      await write(editor, text);
      await button("Create").click();
      if (status) await tab.refused(status);
      await textOf(remarkedLine(tab)).toMatch(remark);
    }
    const settings = (url: string, more = ""): string =>
      `{\n"prefixes": {"": "${EX}"},\n"sources": [{"url": "${url}"}]${more}\n}`;
    await refuses("Settings", settings(source.url, ',\n"public" true'), undefined, /^4 "public" true not valid JSON/);
    await refuses("Settings", settings(source.url, ',\n"pubic": true'), 400, /^4 .*Did you mean "public"\?$/);
    await refuses("Settings", settings(source.url, ',\n\n"cacheSeconds": -1'), 400, /^5 "cacheSeconds"/);
    await refuses("Settings", settings("https://example.org/sparql"), 403, /^3 .*not on this gateway's allow-list/);
    await write("Settings", settings(source.url));
    await write("Constraints", `${CONSTRAINTS}\n! :- :say(X, "${MARKUP}"), ubb:x(X).`);
    await page.getByRole("tab", { name: "Views" }).click();
    await button("Create").click();
    await tab.refused(400);
    await textOf(remarkedLine(tab)).toMatch(/^5 .*unknown prefix "ubb"/);
    await showsAsText(remarkedLine(tab));

    await write("Constraints", `${CONSTRAINTS}\n! :- :taeches(X, Y).`);
    await button("Create").click();
    await textOf(page.locator(".notice.warning")).toContain("No source has a fact like :taeches(X, Y)");
    await page.getByRole("link", { name: "Query" }).click();
    await textsOf(rowsOf(tab.card("Valid answers"))).toEqual([":ann :db"]);

    await page.getByRole("link", { name: "Profile" }).click();
    await gateway().putProfile("fresh", { sources: [{ url: source.url }] });
    await write("Constraints", "! :- :teaches(X, X).");
    await button("Save").click();
    await tab.refused(412);
    await textOf(page.getByRole("alert")).toContain("has changed since you read it");
    await button("Discard").click();
    await button("Make a read-only key").click();
    await textOf(tab.card("Endpoint")).toMatch(/\/profiles\/fresh~\w+\/sparql/);
    await button("Delete profile").click();
    await textOf(page.getByRole("heading", { level: 1 })).toBe("New profile");
    for (const _ of ["outline", "profile"]) await tab.refused(404);
  });
});

test("violations: a bar opens into its instances", async () => {
  const source = await endpoint(`${DATA} ${facts(11, (i) => `:t${i} :teaches :db .`)}`);
  const { page, card, button } = await open("violations", { profile: await store(source) });
  const bars = card("By constraint").getByRole("link");
  await eventually(() => bars.allTextContents()).toEqual(["<u>staff</u>: 12", "one-email: 2", "one-role: 1"]);
  await showsAsText(card("<u>staff</u>"));
  await button("Next page").click();
  await eventually(() => card("<u>staff</u>").locator(".items > li").count()).toBe(2);

  await bars.nth(1).click();
  await showsAsText(card("one-email"));
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await card("one-role").getByText("Sources").click();
  await textOf(card("one-role")).toContain(`may not hold together. Sources :Professor(:bob) ${source.url}`);

  await page.getByRole("searchbox").fill(":ann");
  await page.keyboard.press("Enter");
  await textOf(page.getByRole("main")).toContain("No violations");
});

test("explanations: of an entity, and of a pushed report whose patterns open into instances", async () => {
  const prefixes = `@prefix : <${EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .`;
  const ontology = `${prefixes} :Professor owl:disjointWith :Student . :email a owl:DatatypeProperty, owl:FunctionalProperty .`;
  const source = await endpoint(`${DATA} ${facts(11, (i) => `:p${i} a :Professor, :Student .`)}`);
  const profile = await store(source, { ontology });
  const { page, card, button } = await open("explanations", { profile });
  await textOf(page.getByRole("main")).toContain("No report on the whole graph yet");

  const cwd = folderWith({ "ontology.ttl": ontology });
  const env = { WINNOW_URL: gateway().url, WINNOW_TOKEN: gateway().adminToken };
  const pushed = await winnow(["explain", source.url, "--ontology", join(cwd, "ontology.ttl"), "--push", profile], {
    env,
  });
  expect(pushed.code, pushed.stderr).toBe(1);
  await button("Look again").click();
  await textOf(card("Instances")).toMatch(/1–10 of 12 .*:Professor\(:bob\)/);
  await button("Next page").click();
  await textOf(card("Instances")).toContain("11–12 of 12");
  await card("Conflicts by pattern")
    .getByRole("link", { name: /:email/ })
    .click();
  await showsAsText(card("Instances"));

  await page.getByRole("searchbox").fill(":p3");
  await page.keyboard.press("Enter");
  await textsOf(card("Instances").locator("li")).toEqual([":Professor(:p3) :Student(:p3)"]);
  await page.getByRole("searchbox").fill(":ann");
  await page.keyboard.press("Enter");
  await textOf(page.getByRole("main")).toContain("No contradictions");
});

test("fixes: apply downloads the patch, and verdicts are counted", async () => {
  const profile = await store(await endpoint(DATA));
  const tab = await open("fixes", { profile });
  const { page, card, button } = tab;
  await showsAsText(card("Violation 1 of 4"));
  await textOf(card("Violation 1 of 4")).toContain("verdicts are not saved");
  await enter(tab, "Token", gateway().adminToken);

  async function applied(press: () => Promise<void>): Promise<string> {
    const [download] = await Promise.all([page.waitForEvent("download"), press()]);
    return readFileSync(await download.path(), "utf8");
  }
  await page.getByRole("radio", { name: /^Delete :teaches/ }).check();
  expect(await applied(() => button("Apply").click())).toBe(`TX .\nD <${EX}eve> <${EX}teaches> "${MARKUP}" .\nTC .\n`);
  await card("Violation 2 of 4").waitFor();
  // The other violation of one-email is solved by the same patch, and is passed over.
  expect(await applied(() => page.keyboard.press("a"))).toContain(`D <${EX}bob> <${EX}email>`);
  await card("Violation 4 of 4").waitFor();
  await page.keyboard.press("w");
  await textOf(card("Approval by rule")).toContain("Applied 2 Wrong 1 Approval 66%");
  expect(await page.getByRole("radio").last().isChecked()).toBe(true);
  await button("Next").click();
  await textOf(card("Review")).toContain("That was the last one");

  const reviews = await caller(gateway().url)("GET", `/profiles/${profile}/reviews`);
  expect(JSON.parse(reviews.text)).toMatchObject({ applied: 2, wrong: 1 });
});

test("repairs: a click, a lasso or the keyboard answers the query on the picked repairs", async () => {
  const source = await endpoint(`:a :email "a1", "${MARKUP}" . :b :email "b1", "b2" . :c :email "c" .`);
  const query = "SELECT ?email { ?who :email ?email }";
  const profile = await store(source, { cacheSeconds: 0 });
  const { page, card, button } = await open(
    "repairs",
    { profile, query, clusters: "4" },
    { viewport: { width: 1280, height: 1100 } },
  );
  const emailsIn = (scope: string): ReturnType<typeof textsOf> =>
    textsOf(card(`Answers in ${scope}`).locator("td:first-child"));
  await emailsIn("all repairs").toEqual(['"c"']);

  const map = JSON.parse(
    (
      await caller(gateway().url)(
        "GET",
        `/profiles/${profile}/repairs?${new URLSearchParams({ query, clusters: "4" })}`,
      )
    ).text,
  );
  const having = (email: string): number[] =>
    [...map.repairs.keys()].filter((index) => map.repairs[index].join().includes(email));
  const dot = (repair: number | undefined): Locator => page.getByRole("option", { name: `Repair ${repair},` });
  await dot(having(MARKUP)[0]).click();
  await showsAsText(page.getByRole("region", { name: /^Answers in cluster/ }));
  await dot(having(MARKUP)[1]).click({ modifiers: ["Shift"] });
  await emailsIn("2 picked repairs").toEqual([`"${MARKUP}"`, '"c"']);
  await textOf(card("Dropped")).toBe('Dropped :email(:a, "a1")');

  // A narrow band round the two repairs that keep b2.
  const boxes = await Promise.all(having("b2").map((repair) => dot(repair).boundingBox()));
  const [[x0, y0], [x1, y1]] = boxes.map((box) => [(box?.x ?? 0) + 7, (box?.y ?? 0) + 7]) as [
    [number, number],
    [number, number],
  ];
  const length = Math.hypot(x1 - x0, y1 - y0);
  const [dx, dy] = [(15 * (x1 - x0)) / length, (15 * (y1 - y0)) / length];
  await page.mouse.move(x0 - dx - dy, y0 - dy + dx);
  await page.mouse.down();
  await page.mouse.move(x1 + dx - dy, y1 + dy + dx);
  await page.mouse.move(x1 + dx + dy, y1 + dy - dx);
  await page.mouse.move(x0 - dx + dy, y0 - dy - dx);
  await page.mouse.up();
  await emailsIn("2 picked repairs").toEqual(['"b2"', '"c"']);

  for (const key of ["Escape", "Home", "Space", "ArrowRight", "Space", "ArrowRight", "Space"])
    await page.keyboard.press(key);
  await emailsIn("3 picked repairs").toEqual(['"c"']);
  source.replace(`<${EX}a> <${EX}email> "1", "2", "3", "4" .`);
  await page.keyboard.press("Space");
  await textOf(page.getByRole("alert")).toContain("The map is out of date");

  await button("Three diaries").click();
  await page.getByRole("button", { name: /^Cluster 1/ }).click();
  await textOf(card("Answers in cluster 1")).toContain("sleeps(X, Hotel)");
});

test("every view of the demo fits a narrow screen", async () => {
  const { url } = await serving(["demo"]);
  const { page, button, card } = await visit(url, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
  const VIEWS: Record<string, () => Promise<void>> = {
    Query: () =>
      button("Run")
        .click()
        .then(() => textOf(card("Rejected answers")).toContain("confidence")),
    Violations: () => card("By constraint").getByRole("link").first().click(),
    Explanations: () => textOf(card("Instances")).toContain("As the sources have them now"),
    Fixes: () => page.getByRole("radio").first().waitFor(),
    Repairs: () =>
      button("Map")
        .click()
        .then(() => page.getByRole("option", { name: /^Repair 0,/ }).waitFor()),
    Profile: () => button("Enter a token").click(),
  };
  await textsOf(page.getByRole("navigation").getByRole("link")).toEqual(Object.keys(VIEWS));
  for (const [name, show] of Object.entries(VIEWS)) {
    await page.getByRole("link", { name, exact: true }).click();
    await show();
    await eventually(() => page.locator(".loading:visible").count()).toBe(0);
    expect(await page.getByRole("alert").count(), name).toBe(0);
    expect(await page.evaluate("document.documentElement.scrollWidth"), name).toBe(360);
  }
});
