import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { useFixes } from "../support/fixes.ts";
import { endpoint } from "../support/scene.ts";

const { withRules } = useFixes();

const WIKIDATA = "http://www.wikidata.org/";

test("the rules mined from Wikidata's corrections fix violations of its imported constraints", async () => {
  const uri = (path: string) => ({ type: "uri", value: WIKIDATA + path });
  const inverse = {
    statement: uri("entity/statement/P355-a47b854d-0000-0000-0000-000000000000"),
    constraint_type: uri("entity/Q21510855"),
    pq_qualifiers: uri("prop/qualifier/P2306"),
    object_val: uri("entity/P749"),
  };
  const constraints = JSON.stringify({ head: { vars: Object.keys(inverse) }, results: { bindings: [inverse] } });
  const source = await endpoint(`<${WIKIDATA}entity/Q1> <${WIKIDATA}prop/direct/P355> <${WIKIDATA}entity/Q2> .`);
  const { admin, fixes } = await withRules(undefined, [source], "", { constraints, language: "wikidata" });
  expect((await admin("PUT", "/rules", readFileSync("rules/wikidata.rules.json", "utf8"))).status).toBe(200);
  const [{ fixes: found }] = (await fixes()).instances;
  expect(JSON.stringify(found[0])).toContain("When ?s wdt:P355 ?o is a violation, add ?o wdt:P749 ?s.");
});
