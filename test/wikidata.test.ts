import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileWikidata } from "../src/formats/wikidata/compile.ts";
import { folderWith, winnow } from "./support/command.ts";
import { endpoint, standIn, times, useGateway } from "./support/scene.ts";
import { capped } from "./support/stand-in.ts";

const { profile } = useGateway();

const BASE = "https://wikibase.example.org/";
const FOLDERS = {
  wd: "entity/",
  wds: "entity/statement/",
  wdt: "prop/direct/",
  wdno: "prop/novalue/",
  p: "prop/",
  ps: "prop/statement/",
  pq: "prop/qualifier/",
};
const PREFIXES = `${Object.entries(FOLDERS)
  .map(([prefix, folder]) => `@prefix ${prefix}: <${BASE}${folder}> .`)
  .join("\n")}
  @prefix wikibase: <http://wikiba.se/ontology#> . @prefix genid: <${BASE}.well-known/genid/> .\n`;

const [TYPE, VALUE_TYPE, ONE_OF, ITEM_REQUIRES, VALUE_REQUIRES] = [
  "Q21503250",
  "Q21510865",
  "Q21510859",
  "Q21503247",
  "Q21510864",
];
const [CONFLICTS, INVERSE, SYMMETRIC, SINGLE, DISTINCT, FORMAT] = [
  "Q21502838",
  "Q21510855",
  "Q21510862",
  "Q19474404",
  "Q21502410",
  "Q21502404",
];
const MANY = times(30, (i) => `wd:Q${900 + i}`).join(", ");

const statement = (property: string, kind: string, qualifiers = "", rank = "Normal"): string =>
  `wd:${property} p:P2302 wds:${property}-0A1B2C3D-4E . wds:${property}-0A1B2C3D-4E a wikibase:Statement;
    ps:P2302 wd:${kind}; wikibase:rank wikibase:${rank}Rank; ${qualifiers} .\n`;

const BACKGROUND = `wd:Q101 wdt:P279 wd:Q102 . wd:Q102 wdt:P279 wd:Q100, wd:Q101 .
  wd:Q1 wdt:P31 wd:Q100; wdt:P7 wd:Q900 . wd:Q2 wdt:P31 wd:Q101; wdt:P7 wd:Q70 .
  wd:Q3 wdt:P279 wd:Q101; wdt:P7 genid:a . wd:Q4 wdt:P31 wd:Q103; a wdno:P7 .`;
const FROM_EACH = "1>9 2>9 3>9 4>9 5>9";
const TO_EACH = "9>1 9>2 9>3 9>4 9>5 9>?";

/** Kind, qualifiers, the property's facts, and those of them that are dropped. `?` is an unknown value. */
const CASES = [
  [TYPE, "pq:P2308 wd:Q100; pq:P2309 wd:Q21503252", FROM_EACH, "3>9 4>9 5>9"],
  [TYPE, "pq:P2308 wd:Q100; pq:P2309 wd:Q21514624", FROM_EACH, "1>9 2>9 4>9 5>9"],
  [TYPE, "pq:P2308 wd:Q100, wd:Q103; pq:P2309 wd:Q30208840", FROM_EACH, "5>9"],
  [TYPE, "pq:P2308 wd:Q100; pq:P2309 wd:Q21503252; pq:P2303 wd:Q4, wd:Q5", FROM_EACH, "3>9"],
  [VALUE_TYPE, "pq:P2308 wd:Q102; pq:P2309 wd:Q21503252", TO_EACH, "9>1 9>3 9>4 9>5"],
  [ONE_OF, "pq:P2305 wd:Q1, wd:Q2; pq:P4680 wd:Q46466787", TO_EACH, "9>3 9>4 9>5 9>?"],
  [ONE_OF, `pq:P2305 wd:Q1, [], ${MANY}`, TO_EACH, "9>2 9>3 9>4 9>5"],
  [ITEM_REQUIRES, "pq:P2306 wd:P7", FROM_EACH, "5>9"],
  [ITEM_REQUIRES, "pq:P2306 wd:P7; pq:P2305 wd:Q70; a wdno:P2305", FROM_EACH, "1>9 3>9 5>9"],
  [VALUE_REQUIRES, `pq:P2306 wd:P7; pq:P2305 genid:b, ${MANY}`, TO_EACH, "9>2 9>4 9>5"],
  [CONFLICTS, "pq:P2306 wd:P8", "1>9 6>9 7>9", "6>9 7>9"],
  [CONFLICTS, "pq:P2306 wd:P9; pq:P2305 wd:Q70", "6>9 7>9 8>9", "6>9"],
  [CONFLICTS, "pq:P2306 wd:P9; pq:P2305 wd:Q71, wd:Q72, []", "5>9 6>9 7>9 8>9", "7>9 8>9"],
  [INVERSE, "pq:P2306 wd:P7", "70>2 70>1 70>?", "70>1"],
  [SYMMETRIC, "", "1>2 2>1 1>3 1>?", "1>3"],
  [SINGLE, "pq:P2303 wd:Q3", "1>1 1>2 2>1 3>1 3>2", "1>1 1>2"],
  [DISTINCT, "", "1>7 2>7 3>8", "1>7 2>7"],
  [DISTINCT, "pq:P2303 wd:Q1", "1>7 2>7 3>8", "2>7"],
  [FORMAT, String.raw`pq:P1793 "\\d{1,2},|x"`, "1>'12,' 1>'x' 1>'123,' 1>'xx' 1>'٣,' 1>?", "1>'123,' 1>'xx'"],
].map(([kind, qualifiers, facts, dropped], index) => ({
  property: `P${1000 + index}`,
  kind,
  qualifiers,
  facts,
  dropped,
}));

const node = (text: string) => (text === "?" ? "genid:c" : text.startsWith("'") ? text : `wd:Q${text}`);
const short = (term: string) =>
  term.includes("genid") ? "?" : (/Q(\d+)>?$/.exec(term)?.[1] ?? `'${term.replaceAll('"', "")}'`);

const DATA = `${PREFIXES}${BACKGROUND}
  wd:Q6 wdt:P8 wd:Q1; wdt:P9 wd:Q70 . wd:Q7 a wdno:P8; wdt:P9 wd:Q71 . wd:Q8 wdt:P9 genid:d .
  ${CASES.flatMap(({ property, facts }) => facts.split(" ").map((fact) => `${fact.split(">").map(node).join(` wdt:${property} `)} .`)).join("\n")}`;
const STATEMENTS =
  PREFIXES + CASES.map(({ property, kind, qualifiers }) => statement(property, kind, qualifiers)).join("");

async function imported(url: string, ...args: string[]) {
  const cwd = folderWith({ "data.ttl": DATA, "c.json": "old" });
  const outcome = await winnow(["import", "wikidata", url, ...args, "--base", BASE, "-o", "c.json"], { cwd });
  return { ...outcome, cwd, text: readFileSync(join(cwd, "c.json"), "utf8") };
}

test.each(["a file", "an endpoint"])("imported constraints find the violations in %s", async (kind) => {
  const { url } = await endpoint(STATEMENTS + DATA);
  const { cwd, stderr } = await imported(url);
  expect(stderr).toBe("");
  const checked = await winnow(["check", kind === "a file" ? "data.ttl" : url, "--constraints", "c.json", "--json"], {
    cwd,
  });
  expect(checked).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^(warning: \S+ No source has a fact like .*\n)*$/),
  });
  const facts: string[][] = JSON.parse(checked.stdout).instances.map(
    (each: { facts: { fact: string[] }[] }) => each.facts[0].fact,
  );
  for (const { property, dropped } of CASES) {
    const found = facts
      .filter(([, predicate]) => predicate.endsWith(`${property}>`))
      .map(([s, , o]) => `${short(s)}>${short(o)}`);
    expect(new Set(found), property).toEqual(new Set(dropped.split(" ")));
  }
});

test("a gateway drops those facts, by every strategy", async () => {
  const source = await endpoint(STATEMENTS + DATA);
  const client = await profile([source], "", { constraints: (await imported(source.url)).text });
  for (const strategy of ["auto", "rewrite", "inline", "auxiliary"]) {
    for (const { property, facts, dropped } of CASES) {
      const rows = await client.rows(`SELECT ?s ?o { ?s <${BASE}prop/direct/${property}> ?o }`, { strategy });
      const valid = facts.split(" ").filter((fact) => !dropped.split(" ").includes(fact));
      expect(rows.map((row) => row.split(" ").map(short).join(">")).sort(), `${property} ${strategy}`).toEqual(
        valid.sort(),
      );
    }
  }
});

test("an import pages past a row cap, waits for a busy endpoint, and can be imported again", async () => {
  const source = await standIn(STATEMENTS);
  const whole = await imported(source.url);
  source.behave((exchange) => (source.queries.length === 2 ? exchange.fail(429) : capped(20)(exchange)));
  expect((await imported(source.url)).text).toBe(whole.text);
  expect(source.queries.length).toBeGreaterThan(5);
  expect((await imported(join(whole.cwd, "c.json"))).text).toBe(whole.text);
});

test("an import that fails leaves the output as it was", async () => {
  const source = await standIn(STATEMENTS);
  expect(await imported(source.url, "P5")).toMatchObject({
    code: 2,
    text: "old",
    stderr: expect.stringContaining("no constraint statements"),
  });
  expect(await imported(source.url, "Q5")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"Q5" is not the id of a property'),
  });
  source.behave((exchange) => (source.queries.length > 1 ? exchange.fail(502) : capped(20)(exchange)));
  const failed = await imported(source.url);
  expect(failed).toMatchObject({ code: 2, text: "old", stderr: expect.stringContaining("status 502") });
  expect(readdirSync(failed.cwd).sort()).toEqual(["c.json", "data.ttl"]);
});

test("what is not supported is named on import, and counted whenever the file is read", async () => {
  const unsupported = [
    ["Q21510856", "", "required-qualifier"],
    ["Q42", "", "the kind Q42"],
    [SYMMETRIC, "pq:P4155 wd:P580", "P4155 (separator)"],
    [SINGLE, "pq:P580 1", "the qualifier P580"],
    [SINGLE, "pq:P4680 wd:Q46466783", "qualifiers or references"],
    [TYPE, "pq:P2308 wd:Q5", "one P2309 (relation)"],
    [ONE_OF, "", "lacks P2305"],
    [FORMAT, 'pq:P1793 "(?=a)"', "lookahead"],
    [FORMAT, 'pq:P1793 "a". wd:P9 wikibase:propertyType wikibase:CommonsMedia', "CommonsMedia"],
  ];
  const { url } = await endpoint(
    PREFIXES +
      unsupported.map(([kind, qualifiers], index) => statement(`P${index + 1}`, kind, qualifiers)).join("") +
      statement("P20", SINGLE, "", "Deprecated") +
      statement("P21", SINGLE, 'pq:P2316 wd:Q62026391; pq:P6607 "Just one, please."@en') +
      statement("P22", SINGLE),
  );
  const { stdout, stderr, text } = await imported(url, ...times(9, (i) => `P${i + 1}`), "p20,P21", "P30", "--json");
  expect(JSON.parse(stdout)).toEqual({
    imported: 1,
    deprecated: 1,
    leftOut: unsupported.map(([, , cause]) => expect.stringContaining(cause)),
  });
  for (const cause of [...unsupported.map((each) => each[2]), "P30 has no constraint"]) expect(stderr).toContain(cause);
  expect(compileWikidata(text, { name: "c.json", skipUnsupported: false })).toMatchObject({
    constraints: times(2, () => "P21-single-value-0A1B2C3D").map((id) => ({
      id,
      advisory: true,
      messages: ['"Just one, please."'],
    })),
    warnings: [expect.stringContaining("9 unsupported were left out")],
  });
});

const cells = (row: Record<string, string>) =>
  Object.fromEntries(Object.entries(row).map(([name, value]) => [name, { type: "uri", value }]));
const ROW = { statement: `${BASE}entity/statement/P1-a`, constraint_type: `${BASE}entity/Q21510856` };
const saved = (...bindings: unknown[]) =>
  JSON.stringify({ head: { vars: [...Object.keys(ROW), "pq_qualifiers", "object_val"] }, results: { bindings } });

test("a saved result's unsupported statement is skipped only on request", () => {
  const compile = (skipUnsupported: boolean) => compileWikidata(saved(cells(ROW)), { name: "c.json", skipUnsupported });
  expect(() => compile(false)).toThrow(/c\.json: P1-required-qualifier-a: .*--skip-unsupported/);
  expect(compile(true)).toMatchObject({
    constraints: [],
    warnings: [expect.stringContaining("P1-required-qualifier-a")],
  });
});

test.each([
  ['{"head": {', "c.json:1:11: not valid JSON"],
  ["null", "is not a SPARQL JSON result"],
  ['{"head": {"vars": ["s"]}, "results": {"bindings": []}}', "lacks the column ?statement"],
  [saved(cells(ROW), null), "row 2: ?statement is not"],
  [saved({ statement: null }), "row 1: ?statement has no text"],
  [saved(cells({ ...ROW, pq_qualifiers: "P2305" })), "?pq_qualifiers is not a qualifier"],
])("%s is refused", (text, message) => {
  expect(() => compileWikidata(text, { name: "c.json", skipUnsupported: true })).toThrow(message);
});
