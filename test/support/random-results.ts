import fc from "fast-check";
import type { Term as RdfTerm } from "oxigraph";
import { type Bindings, type Triple, triple } from "../../src/logic/atom.ts";
import { blank, iri, literal, RDF_TYPE, type Term, tripleTerm, XSD } from "../../src/logic/term.ts";

const AWKWARD = [
  ...'"\\\n\r\t ,<>&',
  "},{",
  '},{"x":',
  "},{}",
  '"bindings":[',
  "]]>",
  "\\u0041",
  "é",
  "😀",
  "1",
  "\u2028",
];

/** Text that every format can express, made mostly of what their syntaxes give a meaning to. */
const text = fc.array(fc.oneof(fc.constantFrom(...AWKWARD), fc.string()), { maxLength: 4 }).map((all) => all.join(""));
const iris = fc.constantFrom("a", "b#c", "é", "p?x=1&y", "2019/a.b-c").map((path) => iri(`http://example.org/${path}`));
const nodes = fc.oneof(iris, fc.constantFrom("b0", "1").map(blank));
const leaves: fc.Arbitrary<Term> = fc.oneof(
  nodes,
  text.map((value) => literal(value)),
  text.map((value) => literal(value, { language: "en-GB" })),
  text.map((value) => literal(value, { language: "ar-EG", direction: "rtl" })),
  text.map((value) => literal(value, { datatype: "http://example.org/t?a&b" })),
  fc
    .tuple(fc.constantFrom("+01", "1.", "1.50", "1E3", "1", "true"), fc.constantFrom("integer", "double", "boolean"))
    .map(([value, type]) => literal(value, { datatype: XSD + type })),
);
const around = (objects: fc.Arbitrary<Term>) => fc.tuple(nodes, iris, objects).map((parts) => tripleTerm(...parts));
const terms = fc.oneof({ arbitrary: leaves, weight: 6 }, around(leaves), around(around(leaves)));

export const VARIABLES = ["?x", "?__proto__", "?constructor", "?bindings", "?é"];

export const randomRows: fc.Arbitrary<Bindings[]> = fc.array(
  fc.dictionary(fc.constantFrom(...VARIABLES), terms, { noNullPrototype: true }),
  { maxLength: 6 },
);

export const randomTriples: fc.Arbitrary<Triple[]> = fc.array(
  fc.tuple(nodes, fc.oneof(iris, fc.constant(RDF_TYPE)), terms).map((parts) => triple(...parts)),
  { maxLength: 8 },
);

/** Converts a term from an RDF/JS library. */
export function fromRdf(term: RdfTerm): Term {
  if (term.termType === "Quad") return tripleTerm(fromRdf(term.subject), fromRdf(term.predicate), fromRdf(term.object));
  if (term.termType === "Literal")
    return literal(term.value, { language: term.language, direction: term.direction, datatype: term.datatype.value });
  return term.termType === "BlankNode" ? blank(term.value) : iri(term.value);
}
