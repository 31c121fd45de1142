import { afterEach, describe, expect, test } from "vitest";
import { termOf } from "../../src/console/gateway/terms.ts";
import { writeTerm } from "../../src/logic/n-triples.ts";
import { tripleTerm } from "../../src/logic/term.ts";
import type { Endpoint } from "../support/endpoint.ts";
import { type Client, EX, endpoint, useGateway } from "../support/scene.ts";

const { profile } = useGateway();
const STRATEGIES = ["auto", "rewrite", "inline", "auxiliary"];
const SHACL = `@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .`;

const sources: Endpoint[] = [];
afterEach(() => {
  const queries = sources.splice(0).flatMap(({ requests }) => requests.map(({ query }) => query));
  expect(queries.filter((query) => /<<|--(ltr|rtl)/.test(query))).toEqual([]);
});

/** The rows in order, as TSV writes them, with spaces for tabs and without `EX`. */
async function lines(client: Client, query: string, parameters = {}): Promise<string[]> {
  const { status, text } = await client.send(query, { format: "tsv", ...parameters });
  expect(status, text).toBe(200);
  return text
    .replace(/<http:\/\/example.org\/(\w+)>/g, "$1")
    .replace(/"(\d+)"\^\^<[^>]*#integer>/g, "$1")
    .replaceAll("\t", " ")
    .split("\n")
    .slice(1, -1);
}

describe.each([
  ["one source", false, {}],
  ["one source that takes simple queries", false, { queries: "simple" }],
  ["two sources", true, {}],
])("%s", (_, isSplit, settings) => {
  async function over(first: string, second: string, constraints = "", rest = {}): Promise<Client> {
    sources.push(...(await Promise.all((isSplit ? [first, second] : [first + second]).map((data) => endpoint(data)))));
    const text = constraints.startsWith(SHACL)
      ? { constraints: `@prefix : <${EX}> . ${constraints}`, language: "shacl" }
      : {};
    return profile(sources, constraints, { ...text, ...rest }, settings);
  }

  const SAID = `:a :says <<( :s :p 10 )>> . :b :says <<( :s :p 9 )>> . :c :says "hi"@en--ltr . :d :says "hi"@en--rtl .
    :e :says "hi"@en . :f :says <<( :s :p <<( :s :p "x y"@en--ltr )>> )>> . :g :says :s . :h :says <<( :s :p 9 )>> .`;
  const PROVED = `:lab :proves <<( :s :p 9 )>>, "hi"@en--rtl, <<( :s :p <<( :s :p "x y"@en--ltr )>> )>>, <<( :s :q 10 )>> .`;

  test("they are joined, grouped and sorted", async () => {
    const client = await over(SAID, PROVED);
    expect(await client.rows("SELECT ?x { ?x :says ?t . :lab :proves ?t }")).toEqual(["b", "d", "f", "h"]);
    expect(await client.rows("SELECT ?x { ?x :says ?t FILTER NOT EXISTS { ?y :proves ?t } }")).toEqual([
      "a",
      "c",
      "e",
      "g",
    ]);
    const grouped =
      "SELECT ?t (COUNT(*) AS ?n) { { ?x :says ?t } UNION { ?x :proves ?t } FILTER(!isLiteral(?t)) } GROUP BY ?t ORDER BY ?t";
    expect(await lines(client, grouped)).toEqual([
      "s 1",
      "<<( s p 9 )>> 3",
      "<<( s p 10 )>> 1",
      '<<( s p <<( s p "x y"@en--ltr )>> )>> 2',
      "<<( s q 10 )>> 1",
    ]);
  });

  test("functions know their kinds", async () => {
    const client = await over(
      `:a :p <<( _:b :p 1 )>> . :b :p "hi"@en--rtl .`,
      ":a :q <<( :s :p 1 )>>, <<( :s :p 1.5 )>> . :a :r <<( :s :p 1e0 )>> .",
    );
    const query = `SELECT (isIRI(?o) || isBlank(?o) AS ?node) (isLiteral(?o) AS ?literal) (STR(?o) AS ?text) (LANG(?o) AS ?tag)
      (STRAFTER(STR(DATATYPE(?o)), "#") AS ?type) (UCASE(?o) AS ?upper) { ?s :p ?o . :a :r ?r } ORDER BY ?s`;
    expect(await lines(client, query)).toEqual([
      "false false    ",
      'false true "hi" "en" "dirLangString" "HI"@en--rtl',
    ]);
    const compared = "SELECT (?q = ?r AS ?equal) (sameTerm(?q, ?r) AS ?same) { :a :q ?q . :a :r ?r }";
    expect(await client.rows(compared)).toEqual(["false false", "true false"]);
  });

  test("as keys of a check, they give the right verdict", async () => {
    const needed = await over(SAID, PROVED, ":proves(L, T) :- :says(X, T).");
    const banned = await profile(sources, "! :- :says(X, T), :proves(L, T).", {}, settings);
    const paired = await profile(sources, ":proves(:lab, T), :says(:h, T) :- :says(X, T).", {}, settings);
    for (const strategy of STRATEGIES) {
      const valid = (client: Client) => client.rows("SELECT ?x { ?x :says ?t } LIMIT 50", { strategy });
      expect(await valid(needed), strategy).toEqual(["b", "d", "f", "h"]);
      expect(await valid(banned), strategy).toEqual(["a", "c", "e", "g"]);
      expect(await valid(paired), strategy).toEqual(["b", "h"]);
    }
    const { instances } = JSON.parse((await banned.send("", {}, "violations")).text);
    const sentences = instances.map(({ sentence }: { sentence: string }) => sentence).join("\n");
    expect(sentences).toContain(":says(:b, <<( :s :p 9 )>>)");
    expect(sentences).toContain(':says(:d, "hi"@en--rtl)');
    expect((await banned.send("SELECT ?x { ?x :says ?t }", { format: "" }, "rejected")).text).toContain(
      "<<( :s :p 9 )>>",
    );
  });

  test("a blank node inside one is the same as outside", async () => {
    const first = `:a :says <<( _:x :p :o )>> . :b :says <<( _:y :p :o )>> . :c :says <<( :s :p :o )>> .
      :lab :proves <<( _:x :p :o )>> . _:x :name "X" .`;
    const client = await over(
      first,
      ":lab :proves <<( :s :p :o )>>, <<( _:z :p :o )>> .",
      ":proves(L, T) :- :says(X, T).",
    );
    for (const strategy of STRATEGIES) {
      expect(await client.rows("SELECT ?x { ?x :says ?t }", { strategy }), strategy).toEqual(["a", "c"]);
      const [line] = await lines(client, "SELECT ?n ?t { :a :says ?t . ?n :name ?name }", { strategy });
      expect(line, strategy).toMatch(/^(_:\w+) <<\( \1 p o \)>>$/);
    }
  });

  test("shapes refuse a triple term for each kind of node", async () => {
    const kinds = ["IRI", "BlankNode", "Literal", "BlankNodeOrIRI", "BlankNodeOrLiteral", "IRIOrLiteral"];
    const tests = [
      ...kinds.map((kind) => `sh:nodeKind sh:${kind}`),
      "sh:minLength 1",
      "sh:class :C",
      "sh:datatype rdf:dirLangString",
      'sh:languageIn ("en")',
    ];
    const shapes = tests.map(
      (text, at) => `:S${at} sh:targetSubjectsOf :p${at} ; sh:property [ sh:path :p${at} ; ${text} ] .`,
    );
    const data = (subject: string, value: string) => tests.map((_, at) => `${subject} :p${at} ${value} .`).join("");
    const client = await over(data(":a", "<<( :s :p :o )>>"), data(":b", '"hi"@en--ltr'), SHACL + shapes.join(""));
    const kept = [2, 4, 5, 6, 8, 9].map((at) => `p${at} "hi"@en--ltr`);
    expect(await lines(client, "SELECT ?p ?o { ?s ?p ?o } ORDER BY ?p")).toEqual(kept);
    expect((await client.send("", { format: "shacl" }, "violations")).text).toContain(`value> <<( <${EX}s>`);
  });

  test("graphs hold them as objects only", async () => {
    const client = await over(":a :p <<( :s :p :o )>> .", ':a :q "hi"@en--ltr .');
    const { text } = await client.send("CONSTRUCT { ?s ?p ?o . ?o ?p ?s } { ?s ?p ?o }", { format: "ntriples" });
    expect(text.replaceAll(EX, "").trim().split("\n").sort()).toEqual([
      "<a> <p> <<( <s> <p> <o> )>> .",
      '<a> <q> "hi"@en--ltr .',
    ]);
  });
});

test("the gateway compares strings with a direction, alone and inside triple terms", async () => {
  const data = (property: string, value: string) =>
    `:text ${property} ${value} . :triple ${property} <<( :s :p ${value} )>> .`;
  sources.push(
    await endpoint(data(":p", '"hi"@en--ltr')),
    await endpoint(data(":q", '"hi"@en--ltr') + data(":q", '"hi"@en--rtl')),
  );
  const query =
    "SELECT ?s (?a = ?b AS ?equal) (STR(?a NOT IN (1, ?b)) AS ?unlisted) (?a < ?b AS ?less) { ?s :p ?a ; :q ?b }";
  const expected = ["text false true -", "text true false -", "triple false true -", "triple true false -"];
  expect(await (await profile(sources)).rows(query)).toEqual(expected);
});

test("the console reads them from documents", () => {
  const term = tripleTerm("_:b", "<a:p q>", tripleTerm("<a:s>", "<a:p>", '"a " )>> \\\n"@en--ltr'));
  expect(termOf(writeTerm(term))).toBe(term);
});
