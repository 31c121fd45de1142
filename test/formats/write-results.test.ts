import { parse as parseCsv } from "csv-parse/sync";
import fc from "fast-check";
import { SparqlEndpointFetcher } from "fetch-sparql-endpoint";
import { parse, type Term as RdfTerm } from "oxigraph";
import { describe, expect, it } from "vitest";
import { FORMATS, type Format } from "../../src/formats/results/write.ts";
import { type Bindings, type Triple, triple } from "../../src/logic/atom.ts";
import { writeTerm } from "../../src/logic/n-triples.ts";
import { isIri, isLiteral, isTripleTerm, mapLeaves, RDF, textOf, tripleTerm } from "../../src/logic/term.ts";
import type { Results } from "../../src/sparql/results.ts";
import { fromRdf, randomRows, randomTriples, VARIABLES } from "../support/random-results.ts";

const TEXT_FORMATS = FORMATS.filter(({ isBinary }) => !isBinary);
const QUOTED = tripleTerm("<a:s>", "<a:p>", "<a:o>");

const named = (name: string) => FORMATS.find((format) => format.name === name) as Format;
const inBatches = <T>(items: T[]): T[][] => [[], items.slice(0, 2), [], items.slice(2)];
const table = (rows: Bindings[], variables = VARIABLES): Results => ({
  type: "bindings",
  variables,
  rows: inBatches(rows),
});
const graph = (triples: Triple[]): Results => ({ type: "graph", triples: inBatches(triples) });
const forAll = <T>(values: fc.Arbitrary<T>, check: (value: T) => Promise<void>) =>
  fc.assert(fc.asyncProperty(values, check), { seed: 1, numRuns: 200 });

async function write(name: string, results: Results): Promise<string> {
  let text = "";
  for await (const piece of named(name).write(results)) text += piece;
  return text;
}

function clientOf(name: string, results: Results): SparqlEndpointFetcher {
  const headers = { "content-type": named(name).mediaTypes[0] ?? "" };
  const fetch = async () => new Response(await write(name, results), { headers });
  return new SparqlEndpointFetcher({ fetch, prefixVariableQuestionMark: true, sparqlQueryParser: {} as never });
}

describe("independent parsers read back", () => {
  it("JSON rows", () =>
    forAll(randomRows, async (rows) => {
      const { head, results } = JSON.parse(await write("json", table(rows)));
      // biome-ignore lint/suspicious/noExplicitAny: JSON
      const termOf = ({ type, value, datatype, "xml:lang": language, "its:dir": direction }: any): string => {
        if (type === "triple") return tripleTerm(termOf(value.subject), termOf(value.predicate), termOf(value.object));
        const termType = { uri: "NamedNode", bnode: "BlankNode", literal: "Literal" }[type as string];
        expect(language ?? "").not.toContain("--");
        return fromRdf({ termType, value, language, direction, datatype: { value: datatype } } as RdfTerm);
      };
      const read = (row: object) => Object.entries(row).map(([name, term]) => [`?${name}`, termOf(term)]);
      expect(head.vars).toEqual(VARIABLES.map(textOf));
      expect(results.bindings.map(read).map(Object.fromEntries)).toEqual(rows);
    }));

  it("XML rows", () =>
    forAll(randomRows, async (rows) => {
      const read: Bindings[] = [];
      for await (const row of await clientOf("xml", table(rows)).fetchBindings("", "")) {
        read.push(Object.fromEntries(Object.entries(row).map(([name, term]) => [name, fromRdf(term)])));
      }
      expect(read).toEqual(rows);
    }));

  it("CSV rows", () =>
    forAll(randomRows, async (rows) => {
      const cell = (term = '""') => (isIri(term) || isLiteral(term) ? textOf(term) : writeTerm(term));
      for (const variables of [VARIABLES, ["?x"]]) {
        const read = parseCsv(await write("csv", table(rows, variables)));
        expect(read).toEqual([variables.map(textOf), ...rows.map((row) => variables.map((name) => cell(row[name])))]);
      }
    }));

  it("TSV rows", () =>
    forAll(randomRows, async (rows) => {
      const [head, ...lines] = (await write("tsv", table(rows))).slice(0, -1).split("\n");
      const read = (cell: string) =>
        parse(`<a:s> <a:p> ${cell} .`, { format: "ttl" }).map((quad) => fromRdf(quad.object))[0];
      expect(head).toBe(VARIABLES.join("\t"));
      expect(lines.map((line) => line.split("\t").map((cell) => (cell ? read(cell) : undefined)))).toEqual(
        rows.map((row) => VARIABLES.map((name) => row[name])),
      );
    }));

  it.each(["turtle", "ntriples", "rdfxml", "jsonld"])("%s graphs", (name) =>
    forAll(randomTriples, async (all) => {
      const triples = all.filter(([, , object]) => name !== "jsonld" || !isTripleTerm(object));
      const quads = parse(await write(name, graph(triples)), { format: named(name).mediaTypes[0] ?? "" });
      const termOf = (term: RdfTerm) =>
        mapLeaves(fromRdf(term), (leaf) => (name === "rdfxml" ? leaf.replace(/^_:b/, "_:") : leaf));
      const read = quads.map((quad) => [quad.predicate, quad.subject, quad.object].map(termOf));
      expect(read.sort()).toEqual(triples.toSorted());
    }),
  );

  it.each([true, false])("the boolean %s", async (value) => {
    const results = { type: "boolean", value } as const;
    expect(await clientOf("json", results).fetchAsk("", "")).toBe(value);
    expect(await clientOf("xml", results).fetchAsk("", "")).toBe(value);
    expect(await write("csv", results)).toBe(`_askResult\r\n${value}\r\n`);
    expect(await write("tsv", results)).toBe(`?_askResult\n${value}\n`);
  });

  it("blank nodes with any label, as different nodes", async () => {
    const triples = ["_:nodeID://b1", "_:a.", "_:a_2e_", "_:"].map((node) => triple(node, "<a:p>", "<a:o>"));
    for (const { name, mediaTypes } of TEXT_FORMATS.filter(({ writes }) => writes.includes("graph"))) {
      const quads = parse(await write(name, graph(triples)), { format: mediaTypes[0] ?? "" });
      expect(new Set(quads.map((quad) => quad.subject.value)).size).toBe(4);
    }
  });
});

it.each(TEXT_FORMATS)(
  "$name writes a string a batch, and nothing after a failure",
  async ({ name, writes, write: stream }) => {
    function* failing<T>(item: T): Generator<T[]> {
      yield [item];
      yield [item];
      throw new Error("cut");
    }
    const results: Results = writes.includes("graph")
      ? { type: "graph", triples: failing(triple("<a:s>", "<a:p>", "<a:o>")) }
      : { type: "bindings", variables: ["?x"], rows: failing({ "?x": "<a:o>" }) };
    const pieces: unknown[] = [];
    const drain = async () => {
      for await (const piece of stream(results)) pieces.push(piece);
    };
    await expect(drain()).rejects.toThrow("cut");
    expect(pieces).toEqual([expect.stringContaining("a:o"), expect.stringContaining("a:o")]);
    if (name.startsWith("json")) expect(() => JSON.parse(pieces.join(""))).toThrow(SyntaxError);
    expect(pieces.join("")).not.toMatch(/<\/(results|rdf:RDF)>/);
  },
);

it("keeps in JSON the characters that other formats refuse", async () => {
  const { results } = JSON.parse(await write("json", table([{ "?x": '"\0\ud800\uffff"' }])));
  expect(results.bindings[0].x.value).toBe("\0\ud800\uffff");
});

it.each([
  ["xml", table([{ "?x": '"a\x01"' }]), "XML 1.0 cannot express the character U+0001"],
  ["xml", table([{ "?x": '"\uffff"' }]), "U+FFFF"],
  ["csv", table([{ "?x": '"\ud800"' }]), "U+D800"],
  ["rdfxml", graph([triple("<a:s>", "<http://a/1>", "<a:o>")]), "the predicate <http://a/1>"],
  ["rdfxml", graph([triple("<a:s>", `<${RDF}li>`, "<a:o>")]), "Ask for Turtle"],
  ["jsonld", graph([triple("<a:s>", "<p>", "<a:o>")]), "not valid RDF"],
  ["ntriples", graph([triple('"s"', "<a:p>", "<a:o>")]), "not valid RDF"],
  ["turtle", graph([triple(QUOTED, "<a:p>", "<a:o>")]), "not valid RDF"],
  ["turtle", graph([triple("<a:s>", "<a:p>", tripleTerm(QUOTED, "<a:p>", "<a:o>"))]), "not valid RDF"],
  ["jsonld", graph([triple("<a:s>", "<a:p>", QUOTED)]), "cannot express the triple term <<( <a:s> <a:p> <a:o> )>>"],
  ["jsonld", graph([triple("<a:s>", `<${RDF}type>`, QUOTED)]), "cannot express the triple term"],
  ["parquet", table([{ "?x": '"\ud800"' }]), "U+D800"],
  ["parquet", table([{}], []), "no variable"],
  ["turtle", table([]), "cannot express bindings"],
])("%s refuses what it cannot express (%#)", async (name, results, message) => {
  const problem = { kind: "not-acceptable", message: expect.stringContaining(message) };
  await expect(write(name, results)).rejects.toMatchObject(problem);
});
