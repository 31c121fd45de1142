import { describe, expect, test } from "vitest";
import { compileDlgp } from "../../src/formats/dlgp/constraints.ts";
import { shaclReport } from "../../src/formats/shacl/report.ts";
import { sh } from "../../src/formats/shacl/vocabulary.ts";
import { Graph } from "../../src/logic/graph.ts";
import { FALSE, RDF_TYPE, TRUE } from "../../src/logic/term.ts";
import { facts } from "../support/scene.ts";
import { compileShapes } from "../support/shacl/shapes.ts";

const ex = (name: string) => `<http://example.org/${name}>`;
const idsOf = (turtle: string, skip = false) => [
  ...new Set(compileShapes(turtle, skip).constraints.map(({ id }) => id)),
];
const shape = (text: string) => `:S sh:targetClass :C ; ${text} .`;
const property = (text: string) => shape(`sh:property [ sh:path :p ; ${text} ]`);

describe("ids", () => {
  test("name the shape, the path and the component", () => {
    expect(
      idsOf(`:S sh:targetClass :C ; sh:class :A, :B ;
               sh:property [ sh:path ([ sh:inversePath :p ] [ sh:zeroOrMorePath :q ]) ; sh:minCount 1 ],
                           [ sh:path :p ; sh:property :Name ] .
             :Name sh:path <http://other.example/name> ; sh:maxCount 1 .
             [] sh:targetSubjectsOf :p ; sh:nodeKind sh:IRI .`),
    ).toEqual([
      ":S/class",
      ":S/class-2",
      ":S/(^:p/:q*)/minCount",
      ":S/:p/<http://other.example/name>/maxCount",
      "targetSubjectsOf(:p)/nodeKind",
    ]);
  });

  test("stay when other shapes are added", () => {
    const before = idsOf(property("sh:minCount 1"));
    expect(idsOf(`[] sh:targetNode :a ; sh:not [ sh:class :A ] . ${property("sh:minCount 1")}`)).toEqual(
      expect.arrayContaining(before),
    );
  });
});

describe("the form", () => {
  test("has one guard for all the constraints of a class", () => {
    const [first, second] = compileShapes(property("sh:minCount 1 ; sh:nodeKind sh:IRI")).constraints;
    expect(first.where?.type).toBe("closure");
    expect(second.where).toBe(first.where);
  });

  test("has maxCount 1 as an EGD", () => {
    expect(compileShapes(property("sh:maxCount 1")).constraints).toMatchObject([
      {
        body: [
          [RDF_TYPE, "?Focus", "?Class"],
          [ex("p"), "?Focus", "?Value"],
          [ex("p"), "?Focus", "?Value2"],
        ],
        heads: [{ atoms: [], equalities: [["?Value", "?Value2"]] }],
      },
    ]);
  });

  test("turns a disjunction with too many heads into one test", () => {
    const headsOf = (count: number) =>
      compileShapes(shape(`sh:or (${facts(count, (n) => `[ sh:class :C${n} ]`)})`)).constraints[0].heads;
    expect(headsOf(16).map(({ atoms }) => atoms.length)).toEqual(Array(16).fill(1));
    expect(headsOf(17)).toMatchObject([{ atoms: [], tests: [{ name: "||" }] }]);
  });
});

const REFUSED: [shapes: string, kind: string, message: string][] = [
  [property("sh:node :S"), "unsupported", ":S: the shape refers to itself"],
  [`${shape("sh:not :T")} :T sh:or ([ sh:node :T ]) .`, "unsupported", ":T: the shape refers to itself"],
  [`${shape("sh:property :P")} :P sh:path :p ; sh:property :P .`, "unsupported", ":P: the shape refers to itself"],
  [property("sh:sparql []"), "unsupported", ":S/:p: sh:sparql belongs to SHACL-SPARQL"],
  [shape("sh:expression []"), "unsupported", "sh:expression belongs to SHACL-AF"],
  [":T sh:target [] .", "unsupported", ":T: sh:target belongs to SHACL-AF"],
  [shape("sh:rule []"), "unsupported", "sh:rule belongs to SHACL-AF"],
  [shape("sh:js []"), "unsupported", "sh:js belongs to SHACL-JS"],
  [":G sh:entailment :RDFS .", "unsupported", "sh:entailment"],
  [
    `${shape(":colour 1")} :Colour a sh:ConstraintComponent ; sh:parameter [ sh:path :colour ] .`,
    "unsupported",
    ":colour belongs to the custom constraint component :Colour",
  ],
  [property('sh:pattern "a("'), "unsupported", 'sh:pattern "a(" is not an XPath regular expression'],
  [
    property('sh:minCount "1"'),
    "invalid",
    ':S/:p: the shape is ill-formed: sh:minCount takes an integer of 0 or more, not "1"',
  ],
  [property("sh:maxCount -1"), "invalid", "not -1"],
  [property("sh:datatype xsd:date, xsd:gYear"), "invalid", "sh:datatype may have only one value"],
  [property('sh:class "C"'), "invalid", "sh:class takes an IRI"],
  [property("sh:nodeKind sh:Iri"), "invalid", "not sh:Iri"],
  [property("sh:in :a"), "invalid", "sh:in takes a list in parentheses, not :a"],
  [property("sh:hasValue []"), "invalid", "sh:hasValue takes an IRI or a literal"],
  [property("sh:minInclusive :a"), "invalid", "sh:minInclusive takes a literal"],
  [property('sh:uniqueLang "true"'), "invalid", "sh:uniqueLang takes true or false"],
  [property('sh:severity "Warning"'), "invalid", "sh:severity takes an IRI"],
  [shape("sh:minCount 1"), "invalid", "sh:minCount needs a sh:path"],
  [shape("sh:property [ sh:minCount 1 ]"), "invalid", "a value of sh:property needs a sh:path"],
  [shape('sh:path "p"'), "invalid", "sh:path takes an IRI"],
  [shape("sh:path (:p)"), "invalid", "needs two members or more"],
  [shape("sh:path [ sh:inversePath :p ; sh:oneOrMorePath :p ]"), "invalid", "needs exactly one of"],
  [`${shape("sh:path _:p")} _:p sh:inversePath _:p .`, "invalid", "its path contains itself"],
  [':T sh:targetClass "C" .', "invalid", "sh:targetClass takes an IRI"],
  [shape(`sh:path (${":p ".repeat(64)})`), "unsupported", "at most 64 parts"],
  [shape("sh:not :N0") + facts(30, (n) => `:N${n} sh:not :N${n + 1} .`), "unsupported", "nested at most 20 deep"],
  [
    shape("sh:node :N0") + facts(15, (n) => `:N${n} sh:or (:N${n + 1} :N${n + 1}) .`),
    "unsupported",
    "at most 1000 nested",
  ],
];

describe.each(REFUSED)("%s", (shapes, kind, message) => {
  test("is refused by name", () => {
    expect(() => compileShapes(shapes)).toThrow(
      expect.objectContaining({ kind, message: expect.stringContaining(message) }),
    );
  });

  test("or skipped with a warning", () => {
    const { constraints, warnings } = compileShapes(`${shapes} :Fine sh:targetNode :a ; sh:class :C .`, true);
    expect(constraints.map(({ id }) => id)).toEqual([":Fine/class"]);
    expect(warnings.filter((warning) => warning.includes(message) && warning.includes("Skipped"))).toHaveLength(1);
  });
});

test("skips all of a constraint that has an unsupported part, and no other", () => {
  expect(idsOf(property("sh:minCount 1 ; sh:not [ sh:class :A ; sh:sparql [] ]"), true)).toEqual([":S/:p/minCount"]);
});

test("refuses shapes that multiply without end, even when it may skip", () => {
  const doubling = facts(18, (n) => `:A${n} sh:path :p ; sh:property :A${n + 1}, :B${n + 1}, :C${n + 1} .`);
  const shapes =
    shape("sh:property :A0") + ["A", "B", "C"].map((name) => doubling.replace(/^:A/gm, `:${name}`)).join("\n");
  expect(() => compileShapes(shapes, true)).toThrow(expect.objectContaining({ kind: "too-large" }));
});

test.for([
  [property("sh:mincount 1"), "sh:mincount is not a term of SHACL, and has no effect. Did you mean sh:minCount?"],
  [property("sh:severity sh:Violaton"), "Did you mean sh:Violation?"],
  [shape("<https://www.w3.org/ns/shacl#class> :A"), "Did you mean <http://www.w3.org/ns/shacl#>?"],
  [property("sh:node :Missing"), ":S/:p: the shape :Missing is not defined here"],
  [property("sh:qualifiedMinCount 1"), "has no effect without sh:qualifiedValueShape"],
  [":T a sh:NodeShape ; sh:property [ sh:path :p ; sh:minCount 1 ] .", "no target leads to :T."],
  [":G <http://www.w3.org/2002/07/owl#imports> :other .", "owl:imports :other is not followed"],
])("warns of %s", ([shapes, warning]) => {
  expect(compileShapes(shapes).warnings).toEqual([expect.stringContaining(warning)]);
});

test("does not look into a deactivated shape", () => {
  expect(compileShapes(`${shape("sh:node :T")} :T sh:deactivated true ; sh:node :T ; sh:sparql [] .`)).toEqual({
    constraints: [],
    warnings: [],
  });
});

describe("a report", () => {
  test("conforms when it has no result", () => {
    expect(shaclReport([]).map(([, , object]) => object)).toEqual([sh("ValidationReport"), TRUE]);
  });

  test("tells of a constraint from another language", () => {
    const text = "@prefix : <http://example.org/> [two words] :Adult(X) :- :Person(X), :drives(X, Y).";
    const [constraint] = compileDlgp(text, { name: "rules" }).constraints;
    const report = new Graph(
      shaclReport([{ constraint, bindings: { "?X": ex("al"), "?Y": ex("car") }, message: "No." }]),
    );
    const said = (name: string) => report.match([sh(name), "?s", "?o"]).map(([, , object]) => object);
    expect(["conforms", "focusNode", "resultPath", "value", "resultMessage", "sourceShape"].flatMap(said)).toEqual([
      FALSE,
      ex("al"),
      ex("drives"),
      ex("car"),
      '"No."',
      "<urn:winnow:constraint:two%20words>",
    ]);
  });

  test("keeps the data's blank nodes apart from its own and the shapes'", () => {
    const [constraint] = compileShapes(property("sh:nodeKind sh:IRI")).constraints;
    const nodes = ["_:r0", constraint.shacl?.shape as string];
    const report = shaclReport([{ constraint, bindings: { "?Focus": nodes[0], "?Value": nodes[1] } }]);
    expect(report.flat().filter((term) => nodes.includes(term))).toEqual(nodes);
  });
});
