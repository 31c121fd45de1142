import { expect, test } from "vitest";
import { readRdf } from "../../src/formats/rdf.ts";
import { RDF, XSD } from "../../src/logic/term.ts";

const lines = (text: string, base?: string): string[] =>
  readRdf(text, { name: "f", base })
    .graph.match(["?p", "?s", "?o"])
    .map(([p, s, o]) => `${s} ${p} ${o}`)
    .sort();

const xml = (content: string, doctype = ""): string =>
  `<?xml version="1.0"?>${doctype}\n<rdf:RDF xmlns:rdf="${RDF}" xmlns="urn:x:">\n${content}\n</rdf:RDF>`;

const TURTLE = '@prefix : <urn:x:> .\n:a :n 01; :p [ :t """one\ntwo"""@EN ] .\n';
const XML = xml(`<rdf:Description rdf:about="urn:x:a">
  <n rdf:datatype="${XSD}integer">01</n>
  <p rdf:parseType="Resource"><t xml:lang="EN">one\n<!-- cut --><![CDATA[two]]></t></p>
</rdf:Description>`);

test.for([TURTLE, XML, `<urn:x:g> { ${TURTLE.slice(20).replace(/:(\w)/g, "<urn:x:$1>")} }`])(
  "every syntax gives the same terms, whatever the line ends and with a byte-order mark",
  (text) => {
    for (const saved of [text, `\uFEFF${text}`, text.replaceAll("\n", "\r\n")]) {
      expect(lines(saved)).toEqual([
        `<urn:x:a> <urn:x:n> "01"^^<${XSD}integer>`,
        "<urn:x:a> <urn:x:p> _:b0",
        '_:b0 <urn:x:t> "one\ntwo"@en',
      ]);
    }
  },
);

test("prefixes are returned", () => {
  expect(readRdf(TURTLE, { name: "f" }).prefixes).toEqual({ "": "urn:x:" });
  expect(readRdf(XML, { name: "f" }).prefixes).toEqual({ "": "urn:x:", rdf: RDF });
});

test("relative IRIs are resolved against the text's base, or else the given one", () => {
  expect(lines("<#a> <p> <> .", "http://x/f")).toEqual(["<http://x/f#a> <http://x/p> <http://x/f>"]);
  expect(lines("@base <http://y/> . <a> <p> 'b' .", "http://x/f")).toEqual(['<http://y/a> <http://y/p> "b"']);
});

test("RDF/XML may nest entities, and may leave out rdf:RDF", () => {
  const doctype = '<!DOCTYPE rdf:RDF [ <!ENTITY a "http://x/"> <!ENTITY b "&a;y&#35;"> ]>';
  const expected = [`<http://x/y#c> <${RDF}type> <urn:x:C>`];
  expect(lines(xml('<C rdf:about="&b;c"/>', doctype))).toEqual(expected);
  expect(lines(`<C xmlns="urn:x:" xmlns:rdf="${RDF}" rdf:about="http://x/y#c"/>`)).toEqual(expected);
});

const doubling = Array.from({ length: 30 }, (_, n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`).join("");
const long = `<!DOCTYPE r [ <!ENTITY e "${"x".repeat(2000)}"> ]>`;

test.for([
  ["f:2:9: not valid Turtle", "<a> <b> <c> .\r\n<a> <b> ? ."],
  [
    'f:1:30: unknown prefix "fof". Declare it with @prefix, or did you mean "foaf"?',
    "@prefix foaf: <urn:f:> . <a> fof:b 1 .",
  ],
  ["f:1:12: the text ends in the middle", "<a> <b> <c>\n"],
  ["f:3:7: not valid RDF/XML", xml("<A></B>")],
  ["may be cut short", XML.replace("</rdf:RDF>", "")],
  ["not valid RDF/XML: undefined entity", xml("<A><p>&e;</p></A>", '<!DOCTYPE r [ <!ENTITY e SYSTEM "e.txt"> ]>')],
  ["it starts with <html>", "<!DOCTYPE html><html></html>"],
  ["f is JSON", '{ "@id": "a" }'],
  ["triple term", "<a> <b> <<( <a> <b> <c> )>> ."],
  ["nested more than 128 deep", `<a> <b> ${"[ <b> ".repeat(200)}`],
  ["nested more than 128 deep", xml("<A><p>".repeat(200))],
  ["more than 200000 triples", `<a> <b> ${"1,".repeat(200_000)} 1 .`],
  ["with its names written out", `@prefix : <urn:${"x".repeat(100_000)}> . ${":a :b :c . ".repeat(200)}`],
  ["with its names written out", xml(`<A><p>${"&e;".repeat(30_000)}</p></A>`, long)],
  ["an entity is longer", xml("", `<!DOCTYPE r [ <!ENTITY e0 "x">${doubling} ]>`)],
])("a text is refused: %s", ([message, text]) => {
  expect(() => lines(text)).toThrow(message);
});
