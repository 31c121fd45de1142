import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readFacts } from "../../src/local/files/facts.ts";
import { RDF, XSD } from "../../src/logic/term.ts";
import { folderWith } from "../support/command.ts";
import { FACT, factsOf, read, TRIPLE } from "./read.ts";

const TURTLE = '@prefix : <urn:x:> .\n:a :p "café" .\n';
const JSON_LD = '{"@id": "urn:x:a",\n "urn:x:p": "café"}\n';
const xml = (encoding: string): string => `<?xml version="1.0" encoding="${encoding}"?>
<!DOCTYPE rdf:RDF [<!ENTITY x "urn:x:">]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="urn:x:">
  <rdf:Description rdf:about="&x;a">
    <x:p>café</x:p>
  </rdf:Description>
</rdf:RDF>
`;
const XML = xml("UTF-8");
const utf16 = (text: string): Buffer => Buffer.from(`\uFEFF${text}`, "utf16le");

test.each([
  ["a.ttl", TURTLE],
  ["a.nt", TRIPLE],
  ["a.rdf", XML],
  ["a.jsonld", JSON_LD],
  ["xml.owl", XML],
  ["turtle.owl", TURTLE],
  ["a.json", JSON_LD],
  ["no-extension", TRIPLE],
  ["A.NT.GZ", gzipSync(TRIPLE)],
  ["gzipped.ttl", gzipSync(TURTLE)],
  ["bom-crlf.ttl", `\uFEFF${TURTLE.replaceAll("\n", "\r\n")}`],
  ["utf-16.jsonld.gz", gzipSync(utf16(JSON_LD))],
  ["utf-16be.nt", utf16(TRIPLE).swap16()],
  ["utf-16.rdf", utf16(xml("UTF-16"))],
  ["latin-1.rdf", Buffer.from(xml("ISO-8859-1"), "latin1")],
  ["joined.nt", `\uFEFF# one\n\uFEFF${TRIPLE}`],
  ["late-declaration.rdf", `\n${XML}`],
])("%s is read", async (name, content) => {
  expect(await read(name, content)).toMatchObject({ facts: [FACT], warnings: [], skipped: 0, standsAlone: true });
});

test.each([
  ["a.nq", `${FACT} <urn:x:g> .`],
  ["a.trig", `<urn:x:g> { ${TRIPLE} }`],
  ["no-extension", `${FACT} <urn:x:g> .`],
  ["a.jsonld", `{"@id": "urn:x:g", "@graph": ${JSON_LD}}`],
])("%s names its graph", async (name, content) => {
  expect(await factsOf(name, content)).toEqual([`${FACT} <urn:x:g>`]);
});

test.each([
  ["a.ofn", "Prefix(:=<urn:x:>) Ontology(ClassAssertion(:C :a))"],
  [
    "a.owl",
    '<Ontology xmlns="http://www.w3.org/2002/07/owl#"><ClassAssertion><Class IRI="urn:x:C"/><NamedIndividual IRI="urn:x:a"/></ClassAssertion></Ontology>',
  ],
])("%s is in one of OWL's own syntaxes", async (name, content) => {
  expect(await factsOf(name, content)).toContain(`<urn:x:a> <${RDF}type> <urn:x:C>`);
});

const STRAY_PERCENT = "<urn:x:a> <urn:x:p> <http://example.org/100%> .\n";
const MANY = TRIPLE.repeat(20_000);
const withProperty = (property: string): string => XML.replace("<x:p>café</x:p>", property);

test.each([
  ["prefix.ttl", `${TURTLE}:a y:q 1 .`, /prefix\.ttl:3:4: unknown prefix "y"/],
  ["late.ttl", `${MANY}${TURTLE}${MANY}:a :p ? .`, /late\.ttl:40003:7: not valid Turtle/],
  ["cut.ttl", `${TURTLE}:a :p [`, /cut\.ttl:3:8: .*cut short/],
  ["deep.ttl", `${TURTLE}:a :p ${"(".repeat(10_001)}`, /deep\.ttl:3:\d+: .*nested more than 10000/],
  ["turtle.nt", TURTLE, /turtle\.nt:1:1: not valid N-Triples.*--lenient/],
  ["quads.nt", `${FACT} <urn:x:g> .`, /quads\.nt:1:\d+: .*name the file \.nq/],
  ["tag.rdf", XML.replace("</x:p>", "</x:q>"), /tag\.rdf:5:\d+: not valid RDF\/XML/],
  ["cut.rdf", XML.replace("</rdf:RDF>\n", ""), /cut\.rdf:7:.*cut short/],
  ["mixed.rdf", withProperty("<x:p>a <x:b/></x:p>"), /mixed\.rdf:5:\d+: .*the text "a"/],
  ["space.rdf", withProperty('<x:p rdf:resource="urn:b c"/>'), /space\.rdf:5:\d+: .*"urn:b c" is not a valid IRI/],
  ["comma.jsonld", JSON_LD.replace(",", ""), /comma\.jsonld:2:2: not valid JSON-LD/],
  ["latin-1.ttl", Buffer.concat([Buffer.from(MANY), Buffer.from(TURTLE, "latin1")]), /\.ttl:20002:11: byte 0xE9/],
  ["half.nt", utf16(`${MANY}#\uD800 `), /half\.nt:20001:2: half of a surrogate pair/],
  ["space.nt", `${STRAY_PERCENT}<urn:x:a> <urn:x:p> <urn:x:b c> .`, /space\.nt:2:21: .*"urn:x:b c" is not a valid IRI/],
  ["later.nt", `${MANY}<urn:x:a> <urn:x:p> .`, /later\.nt:20001:21: not valid N-Triples/],
  ["page.ttl", "<!DOCTYPE html>\n<html>", /page\.ttl is a web page/],
])("%s is refused at its place", async (name, content, message) => {
  await expect(read(name, content)).rejects.toThrow(message);
});

test.each([
  ["a.nt", STRAY_PERCENT],
  ["a.ttl", `@prefix : <urn:x:> . ${STRAY_PERCENT}`],
  ["a.rdf", withProperty('<x:p rdf:resource="http://example.org/100%"/>')],
])("%s keeps an IRI that only RFC 3987 forbids, with a warning", async (name, content) => {
  const warnings = [expect.stringContaining('100%> has a stray "%"')];
  expect(await read(name, content)).toMatchObject({ facts: [STRAY_PERCENT.slice(0, -3)], warnings });
});

const DOUBLE = `${XSD}double`;
const SPELT: [string, string][] = [
  ["a.nt", `_:0 <urn:x:p> "2.50"^^<${DOUBLE}> .`],
  ["escape.nt", `_:0 <urn:x:\\u0070> "2.50" ^^<${DOUBLE}> .`],
  ["a.ttl", `[] <urn:x:p> "2.50"^^<${DOUBLE}> .`],
  ["a.rdf", withProperty(`<x:p rdf:datatype="${DOUBLE}">2.50</x:p>`).replace(' rdf:about="&x;a"', "")],
  ["a.jsonld", JSON.stringify({ "urn:x:p": { "@value": "2.50", "@type": DOUBLE } })],
];

test.each(SPELT)("%s keeps a literal's spelling, and has blank nodes of its own", async (name, content) => {
  expect(await factsOf(name, content)).toEqual([`_:f0 <urn:x:p> "2.50"^^<${DOUBLE}>`]);
});

test.each(SPELT)("what the taker of %s's facts throws passes through", async (name, content) => {
  const [path, full] = [join(folderWith({ [name]: content }), name), new RangeError("The disk is full.")];
  const reading = readFacts({ name, path }, { blankPrefix: "", lenient: true }, () => {
    throw full;
  });
  await expect(reading).rejects.toBe(full);
});

test("a label names one node before and after a Turtle file stops being N-Triples, and no unlabelled one", async () => {
  const { facts, prefixes } = await read("a.ttl", "_:0 <urn:p> _:b .\n@prefix x: <urn:> . _:0 x:p _:b, [], _:0_ .");
  expect(facts).toEqual(["_:fb", "_:fb", "_:f0", "_:f0__"].map((object) => `_:f0_ <urn:p> ${object}`));
  expect(prefixes).toEqual({ x: "urn:" });
});

test.each(["a.nt", "a.ttl"])("%s may have triple terms and directions", async (name) => {
  expect(await factsOf(name, '<urn:s> <urn:p> <<( _:b <urn:p> <<(<urn:s><urn:p>"x"@AR--rtl)>> )>> .')).toEqual([
    '<urn:s> <urn:p> <<( _:fb <urn:p> <<( <urn:s> <urn:p> "x"@ar--rtl )>> )>>',
  ]);
});

test("a reified triple gets a reifier", async () => {
  expect((await factsOf("a.ttl", "<< <urn:s> <urn:p> 1 >> <urn:q> <urn:o> .")).sort()).toEqual([
    `_:f0 <${RDF}reifies> <<( <urn:s> <urn:p> "1"^^<${XSD}integer> )>>`,
    "_:f0 <urn:q> <urn:o>",
  ]);
});

test.each(["utf8", "utf16le"] as const)("no character or CRLF in %s is divided between chunks", async (encoding) => {
  const content = Buffer.from(`<urn:s> <urn:p> """${"😀é€\r\n".repeat(200_000)}""" .`, encoding);
  const [fact] = await factsOf("a.ttl", content);
  expect(fact === `<urn:s> <urn:p> "${"😀é€\\n".repeat(200_000)}"`).toBe(true);
});

test.each([
  ["<x:p>a <![CDATA[&]]><!-- no --> b</x:p>", ['"a & b"']],
  ['<x:p xml:base="http://b/c/" rdf:resource="d/e:f"/>', ["<http://b/c/d/e:f>"]],
  ['<x:p resource="urn:b"/>', ["<urn:b>"]],
  ['<x:p x:q="v" rdf:type="urn:C" xml:lang="de" rdf:nodeID="n"/>', ["_:fn", '"v"@de', "<urn:C>"]],
  [
    `<x:p rdf:parseType="Other">a &lt; <x:b z='"' a="1"/></x:p>`,
    [`"a &lt; <x:b xmlns:x=\\"urn:x:\\" a=\\"1\\" z=\\"&quot;\\"></x:b>"^^<${RDF}XMLLiteral>`],
  ],
  [
    '<x:p rdf:ID="i"><x:C rdf:about="urn:b"/></x:p>',
    ["<urn:x:C>", "<urn:b>", `<${RDF}Statement>`, "<urn:x:a>", "<urn:x:p>", "<urn:b>"],
  ],
])("RDF/XML's %s has the right objects", async (property, objects) => {
  const facts = await factsOf("a.rdf", withProperty(property));
  expect(facts.map((fact) => fact.replace(/^\S+ \S+ /, ""))).toEqual(objects);
});

test.each(["a.nt", "dump.ttl", "no-extension"])("--lenient skips and counts the bad lines of %s", async (name) => {
  const bad = Buffer.from(`<urn:x:a> <urn:x:p> "open\n${TRIPLE}${"<a b> <c> <d> .\r\n".repeat(5)}`, "latin1");
  const content = Buffer.concat([Buffer.from(MANY), bad, Buffer.from(TRIPLE)]);
  const { facts, skipped, warnings } = await read(name, content, { lenient: true });
  expect([facts.length, skipped]).toEqual([20_001, 7]);
  expect(warnings).toEqual([expect.stringMatching(/skipped 7 bad lines \(20001, .*20005 and more\).*:20001:21: /)]);
});

test("--lenient skips nothing in Turtle, where a line means nothing by itself", async () => {
  await expect(read("a.ttl", `${MANY.slice(0, 290)}${TURTLE}?`, { lenient: true })).rejects.toThrow("not valid Turtle");
});
