import { Store } from "oxigraph";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readRdf } from "../../src/formats/rdf.ts";
import { nodeHost } from "../../src/local/host.ts";
import { Graph } from "../../src/logic/graph.ts";
import { prepare } from "../../src/query/profile/prepare.ts";
import { compileProfile } from "../../src/query/profile/profile.ts";
import { rulebookOf } from "../../src/query/profile/rulebook.ts";
import { Run } from "../../src/query/run.ts";
import { answerOverRepairs } from "../../src/repairs/live/answer.ts";
import { fetchExcerpt } from "../../src/repairs/live/excerpt.ts";
import { differenceOf } from "../support/compare.ts";
import { dataPath } from "../support/data.ts";
import { startEndpoint } from "../support/endpoint.ts";
import { readData, readWorkload, splitByPredicate } from "../support/lubm.ts";
import { freeStore } from "../support/oxigraph-store.ts";
import { toAnswer } from "../support/random/agreement.ts";
import { checkSemantics, clashingWorlds } from "../support/random/repairs.ts";
import { toNQuads, type World } from "../support/random/worlds.ts";
import { useGateway } from "../support/scene.ts";
import { factsIn, storeOf } from "../support/store.ts";
import { startVirtuoso, type Virtuoso } from "../support/virtuoso.ts";

const { gateway, profile } = useGateway();
const { triples, constraints, queries } = readWorkload();
const UB = "PREFIX ub: <http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#>";
const DEPARTMENT = "http://www.Department0.University0.edu";

let virtuoso: Virtuoso;
beforeAll(async () => {
  virtuoso = await startVirtuoso();
});
afterAll(() => virtuoso.stop());

/** The workload's constraints by hand. Each positive one drops its one fact, and comes after those that it rests on. */
const NARROW = [
  [`?t ub:worksFor <${DEPARTMENT}>`, "?t ub:researchInterest []"],
  ["?t ub:teacherOf ?c", "?t ub:worksFor []"],
  ["?s ub:takesCourse ?c", "[] ub:teacherOf ?c"],
  [`?s ub:takesCourse <${DEPARTMENT}/Course0>`, "?s ub:advisor []"],
].map(([fact, needed]) => `DELETE { ${fact} } WHERE { ${fact} FILTER NOT EXISTS { ${needed} } }`);

const PAIRS = [
  ["?x ub:teacherOf ?c ; ub:takesCourse ?c"],
  ["?x ub:teachingAssistantOf ?c ; ub:takesCourse ?c"],
  ["?x a ub:GraduateStudent, ub:UndergraduateStudent"],
  ["?s ub:advisor ?x . ?x a ub:GraduateStudent"],
  ["?x ub:emailAddress ?a, ?b", "FILTER(?a != ?b)"],
  ["?a ub:teacherOf ?c . ?b ub:teacherOf ?c", "FILTER(?a != ?b)"],
  ["?x ub:worksFor ?a ; ub:headOf ?b", "FILTER(?a != ?b)"],
];

/** The facts that every repair keeps. A fact that is a conflict by itself goes first, and takes no other with it. */
function intersectionOfRepairs(): Store {
  const store = new Store();
  store.load(triples.join("\n"), { format: "nt" });
  const marks = PAIRS.map(
    ([both, test = ""]) => `INSERT { GRAPH <urn:contested> { ${both} } } WHERE { ${both} ${test} }`,
  );
  const sweep = "DELETE { ?s ?p ?o } WHERE { GRAPH <urn:contested> { ?s ?p ?o } }";
  store.update(`${UB} ${[...NARROW, "DELETE WHERE { ?x ub:advisor ?x }", ...marks, sweep].join(";\n")}`);
  return store;
}

test("AR on the LUBM workload, at three sources and at Virtuoso, is what every repair keeps", async ({
  onTestFinished,
}) => {
  const kept = intersectionOfRepairs();
  const split = await Promise.all(splitByPredicate(triples, 3).map((part) => startEndpoint(part, { format: "nt" })));
  onTestFinished(async () => void (await Promise.all([freeStore(kept), ...split.map(({ stop }) => stop())])));
  const expected = (query: string) => toAnswer(kept.query(query, { results_format: "json" }) as string, false);

  for (const sources of [split, [{ url: await virtuoso.load(triples.join("\n")) }]]) {
    const client = await profile(sources, constraints);
    // Each of these answers has one match, or differs only in a value that nothing contests.
    for (const { name, text } of queries) {
      const reply = await client.send(text, { semantics: "ar" });
      const answer = expected(text.replace("SELECT", "SELECT DISTINCT"));
      expect(differenceOf(answer, toAnswer(reply.text, false)), name).toBeUndefined();
    }
    // Whoever has two addresses has one in every repair.
    const query = `${UB} SELECT DISTINCT ?x { ?x ub:emailAddress [] }`;
    const owners = new Set(
      triples.filter((line) => line.includes("#emailAddress> ")).map((line) => line.split(" ")[0]),
    );
    expect(await client.rows(query, { semantics: "iar" })).toHaveLength(expected(query).rows.length);
    expect(await client.rows(query, { semantics: "ar" })).toHaveLength(owners.size);
    expect(owners.size).toBeGreaterThan(expected(query).rows.length);
  }
});

test("the four semantics agree with brute force on Virtuoso", { timeout: 3_600_000 }, async () => {
  const serve = ({ sources }: World) =>
    Promise.all(sources.map(async (facts) => ({ url: await virtuoso.load(toNQuads(facts)) })));
  // Virtuoso cannot hold 1, 1e0 and true as values of one subject and property.
  const storable = clashingWorlds().filter(({ sources }) => !/#(double|boolean)/.test(toNQuads(sources.flat())));
  const [, toAr, toBrave] = await checkSemantics({ gateway: gateway(), serve }, storable, 30);
  expect(Math.min(toAr, toBrave), "queries that tell the semantics apart").toBeGreaterThan(0);
});

test("DBpedia's sample has its known conflicts, and AR finds those around a query by itself", async () => {
  const ontology = readData("dbpedia/ontology.owl.gz");
  const pairs = readRdf(ontology, { name: "dbo" }).graph.match([
    "<http://www.w3.org/2002/07/owl#disjointWith>",
    "?a",
    "?b",
  ]);
  const disjoint = pairs.map(([, a, b]) => `! :- ${a}(X), ${b}(X).`).join("\n");
  const compiled = compileProfile({ sources: [], ontology, constraints: disjoint });
  const graph = new Graph(await factsIn(dataPath("dbpedia/sample-77k.nt.gz")));
  const { files } = await storeOf([dataPath("dbpedia/sample-77k.nt.gz")]);
  const run = new Run(nodeHost([], files), compiled, { cache: false, version: "" });
  const { facts, conflicts } = await fetchExcerpt(await rulebookOf(compiled, run), { everything: true }, run);
  expect([conflicts.length, conflicts.filter(({ length }) => length === 1).length, facts.length]).toEqual([
    8464, 1018, 8140,
  ]);

  const born = "<http://dbpedia.org/ontology/birthPlace>";
  const task = await prepare({ text: `SELECT * { ?x ${born} ?y }`, base: "urn:x", strategy: "auto" }, compiled, run);
  const { results } = await answerOverRepairs(task, "ar", run);
  const rows: string[] = [];
  if (results.type === "bindings")
    for await (const batch of results.rows) rows.push(...batch.map((row) => String([born, row["?x"], row["?y"]])));
  const contested = new Set(facts.map(String));
  const stated = graph.match([born, "?x", "?y"]).map(String);
  expect(rows.sort()).toEqual(stated.filter((fact) => !contested.has(fact)).sort());
});
