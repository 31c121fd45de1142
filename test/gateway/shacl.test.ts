import { describe, expect, test } from "vitest";
import { sh } from "../../src/formats/shacl/vocabulary.ts";
import { STRATEGIES } from "../support/random/agreement.ts";
import { type Client, endpoint, facts, useGateway } from "../support/scene.ts";
import { reportOfGateway } from "../support/shacl/reports.ts";
import { PREFIXES } from "../support/shacl/shapes.ts";

const { gateway, profile } = useGateway();

const withShapes = async (data: string | string[], shapes: string, rest = {}) =>
  profile(await Promise.all([data].flat().map((part) => endpoint(PREFIXES + part))), "", {
    constraints: PREFIXES + shapes,
    ...rest,
  });

const reportOf = (client: Client) => reportOfGateway(gateway(), client.url.split("/").at(-2) as string);

async function expectRows(client: Client, query: string, rows: string[]) {
  for (const strategy of STRATEGIES) expect(await client.rows(query, { strategy }), strategy).toEqual(rows);
}

describe("cascade", () => {
  const SHAPES = `:Person sh:targetClass :Person ; sh:property [ sh:path :employer ; sh:class :Company ] .
                  :Company sh:targetClass :Company ; sh:property [ sh:path :name ; sh:minCount 1 ] .`;
  const PEOPLE = ":al a :Person ; :employer :acme . :bo a :Person ; :employer :shell .";
  const COMPANIES = ':Startup rdfs:subClassOf :Company . :acme a :Startup ; :name "Acme" . :shell a :Startup .';

  test.for([[PEOPLE + COMPANIES], [PEOPLE, COMPANIES]])("a dropped type vouches for nothing, %#", async (data) => {
    const client = await withShapes(data, SHAPES);
    await expectRows(client, "SELECT * { ?x :employer ?y }", ["al acme"]);
    await expectRows(client, "SELECT ?x { ?x a ?type }", ["acme", "al"]);
    expect((await reportOf(client)).match([sh("focusNode"), "?s", "?o"])).toHaveLength(1);
  });

  test("can be turned off", async () => {
    const client = await withShapes(PEOPLE + COMPANIES, SHAPES, { cascade: false });
    await expectRows(client, "SELECT ?x { ?x a ?type }", ["acme", "al", "bo"]);
  });

  const NO_BAD_VALUE = ":V sh:targetObjectsOf :p ; sh:nodeKind sh:IRI .";
  test.for([
    ["sh:property [ sh:path :p ; sh:minCount 2 ]", []],
    ["sh:property [ sh:path :p ; sh:hasValue 1 ]", []],
    ["sh:node [ sh:or ([ sh:class :D ] [ sh:path :p ; sh:hasValue 1 ]) ]", []],
    ["sh:property [ sh:path :p ; sh:qualifiedValueShape [ sh:datatype xsd:integer ] ; sh:qualifiedMinCount 1 ]", []],
    // These are judged on all facts, the dropped one too.
    ["sh:not [ sh:path :p ; sh:maxCount 1 ]", ["a"]],
    ["sh:xone ([ sh:class :D ] [ sh:path :p ; sh:hasValue 1 ])", ["a"]],
    ["sh:not [ sh:path :p ; sh:hasValue 1 ]", []],
  ] as [string, string[]][])("when a value is dropped, %s leaves %j", async ([constraint, rows]) => {
    const client = await withShapes(":a a :C ; :p :b, 1 .", `${NO_BAD_VALUE} :S sh:targetClass :C ; ${constraint} .`);
    await expectRows(client, "SELECT * { ?x a :C }", rows);
  });
});

test("only sh:Violation drops facts; every severity is reported, with its messages", async () => {
  const client = await withShapes(
    ':a a :C ; :age "old" . :b a :C ; :nick 1 .',
    `:S sh:targetClass :C ;
        sh:property [ sh:path :age ; sh:datatype xsd:integer ; sh:message "Use a \\"number\\""@en, "Un nombre"@fr ],
                    [ sh:path :nick ; sh:datatype xsd:string ; sh:severity sh:Warning ; sh:message "Use text" ] .`,
  );
  await expectRows(client, "SELECT ?x { ?x ?p ?o }", ["b", "b"]);
  const report = await reportOf(client);
  const messages = (severity: string) =>
    report
      .subjects(sh("resultSeverity"), sh(severity))
      .flatMap((result) => report.objects(result, sh("resultMessage")));
  expect(messages("Violation").sort()).toEqual(['"Un nombre"@fr', '"Use a "number""@en']);
  expect(messages("Warning")).toEqual(['"Use text"']);
  const rejected = await client.send("SELECT * { ?x a :C }", {}, "rejected");
  expect(rejected.text).toContain(":S/:age/datatype");
  expect(rejected.text).toContain('Use a \\"number\\"');
});

test("a store that folds xsd:byte into xsd:integer keeps the values that are in range", async () => {
  const client = await withShapes(
    ':a :p "7"^^xsd:byte . :b :p "300"^^xsd:byte . :c :p "7" .',
    ":S sh:targetSubjectsOf :p ; sh:path :p ; sh:datatype xsd:byte .",
  );
  await expectRows(client, "SELECT ?x { ?x :p ?y }", ["a"]);
});

test("a path may nest, and is reported as it was written", async () => {
  const client = await withShapes(
    ":a a :C . :x :q :a . :b :p :x . :c :r :b . :d a :C . :b a :Good . :a a :Good . :d a :Good .",
    `:S sh:targetClass :C ; sh:class :Good ;
        sh:path [ sh:zeroOrMorePath [ sh:inversePath [ sh:alternativePath ((:p :q) :r) ] ] ] .`,
  );
  await expectRows(client, "SELECT * { ?x a :C }", ["d"]);
  const report = await reportOf(client);
  const along = (...names: string[]) =>
    names.reduce(
      (nodes, name) => nodes.flatMap((node) => report.objects(node, sh(name))),
      report.subjects(sh("value"), "<http://example.org/c>"),
    );
  const [list] = along("resultPath", "zeroOrMorePath", "inversePath", "alternativePath");
  expect(report.list(list)?.map((member) => report.list(member)?.length)).toEqual([2, undefined]);
});

test("shapes at the limits are evaluated", async () => {
  const client = await withShapes(
    ":a :p 4000 . :b :p 5000 . :c :q :v4000 . :d :q :v5000 . :e a :C ; :r :e . :f a :C ; :r :g .",
    `:S sh:targetSubjectsOf :p ; sh:path :p ; sh:in (${facts(5000, String)}) .
     :T sh:targetSubjectsOf :q ; sh:path :q ; sh:in (${facts(5000, (n) => `:v${n}`)}) .
     :N0 sh:targetClass :C . ${facts(19, (n) => `:N${n} sh:path :r ; sh:minCount 1 ; sh:and (:N${n + 1}) .`)} :N19 sh:class :C .`,
  );
  await expectRows(client, "SELECT DISTINCT ?x { ?x ?p ?o }", ["a", "c", "e"]);
});

test("a profile is refused for what is not SHACL Core, unless it asks to skip that", async () => {
  const shapes = ':S sh:targetClass :C ; sh:sparql [ sh:select "SELECT $this {}" ] ; sh:class :D .';
  await expect(withShapes("", shapes)).rejects.toThrow(/:S: sh:sparql belongs to SHACL-SPARQL/);
  const client = await withShapes(":a a :C . :b a :C, :D .", shapes, { unsupported: "skip" });
  expect(client.warnings).toEqual([expect.stringContaining("Skipped :S/sparql")]);
  await expectRows(client, "SELECT * { ?x a :C }", ["b"]);
});
