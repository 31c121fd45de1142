import fc from "fast-check";
import { parse, type Term } from "oxigraph";
import { expect, test } from "vitest";
import { readPlainNQuads } from "../../src/formats/n-quads.ts";
import { readLine } from "../../src/formats/rdf/n-quads-line.ts";
import { blank, iri, literal } from "../../src/logic/term.ts";

const pick = (...items: string[]) => fc.constantFrom(...items);
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((strings) => strings.join(""));

const name = pick("<urn:x:a>", "<http://example.org/é#b>", "<urn:x:c.>");
const node = fc.oneof(name, pick("<urn:x:\\u00FC\\U0001F600>", "_:a", "_:b.1", "_:0-"));
const piece = pick(
  ..."a u / U ' # . < > @ é 😀".split(" "),
  " ",
  "\t",
  "\u2028",
  ..."t n r b f \" ' \\ u00e9 u0000 U0001F600".split(" ").map((rest) => `\\${rest}`),
);
const string = fc.array(piece, { maxLength: 6 }).map((pieces) => `"${pieces.join("")}"`);
const suffix = pick("", "@en", "@en-GB", "^^<urn:x:t>", "^^<http://www.w3.org/2001/XMLSchema#string>");
const gap = pick(" ", " ", "\t", "  ");
const end = pick(".\n", ".\r\n", ".\r", '. # <urn:x:a> "\n', ".\n\n# note\n");
const line = joined(
  node,
  gap,
  name,
  gap,
  fc.oneof(node, joined(string, suffix)),
  gap,
  fc.oneof(pick(""), joined(fc.oneof(name, pick("_:g")), gap)),
  end,
);
const document = fc.array(line, { maxLength: 5 }).map((lines) => lines.join(""));

function termOf(term: Term): string {
  if (term.termType === "Literal")
    return literal(term.value, { language: term.language, datatype: term.datatype.value });
  return term.termType === "BlankNode" ? blank(`f${term.value}`) : iri(term.value);
}

function ours(text: string, graphs = true) {
  const facts: unknown[] = [];
  return readPlainNQuads(text, { graphs, blankPrefix: "f" }, (fact) => facts.push(fact)) === text.length
    ? facts
    : undefined;
}

function byLine(text: string) {
  const facts: unknown[] = [];
  const read = (line: string) => readLine(line, { graphs: true, blankPrefix: "f" }, (fact) => facts.push(fact));
  return text.split(/[\n\r]/).some(read) ? undefined : facts;
}

const oxigraphs = (text: string, lenient = false) =>
  parse(text, { format: "nq", lenient }).map((quad) => [quad.predicate, quad.subject, quad.object].map(termOf));

test("ordinary N-Quads are read as Oxigraph reads them", () => {
  fc.assert(
    fc.property(
      document,
      (text) => void expect([ours(text), byLine(text)]).toEqual([oxigraphs(text), oxigraphs(text)]),
    ),
    { seed: 1, numRuns: 2000 },
  );
});

test("damaged N-Quads are read as Oxigraph reads them, or refused", () => {
  const damage = pick("", ...'"\\<>._:@^# \nuU/'.split(""), "\\uD800", "\\U00110000");
  fc.assert(
    fc.property(document, fc.nat(), fc.nat(2), damage, (whole, place, length, inserted) => {
      const chars = [...whole];
      chars.splice(place % (chars.length + 1), length, inserted);
      const facts = byLine(chars.join(""));
      expect(ours(chars.join("")) ?? facts).toEqual(facts);
      if (facts) expect(facts).toEqual(oxigraphs(chars.join(""), true));
    }),
    { seed: 2, numRuns: 5000 },
  );
});

test("N-Triples have no graph names", () => {
  expect(ours("<urn:s> <urn:p> <urn:o> <urn:g> .", false)).toBeUndefined();
});
