import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { explain } from "../../../src/explain/explain.ts";
import { readOntology } from "../../../src/explain/ontology.ts";
import { reportOf } from "../../../src/explain/write-report.ts";
import { readAxioms } from "../../../src/formats/owl/read.ts";
import { isBuiltInDatatype, owl, rdfs } from "../../../src/formats/owl/vocabulary.ts";
import { readRdf } from "../../../src/formats/rdf.ts";
import { FactStore } from "../../../src/logic/fact-store.ts";
import type { Graph } from "../../../src/logic/graph.ts";
import { isLiteral, RDF_TYPE, type Term, textOf } from "../../../src/logic/term.ts";
import { justify } from "../../../src/reasoner/justify.ts";
import { Reasoner } from "../../../src/reasoner/reasoner.ts";
import { Steps } from "../../../src/reasoner/steps.ts";
import { folderWith, winnow } from "../../support/command.ts";
import { dataPath } from "../../support/data.ts";

const BEYOND_SHIN = new Set([
  rdfs("Datatype"),
  ...`oneOf hasValue hasSelf onClass onDataRange onDatatype datatypeComplementOf propertyChainAxiom propertyDisjointWith
  AllDisjointProperties AsymmetricProperty ReflexiveProperty IrreflexiveProperty hasKey sourceIndividual imports
  topObjectProperty bottomObjectProperty topDataProperty bottomDataProperty`
    .split(/\s+/)
    .map(owl),
]);

/** By its words alone. Datatype properties may be counted and have values, but no datatype may be named. */
const isWithinShin = (graph: Graph): boolean =>
  graph
    .match(["?p", "?s", "?o"])
    .flat()
    .every((term) => isLiteral(term) || !(BEYOND_SHIN.has(term) || isBuiltInDatatype(term)));

const word = (name: string): Term => `<http://www.w3.org/2007/OWL/testOntology#${name}>`;
const suite = readRdf(gunzipSync(readFileSync(dataPath("w3c/owl2-all.rdf.gz"))).toString(), { name: "suite" }).graph;
const approved = [true, false].flatMap((consistent) =>
  suite
    .subjects(RDF_TYPE, word(consistent ? "ConsistencyTest" : "InconsistencyTest"))
    .filter((node) => suite.has([word("status"), node, word("Approved")]))
    .flatMap((node) => {
      const name = textOf(suite.objects(node, word("identifier"))[0] as Term);
      // Those in functional syntax alone are all about datatypes.
      return suite.objects(node, word("rdfXmlPremiseOntology")).map((premise) => {
        const { graph } = readRdf(textOf(premise), { name });
        return { name, consistent, text: textOf(premise), graph, isShin: isWithinShin(graph) };
      });
    }),
);

test("the suite has the tests that the manual counts", () => {
  const within = approved.filter(({ isShin }) => isShin);
  expect([true, false].map((verdict) => within.filter(({ consistent }) => consistent === verdict).length)).toEqual([
    177, 79,
  ]);
});

test("the tableau gives each test within SHIN its verdict, and no other test a wrong one", () => {
  const wrong = approved.filter(({ name, graph, consistent, isShin }) => {
    const reasoner = new Reasoner(readAxioms(graph, name));
    const found = justify(reasoner, [], new Steps(10_000_000)) === undefined;
    const isSure = !found || reasoner.unused.length + reasoner.doubts.size === 0;
    return isSure ? found !== consistent : isShin;
  });
  expect(wrong.map(({ name }) => name)).toEqual([]);
});

test.each(["its own data", "no data"])("so does explaining, with %s", (data) => {
  const options = { maxSteps: 100_000_000, examples: 1, maxExplanations: 4, maxPatterns: 100 };
  const wrong = approved.filter(({ name, text, graph, consistent, isShin }) => {
    const ontology = readOntology(text, name);
    const store = new FactStore(data === "no data" ? [] : graph.match(["?p", "?s", "?o"]));
    const found = reportOf({ ...explain(store, ontology, options), unread: [] }, ontology).consistent;
    return found === null ? isShin : found !== consistent;
  });
  expect(wrong.map(({ name }) => name)).toEqual([]);
});

test.each(["661", "650", "005", "022"])("winnow explain decides description-logic-%s", async (number) => {
  const { text = "", consistent } = approved.find(({ name }) => name === `WebOnt-description-logic-${number}`) ?? {};
  const cwd = folderWith({ "test.rdf": text });
  const { code, stdout } = await winnow(["explain", "test.rdf", "--ontology", "test.rdf", "--json"], { cwd });
  expect({ code, consistent: JSON.parse(stdout).consistent }).toEqual({ code: consistent ? 0 : 1, consistent });
});
