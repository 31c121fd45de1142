import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compileDlgp } from "../../src/formats/dlgp/constraints.ts";
import { parseDlgp } from "../../src/formats/dlgp/parse.ts";
import { writeDlgpAtom, writeDlgpTerm } from "../../src/formats/dlgp/write.ts";
import { variablesOf } from "../../src/logic/atom.ts";
import type { Constraint } from "../../src/logic/constraint.ts";
import { Problem } from "../../src/logic/problem.ts";
import { literal, RDF_TYPE, XSD } from "../../src/logic/term.ts";

const prefixes = { ub: "http://example.org/u#", "": "http://example.org/", xsd: XSD };
const parse = (text: string) => parseDlgp(text, { name: "f", prefixes });
const compile = (text: string) => compileDlgp(text, { name: "f", prefixes });

function termOf(text: string, header = ""): string | undefined {
  const [fact] = parse(`${header} :p(${text}).`).statements;
  return fact?.type === "fact" ? fact.atoms[0]?.args[0]?.term : undefined;
}

function show({ body, heads }: Constraint): string {
  const alternatives = heads.map(({ atoms, equalities }) => [
    ...atoms.map((atom) => writeDlgpAtom(atom, prefixes)),
    ...equalities.map((pair) => pair.map((term) => writeDlgpTerm(term, prefixes)).join(" = ")),
  ]);
  const head = alternatives.map((parts) => parts.join(", ")).join(" | ") || "!";
  return `${head} :- ${body.map((atom) => writeDlgpAtom(atom, prefixes)).join(", ")}.`;
}

describe("parseDlgp", () => {
  it("reads every kind of statement, with labels and positions", () => {
    const document = parse(
      "\uFEFF@top thing @una\r\n@facts [f 1] p(a), t(a,b,c), z().\r@rules % 😀\n" +
        "[😀] Y=Z:-t(X,Y),t(X,Z). p(X)|q(X):-.\n@queries ?(X):-p(X).?:-p(X). @constraints !:-p(X).",
    );
    expect(document).toMatchObject({ una: true, top: "<http://www.lirmm.fr/dlgp/thing>", base: undefined });
    expect(document.statements).toMatchObject([
      {
        type: "fact",
        label: "f 1",
        position: { line: 2, column: 8 },
        atoms: [{}, { args: [{}, {}, {}] }, { args: [] }],
      },
      { type: "rule", heads: [[{ type: "equality", args: [{ term: "?Y", position: { line: 4, column: 5 } }, {}] }]] },
      { type: "rule", label: undefined, heads: [[{}], [{}]], body: [] },
      { type: "query", answer: [{ term: "?X" }] },
      { type: "query", answer: [] },
      { type: "rule", heads: [] },
    ]);
  });

  it.each([
    ["+01", `"+01"^^<${XSD}integer>`],
    ["-.50", `"-.50"^^<${XSD}decimal>`],
    ["1.0E3", `"1.0E3"^^<${XSD}double>`],
    ["true", `"true"^^<${XSD}boolean>`],
    ['"50% a"@en-GB', '"50% a"@en-gb'],
    ["'a'^^xsd:string", '"a"'],
    ['""', '""'],
    ['"""a "b"\n\\u00e9\\U0001F600\\t"""', '"a "b"\né😀\t"'],
    ["ub:a.b\\,c%20d", "<http://example.org/u#a.b,c%20d>"],
    ["ub:1é", "<http://example.org/u#1é>"],
    ["Élève", "?Élève"],
  ])("reads the term %s", (text, term) => expect(termOf(text)).toBe(term));

  it("resolves names against the base, and appends them to one that ends in #", () => {
    expect(termOf("a", "@base <http://e.org/o#>")).toBe("<http://e.org/o#a>");
    expect(termOf("<A>", "@base <http://e.org/o#> .")).toBe("<http://e.org/o#A>");
    expect(termOf("<../A>", "@base <http://e.org/o/p/>")).toBe("<http://e.org/o/A>");
  });

  it("reads back what writeDlgpTerm writes", () => {
    const text = fc.oneof(fc.string({ unit: "binary" }), fc.stringMatching(/^[-+.eE01\\u"]{0,5}$/));
    const datatype = fc.constantFrom("string", "integer", "decimal", "double", "boolean").map((name) => XSD + name);
    const terms = fc.oneof(
      fc.tuple(text, datatype).map(([value, type]) => literal(value, { datatype: type })),
      fc.stringMatching(/^[a1._:/#-]{0,5}$/).map((local) => `<http://example.org/${local}>`),
    );
    fc.assert(
      fc.property(terms, (term) => termOf(writeDlgpTerm(term, prefixes)) === term),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe("compileDlgp", () => {
  it("gives the one form of constraints", () => {
    expect(compile("[c] :A(X) | X = :b :- :p(X, Y).").constraints).toEqual([
      {
        id: "c",
        body: [["<http://example.org/p>", "?X", "?Y"]],
        heads: [
          { atoms: [[RDF_TYPE, "?X", "<http://example.org/A>"]], equalities: [] },
          { atoms: [], equalities: [["?X", "<http://example.org/b>"]] },
        ],
      },
    ]);
  });

  it.each([
    ["! :- :p(X, Y), X = Y.", "! :- :p(X, X)."],
    [":A(Z) :- :p(X, Y), Z = X, Y = W, 1 = W.", ":A(Z) :- :p(Z, 1)."],
    [":q(X, Z), Z = W, W = Y :- :p(X, Y), :p(X, Y).", ":q(X, Y) :- :p(X, Y)."],
    ["Z = X, Z = Y :- :p(X, Y).", "X = Y :- :p(X, Y)."],
    [":q(X, Z), Z = 1 | :r(X, Z) :- :A(X).", ":q(X, 1) | :r(X, Z) :- :A(X)."],
    ["@top all :q(X, Z), all(Z) :- :A(X), all(X).", ":q(X, Z) :- :A(X)."],
    ["A = B :- :President(A), :President(B).", "A = B :- :President(A), :President(B)."],
    [":Role(R) :- :role(X, R).", ":Role(R) :- :role(X, R)."],
  ])("compiles %s without a warning", (text, expected) => {
    const { constraints, warnings } = compile(text);
    expect([constraints.map(show), warnings]).toEqual([[expected], []]);
  });

  it("gives every constraint an id of its own", () => {
    const rule = "! :- :A(X).";
    const { constraints } = compile(`[a] ${rule} [a] ${rule} [a-2] ${rule}\n${rule} ${rule}\n[line-2] ${rule}`);
    expect(constraints.map(({ id }) => id)).toEqual(["a", "a-3", "a-2", "line-2-2", "line-2-3", "line-2"]);
  });

  it.each([
    ["\n! :- ubb:p(X, Y).", 'f:2:6: unknown prefix "ubb". Declare it with @prefix, or did you mean "ub"?'],
    ["! :- foaf:Person(X).", "Declare it with @prefix foaf: <http://xmlns.com/foaf/0.1/>."],
    ["! :- constructor:p(X).", 'unknown prefix "constructor"'],
    ["@prefx a: <http://a/>", 'f:1:1: unknown directive "@prefx". Did you mean "@prefix"?'],
    ["PREFIX a: <http://a/>", "Write @prefix."],
    ["@prefix a: <example.org/>", "not an absolute IRI"],
    ["! :- :A(X)\n! :- :B(X).", 'f:2:1: expected "," or ".", but found "!".'],
    ["! :- :A(X", "but found the end of the text"],
    ["# note", 'Comments start with "%"'],
    ["! :- :A(?x).", "write X, not ?x"],
    ["! :- Person(X).", "it is a variable, not a predicate"],
    ["! :- :p(X, A), :p(X, B), A != B.", 'DLGP has no "!="'],
    ["! :- :A(X), not :B(X).", "DLGP has no negation"],
    [":A(X) <- :B(X).", '"head :- body."'],
    ['! :- :p(X, "a).', "f:1:12: unexpected"],
    ['! :- :p(X, "C:\\data").', "not a valid character or escape"],
    ['! :- :p(X, "\\uD800").', "half of a surrogate pair"],
    ["! :- <http://a/b c>(X).", "not a valid IRI"],
    ["! :- :worksFor(X, Y, Z).", 'f:1:6: ":worksFor" has 3 arguments.'],
    [":A(x) :- :p(x, y).", 'no @base. Add one of them. If "x" is a variable'],
    [':p("a", X) :- :A(X).', "the head has a literal as a subject"],
    [":A(Z) :- :B(X), Z = W.", '"Z" ranges over everything'],
  ])("refuses %s", (text, message) => expect(() => compile(text)).toThrow(message));

  it.each([
    ["@prefix ub: <http://other.org/>", 0, 'f:1:9: prefix "ub" was <http://example.org/u#>'],
    ["@prefix a: <http://a.org/ontology>", 0, 'does not end in "#" or "/"'],
    ["@prefix w: <https://www.wikidata.org/wiki/>", 0, "Did you mean <http://www.wikidata.org/entity/>?"],
    ["@prefix foaf: <http://xmlns.com/foaf/1.0/>", 0, "Did you mean <http://xmlns.com/foaf/0.1/>?"],
    ["! :- <ub:A>(X).", 1, "a prefix is not expanded"],
    ["a(X) :- b(X). c(X) :- a(X).", 2, "there is no @base"],
    ["@base <http://a/> :A(prof) :- :p(Prof, prof).", 1, '"prof" is a constant'],
    [":p(X) :- :A(X).\n! :- :p(X, X).", 2, 'f:2:6: ":p" is a property here but a class on line 1'],
    ["! :- :teacherOf(X, Y), :teacherof(Y, X).", 1, "differs only in case"],
    [":A(:a) :- .", 0, "matches no fact"],
    [":A(:a).", 0, "this fact is ignored"],
    ["?(X) :- :A(X).", 0, "this query is ignored"],
    ["A = C :- :p(X, A), :p(X, B).", 0, 'the head always holds ("C" is not in the body)'],
    [":p(X, Z) :- :p(X, Y).", 1, "the head holds whenever the body does"],
    [":A(Prof) :- :p(Porf, Y).", 1, '"Prof" is not linked to the body'],
    ["! :- :p(X, Y), Y = 1, Y = 2.", 0, "never matches"],
    ["! :- :p(1, Y).", 0, "literal as a subject"],
    [":a = :b :- :A(X).", 1, "never holds"],
    ["[a] ! :- :A(X). [a] ! :- :B(X).", 2, 'this constraint is "a-2"'],
    ["! :- :A(X), :A(Y).", 1, "share no variable"],
  ])("warns of %s", (text, count, message) => {
    const { constraints, warnings } = compile(text);
    expect(warnings).toEqual([expect.stringContaining(message)]);
    expect(constraints).toHaveLength(count);
  });

  it("gives sound constraints or a located problem for any damaged text", () => {
    const sample = '@base <http://a/> [l] :A ( X ) , :q ( X , Z ) | Y = "s" @en :- :p ( X , Y ) , W = Y , b ( W ) .';
    const tokens = sample.split(" ");
    const junk = fc.oneof(fc.constantFrom(...tokens, "", "!", "1.5", "^^", '"""', "\n"), fc.string({ unit: "binary" }));
    const edits = fc.array(fc.tuple(fc.nat(tokens.length - 1), junk), { minLength: 1, maxLength: 2 });
    const outcomes = new Set<string>();
    const property = fc.property(edits, (changes) => {
      let constraints: Constraint[] = [];
      try {
        ({ constraints } = compile(changes.reduce((all, [at, text]) => all.with(at, text), tokens).join(" ")));
        outcomes.add("compiled");
      } catch (error) {
        expect(error).toBeInstanceOf(Problem);
        expect((error as Problem).message).toMatch(/^f:\d+:\d+: \S/);
        outcomes.add("refused");
      }
      for (const { body, heads } of constraints) {
        expect(body).not.toEqual([]);
        expect(variablesOf(body)).toEqual(expect.arrayContaining(variablesOf(heads.flatMap((h) => h.equalities))));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
    expect(outcomes.size).toBe(2);
  });
});

describe("limits", () => {
  const repeat = (count: number, text: (index: number) => string, separator = "") =>
    Array.from({ length: count }, (_, index) => text(index)).join(separator);

  it("compiles 20,000 constraints on one line, and shows 100 warnings", () => {
    const { constraints, warnings } = compile(repeat(20_000, (i) => `[a] :A${i}(X) :- :p${i}(X, Y).`));
    expect(new Set(constraints.map(({ id }) => id)).size).toBe(20_000);
    expect(warnings.at(-1)).toBe("f: 19899 more warnings are not shown.");
  });

  it.each(['"a', '"""\\', "'\\", "<a", "[a", "a.", ":a", ":a.", ":.", "11", "@a-", "é😀"])(
    "refuses one endless token like %s with a short message",
    (start) => {
      const text = start + start.slice(-1).repeat(1_900_000) + start.slice(-2).repeat(900_000);
      expect(() => compile(text)).toThrow(/^f:1:\d+: .{1,400}$/);
    },
  );
});
