import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readGraphFile } from "../src/local/files/graph.ts";
import { type LoadedFile, loadRdfFile } from "../src/local/files/rdf-file.ts";
import { readBytes } from "../src/local/files/read.ts";
import { folderWith } from "./support/command.ts";

const TRIPLE = '<urn:x:a> <urn:x:p> "café" .\n';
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

const load = (name: string, content: string | Uint8Array): LoadedFile =>
  loadRdfFile(join(folderWith({ [name]: content }), name));

async function factsOf(name: string, content: string | Uint8Array, number = 1) {
  const graph = await readGraphFile(join(folderWith({ [name]: content }), name), number);
  return graph.match(["?p", "?s", "?o"]);
}

test.each([
  ["a.ttl", TURTLE],
  ["a.nt", TRIPLE],
  ["a.nq", '<urn:x:a> <urn:x:p> "café" <urn:x:g> .\n<urn:x:a> <urn:x:p> "café" <urn:x:h> .'],
  ["a.trig", `<urn:x:g> { ${TRIPLE} }`],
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
])("%s is read", async (name, content) => {
  const { store, warnings } = load(name, content);
  expect(store.query("CONSTRUCT WHERE { ?s ?p ?o }", { results_format: "nt" })).toBe(TRIPLE);
  expect(warnings).toEqual([]);
  expect(await factsOf(name, content)).toEqual([["<urn:x:p>", "<urn:x:a>", '"café"']]);
});

const STRAY_PERCENT = "<urn:x:a> <urn:x:p> <http://example.org/100%> .\n";

test.each([
  ["prefix.ttl", `${TURTLE}:a y:q 1 .`, /prefix\.ttl:3:4: not valid Turtle: The prefix y:/],
  ["turtle.nt", TURTLE, /turtle\.nt:1:1: not valid N-Triples/],
  ["tag.rdf", XML.replace("</x:p>", "</x:q>"), /tag\.rdf:5: not valid RDF\/XML/],
  ["cut.rdf", XML.replace("</rdf:RDF>\n", ""), /cut\.rdf:7:.*cut short/],
  ["comma.jsonld", JSON_LD.replace(",", ""), /comma\.jsonld:2:2: not valid JSON-LD/],
  ["remote.jsonld", '{"@context": "http://127.0.0.1:1/"}', /remote\.jsonld:1: a remote @context is not fetched/],
  ["latin-1.ttl", Buffer.from(TURTLE, "latin1"), /latin-1\.ttl:2:11: byte 0xE9 is not valid UTF-8/],
  ["cut.nt.gz", gzipSync(TRIPLE).subarray(0, 30), /cut\.nt\.gz is a damaged gzip file/],
  ["space.nt", `${STRAY_PERCENT}<urn:x:a> <urn:x:p> <urn:x:b c> .`, /space\.nt:2:22: "urn:x:b c" is not a valid IRI/],
  ["later.nt", `${STRAY_PERCENT}<urn:x:a> <urn:x:p> .`, /later\.nt:2:21: not valid N-Triples/],
])("%s is refused at its place", async (name, content, message) => {
  expect(() => load(name, content)).toThrow(message);
  await expect(factsOf(name, content)).rejects.toThrow(message);
});

test("an IRI that only RFC 3987 forbids is kept, with a warning", () => {
  const { store, warnings } = load("stray.nt", `${TRIPLE}${STRAY_PERCENT}_:b <urn:x:p> "x"@en-GB .`);
  expect(store.size).toBe(3);
  expect(warnings).toEqual([expect.stringMatching(/stray\.nt:2:21: .*served as they are/)]);
});

test("the size limit holds before and after unpacking", () => {
  const folder = folderWith({ "large.nt": "", "small.gz": gzipSync(Buffer.alloc(2 ** 20 + 1)) });
  truncateSync(join(folder, "large.nt"), 500 * 2 ** 20 + 1);
  expect(() => loadRdfFile(join(folder, "large.nt"))).toThrow("more than 500 MiB");
  expect(() => readBytes(join(folder, "small.gz"), 2 ** 20)).toThrow("more than 1 MiB");
});

const INT = "http://www.w3.org/2001/XMLSchema#int";

test.each([
  ["a.nt", `_:b <urn:x:p> "01"^^<${INT}> .`],
  ["escape.nt", `_:b <urn:x:\\u0070> "01"^^<${INT}> .`],
  ["a.ttl", `[] <urn:x:p> "01"^^<${INT}> .`],
  ["a.rdf", XML.replace(' rdf:about="&x;a"', "").replace("<x:p>café", `<x:p rdf:datatype="${INT}">01`)],
  ["a.jsonld", JSON.stringify({ "urn:x:p": { "@value": "01", "@type": INT } })],
])("the graph of %s keeps a literal's spelling, and has blank nodes of its own", async (name, content) => {
  const [[first], again, [second]] = await Promise.all([1, 1, 2].map((number) => factsOf(name, content, number)));
  expect(first).toEqual(["<urn:x:p>", expect.stringMatching(/^_:/), `"01"^^<${INT}>`]);
  expect(again).toEqual([first]);
  expect(second[1]).not.toBe(first[1]);
});

test("a graph takes stray IRIs in any syntax, and no triple term", async () => {
  const stray = [["<urn:x:p>", "<urn:x:a>", "<http://example.org/100%>"]];
  expect(await factsOf("stray.nt", STRAY_PERCENT)).toEqual(stray);
  expect(await factsOf("stray.ttl", `@prefix : <urn:x:> . ${STRAY_PERCENT}`)).toEqual(stray);
  const resource = XML.replace("<x:p>café</x:p>", '<x:p rdf:resource="http://example.org/100%"/>');
  expect(await factsOf("stray.rdf", resource)).toEqual(stray);
  await expect(factsOf("star.ttl", `${TURTLE}:a :q <<( :a :p :b )>> .`)).rejects.toThrow(/star\.ttl has a triple term/);
});

test("a literal that spans lines is the same with CRLF", async () => {
  expect(await factsOf("a.ttl", '<urn:x:a> <urn:x:p> """a\r\nb""" .')).toEqual([["<urn:x:p>", "<urn:x:a>", '"a\nb"']]);
});
