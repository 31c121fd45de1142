import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readProfile } from "../src/cli/profile-options.ts";
import { RDF } from "../src/logic/term.ts";
import { compileProfile, type Profile } from "../src/query/profile/profile.ts";
import { folderWith, serving } from "./support/command.ts";
import { csvRows } from "./support/http.ts";
import { OWL_PREFIXES } from "./support/random/ontologies.ts";

const compile = (constraints: string, rest: Partial<Profile> = {}) =>
  compileProfile({ sources: [], constraints, ...rest });

const DLGP = "% Zoë's rule\n@prefix : <http://example.org/> .\n[#1] :A(X) :- :p(X, Y).\n";
const AXIOM = ':p rdfs:domain :A; rdfs:comment """Zoë: not "A(X) :- p(X, Y)."\n""" . # a :- b\n';
const SHAPE = "@prefix sh: <http://www.w3.org/ns/shacl#> .\n:S sh:targetSubjectsOf :p; sh:class :A; sh:in(:a :b) .\n";
const XML = `<?xml version="1.0"?>
<rdf:RDF xmlns:rdf="${RDF}" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
  <rdf:Property rdf:about="http://example.org/p"><rdfs:domain rdf:resource="http://example.org/Zoë"/></rdf:Property>
</rdf:RDF>`;

test.for([
  ["dlgp", DLGP],
  ["owl", OWL_PREFIXES + AXIOM],
  ["owl", XML],
  ["shacl", OWL_PREFIXES + SHAPE],
] as const)("%s is detected", ([language, text]) => {
  const detected = compile(text);
  expect(detected).toEqual(compile(text, { language }));
  expect(detected.warnings).toEqual([]);
  expect(detected.constraints).not.toEqual([]);
});

test.for([
  ["@prefix : <urn:x:>\n:A(X) <- :p(X, Y).", 'Write a rule as "head :- body."'],
  ["# comment\n! :- <urn:x:A>(X).", 'Comments start with "%"'],
  ["@prefix : <urn:x:> .\n:p :domain .", "constraints:2:12: not valid Turtle"],
  ['{ "@context": {} }', "Convert it to Turtle"],
])("the faulty text %j gets the error of its own language", ([text, message]) => {
  expect(() => compile(text)).toThrow(message);
});

test.for(["% nothing yet", "@prefix : <urn:x:>\n:A(:a).", "<urn:x:a> <urn:x:p> 1 ."])(
  "%j has no constraint",
  (text) => {
    expect(compile(text).warnings).toContain("constraints: there is no constraint in this text.");
  },
);

test("an empty text gets a warning, and an absent one none", () => {
  expect(compile("", { views: "", ontology: "" }).warnings).toEqual([
    "views: there is no view in this text.",
    "constraints: there is no constraint in this text.",
    "ontology: there is no axiom in this text.",
  ]);
  expect(compileProfile({ sources: [] }).warnings).toEqual([]);
});

test("a text with shapes and axioms says which of them are not checked", () => {
  const text = OWL_PREFIXES + SHAPE + AXIOM;
  expect(compile(text).warnings).toEqual([expect.stringContaining("its RDFS or OWL axiom is not checked")]);
  expect(compile(text, { language: "owl" }).warnings).toEqual([expect.stringContaining("shapes are not checked")]);
});

test("a relative IRI gets a warning where it has to match the data", () => {
  const text = `${OWL_PREFIXES} <> a owl:Ontology . <#A> rdfs:subClassOf :B .`;
  expect(compile(text, { ontology: text }).warnings).toEqual([
    expect.stringMatching(/^constraints: <#A> is relative/),
    expect.stringMatching(/^ontology: <#A> is relative/),
  ]);
});

test.for([
  ["constraints", DLGP],
  ["constraints", OWL_PREFIXES + AXIOM],
  ["constraints", OWL_PREFIXES + SHAPE],
  ["views", DLGP],
  ["ontology", OWL_PREFIXES + AXIOM],
  ["ontology", XML],
] as const)("a file of %s gives the same however it was saved", async ([key, text]) => {
  const wide = Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");
  const files = { bom: `\uFEFF${text}`, le: wide, be: Buffer.from(wide).swap16(), gzip: gzipSync(wide) };
  const folder = folderWith(files);
  const expected = compileProfile({ sources: [], [key]: text });
  for (const name of Object.keys(files)) {
    expect((await readProfile({ [key]: [join(folder, name)] })).compiled).toEqual(expected);
  }
});

test("XML may declare a code page, and any other text in one is refused", async () => {
  const latin1 = (text: string) => [join(folderWith({ f: Buffer.from(text, "latin1") }), "f")];
  const ontology = latin1(XML.replace("?>", ' encoding="ISO-8859-1"?>'));
  expect((await readProfile({ ontology })).compiled.rules[0].head).toContain("<http://example.org/Zoë>");
  await expect(readProfile({ views: latin1(DLGP) })).rejects.toThrow(/f:1:5: byte 0xEB is not valid UTF-8/);
});

test("winnow serve takes views, an ontology and constraints, and warns under the files' names", async () => {
  const cwd = folderWith({
    "data.ttl": `${OWL_PREFIXES} :a :q 1 . :b :q 1, 2 .`,
    "v.dlgp": "@prefix : <http://example.org/> :p(X, Y) :- :q(X, Y).",
    "o.ttl": `${OWL_PREFIXES} :q rdfs:domain :A; rdfs:range xsd:int .`,
    "c.ttl": `${OWL_PREFIXES} :p a owl:FunctionalProperty . :A owl:hasKey (:p) .`,
  });
  const line = "serve data.ttl --views v.dlgp --ontology o.ttl --constraints c.ttl --language owl --skip-unsupported";
  const { url, output } = await serving(line.split(" "), { cwd });
  const query = "PREFIX : <http://example.org/> SELECT ?x { ?x a :A; :p ?y }";
  expect(await csvRows(`${url}/sparql`, query)).toEqual(["http://example.org/a"]);
  expect(output.stderr).toMatch(/warning: c\.ttl: .*owl:hasKey.*\nwarning: o\.ttl: .*xsd:int/);
});
