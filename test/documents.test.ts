import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { type ProfileOptions, readProfile, underFileNames } from "../src/cli/profile-options.ts";
import { OWL } from "../src/formats/owl/vocabulary.ts";
import { readRdf } from "../src/formats/rdf.ts";
import { listen } from "../src/local/loopback.ts";
import { RDF } from "../src/logic/term.ts";
import { compileProfile, type Profile } from "../src/query/profile/profile.ts";
import { folderWith, winnow } from "./support/command.ts";
import { OWL_PREFIXES } from "./support/random/ontologies.ts";

type Files = Parameters<typeof folderWith>[0];

const EX = "http://example.org/";
const SH = "http://www.w3.org/ns/shacl#";
const ttl = (text: string): string => `${OWL_PREFIXES} @prefix sh: <${SH}> . ${text}`;
const shape = (name: string): string =>
  `:${name} sh:targetClass :C; sh:property [ sh:path :${name.toLowerCase()}; sh:minCount 1 ] .`;
const module = (name: string, imports = ""): string =>
  ttl(`<urn:o:${name}> a owl:Ontology ${imports && `; owl:imports ${imports}`} . ${shape(name)}`);

/** Reads as a command does that is run in a folder with these files, or in its folder `within`. */
async function read(files: Files, options: ProfileOptions, { within = "", given = { sources: [] } as Profile } = {}) {
  const before = process.cwd();
  const notes = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => notes.mockRestore());
  process.chdir(join(folderWith(files), within));
  try {
    const { profile, compiled, names } = await readProfile(options, given);
    // The gateway has only the texts, and must come to the same.
    const stored = compileProfile(profile);
    expect([stored.constraints, stored.rules]).toEqual([compiled.constraints, compiled.rules]);
    expect(underFileNames(stored.warnings, names)).toEqual(compiled.warnings);
    const ids = compiled.constraints.map(({ id }) => id);
    return {
      ...compiled,
      profile,
      ids,
      shapes: ids
        .map((id) => id.replace(/^:|\/.*/g, ""))
        .sort()
        .join(" "),
    };
  } finally {
    process.chdir(before);
  }
}

test("one file's text is kept as it is, even if it is given twice or lacks an import", async () => {
  const text = `# mine\n${module("A", "<urn:o:none>")}`;
  const { profile, warnings } = await read({ "a.ttl": text }, { constraints: ["a.ttl", "./a.ttl"] });
  expect(profile.constraints).toBe(text);
  expect(warnings).toEqual([expect.stringMatching(/a\.ttl: owl:imports <urn:o:none> is not followed/)]);
});

test("a folder's files are merged, whatever their syntax", async () => {
  const files = {
    "s/a.ttl": ttl(shape("A")),
    "s/deep/b.ttl.gz": gzipSync(ttl(shape("B"))),
    "s/c.jsonld": JSON.stringify({
      "@context": "context.json",
      "@id": "ex:D",
      "sh:targetClass": { "@id": "ex:C" },
      "sh:class": { "@id": "ex:E" },
    }),
    "s/context.json": JSON.stringify({ "@context": { sh: SH, ex: EX } }),
    "s/README.md": "# Shapes",
    "s/catalog-v001.xml": "<catalog />",
  };
  const { ids, warnings } = await read(files, { constraints: ["s"] });
  expect(ids.map((id) => id.replaceAll("ex:", ":")).sort()).toEqual([":A/:a/minCount", ":B/:b/minCount", ":D/class"]);
  expect(warnings).toEqual([]);
});

test("merged files keep their own blank nodes, prefixes, bases and literals", async () => {
  const own = (name: string) =>
    `@prefix : <urn:${name}:> . @base <http://${name}.example/> . :S <${SH}targetClass> <C>; <${SH}property> _:p .
    _:p <${SH}path> :p; <${SH}hasValue> 01.50, "\\\\u0041 \\"\\r :- é"@en .`;
  const files = { "a.ttl": own("a"), "b.ttl": own("b") };
  const { profile, ids } = await read(files, { constraints: Object.keys(files) });
  const facts = (text = "") => readRdf(text, { name: "" }).graph.match(["?p", "?s", "?o"]).map(String).sort();
  expect(facts(profile.constraints)).toEqual(facts(own("a") + own("b").replaceAll("_:p", "_:q")));
  expect(ids.filter((id) => id.endsWith("hasValue"))).toEqual([":S/:p/hasValue", "ns2:S/ns2:p/hasValue"]);
});

test("relative IRIs lead from file to file, still get their warning, and do not show the folder", async () => {
  const files = {
    "a.ttl": ttl("<#S> sh:targetSubjectsOf <#p>; sh:node <sub/b.ttl#S> ."),
    "sub/b.ttl": ttl("<#S> sh:class :D ."),
  };
  const { profile, warnings } = await read(files, { constraints: Object.keys(files) });
  expect(warnings).toEqual([expect.stringMatching(/^a\.ttl and 1 more file: <a\.ttl#p> is relative/)]);
  expect(profile.constraints).not.toContain("winnow-test");
});

test("what only RDF/XML lets through does not spoil the merge", async () => {
  const xml = `<r:RDF xmlns:r="${RDF}" xmlns:_s="http://www.w3.org/2000/01/rdf-schema#"><r:Description r:about="${EX}A">
    <_s:seeAlso r:resource="${EX}a b"/><_s:label xml:lang="en_GB">A</_s:label><_s:subClassOf r:resource="${EX}B"/>
    </r:Description></r:RDF>`;
  const files = { "a.rdf": xml, "b.ofn": `Ontology(SubClassOf(<${EX}B> <${EX}C>))` };
  const { rules, warnings } = await read(files, { ontology: ["."] });
  expect(rules.length).toBeGreaterThanOrEqual(2);
  expect(warnings).toEqual([`a.rdf: <${EX}a b> is not valid in RDF, so such terms are respelt.`]);
});

test("DLGP files keep their own prefixes, bases and @top, and their rules get distinct ids", async () => {
  const files = {
    "a.dlgp":
      "@prefix : <urn:a:> @prefix ex: <urn:mine:> @base <http://a.example/> @top :any\n:A(X) :- p(X, Y), :any(Y), ex:q(X, 1.0).",
    "b.dlgp": `@prefix : <urn:b:>\n! :- :p(X, "é\\n"@en), <urn:a:any>(X), ex:q(X, Y). A = B | :C(A) :- v:r(A, B).\n[own] ! :- :D(X).`,
    "sub/b.dlgp": "\n! :- bare(X).",
    "views.dlgp": "@prefix v: <urn:v:> v:r(X, Y) :- v:s(Y, X).",
  };
  const given = { sources: [], prefixes: { ex: EX } };
  const constraints = ["a.dlgp", "b.dlgp", "sub/b.dlgp"] as const;
  const joined = await read(files, { constraints, views: ["views.dlgp"] }, { given });
  const alone = constraints.map((name) =>
    compileProfile({ ...given, views: files["views.dlgp"], constraints: files[name] }, { constraints: name }),
  );
  const forms = (all: typeof joined.constraints) => all.map(({ body, heads }) => ({ body, heads }));
  expect(forms(joined.constraints)).toEqual(forms(alone.flatMap((each) => each.constraints)));
  expect(joined.ids).toEqual(["a-line-2", "b-line-2", "b-line-2-2", "own", "b-line-2-3"]);
  expect(joined.warnings).toEqual(alone.flatMap((each) => each.warnings));
});

test("a view may use one of another file, and a warning names both places", async () => {
  const files = {
    "v/a.dlgp": "@prefix : <urn:x:>\n:trio(X, Y, Z) :- :p(X, Y), :p(Y, Z).",
    "v/b.dlgp": "@prefix x: <urn:x:>\n\nx:A(X) :-\n  x:trio(X, X, X), x:P(X, X).",
  };
  const { views, warnings } = await read(files, { views: ["v"] });
  expect(views.map(({ id }) => id)).toEqual(["a-line-2", "b-line-3"]);
  expect(warnings).toEqual([expect.stringMatching(/^v\/b\.dlgp:4:20: .* on line 2 of v\/a\.dlgp\./)]);
});

const RULE = "@prefix : <urn:x:> ! :- :A(X).";
test.for([
  [/^b:2:7: not valid Turtle/, ttl(shape("A")), "<a> <b> <c> .\n<a> a ?"],
  [
    /^b: :B\/:p: .*sh:minCount/,
    ttl(shape("A")),
    ttl(':B sh:targetClass :C; sh:property [ sh:path :p; sh:minCount "x" ] .'),
  ],
  [/^b:1:6: unknown prefix ""/, RULE, "! :- :B(X)."],
  [/^b:2:19: "bare" has no prefix/, `@base <urn:x:> ${RULE}`, "\n! :- <urn:x:A>(X),bare(X)."],
  [/^a holds DLGP and b holds RDF/, RULE, ttl(shape("A"))],
  [/both hold Wikidata's constraints/, "{}", "{ }"],
  [/^b is JSON, but gives no triple/, ttl(shape("A")), '{ "@context": {}, "name": "x" }'],
] as const)("of two files, the faulty one is named: %s", async ([message, a, b]) => {
  await expect(read({ a, b }, { constraints: ["a", "b"] })).rejects.toThrow(message);
});

test("a folder with nothing to read is an error", async () => {
  await expect(read({ "s/README.md": "" }, { constraints: ["s"] })).rejects.toThrow(
    "The folder s holds no file for --constraints",
  );
});

const catalog = (entries: string) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;

test.for<[string, string, Files]>([
  [
    "relative IRIs, in a cycle",
    "<sub/b%20b.txt>",
    { "o/sub/b b.txt": ttl(`<> owl:imports <../a.ttl> . ${shape("B")}`) },
  ],
  ["an ontology IRI with a final #", "<urn:o:B#>", { "o/b.ttl": module("B", "<urn:o:A>") }],
  ["a version IRI", "<urn:v:1>", { "o/b.ttl": `${module("B")} <urn:o:B> owl:versionIRI <urn:v:1> .` }],
  ["a folder beside its own", "<urn:o:B>", { "p/q/b.ttl.gz": gzipSync(module("B")) }],
  ["the nearest of two", "<urn:o:B>", { "o/b.ttl": module("B"), "o/old/b.ttl": module("B") + shape("Old") }],
  [
    "broken neighbours",
    "<urn:o:B>",
    { "o/0.ttl": "Ontology B <", "o/1.owl": Buffer.of(0, 0, 1), "o/b.ttl": module("B") },
  ],
  [
    "a catalog, before any neighbour",
    "<urn:o:B>",
    {
      "o/catalog-v001.xml": catalog('<group xml:base="../.lib/"><uri name="urn:o:B" uri="b.ttl"/></group>'),
      ".lib/b.ttl": ttl(shape("B")),
      "o/b.ttl": module("B") + shape("Old"),
    },
  ],
  [
    "a catalog's rewriting",
    "<urn:lib:b.ttl>",
    {
      "o/catalog-v001.xml": catalog('<rewriteURI uriStartString="urn:lib:" rewritePrefix="lib/"/>'),
      "o/lib/b.ttl": ttl(shape("B")),
    },
  ],
])("an import is found through %s", async ([, imports, files]) => {
  const { shapes, warnings } = await read({ ...files, "o/a.ttl": module("A", imports) }, { constraints: ["o/a.ttl"] });
  expect({ shapes, warnings }).toEqual({ shapes: "A B", warnings: [] });
});

test("imports are followed onwards, a given file comes before a neighbour, and a missing one keeps its warning", async () => {
  const files = {
    "a.ttl": module("A", "<urn:o:B>, <urn:o:D>"),
    "b.ttl": module("B") + shape("Old"),
    "new/b.ttl": module("B"),
    "d.ttl": module("D", "<urn:o:E>, <http://127.0.0.1:9/none>"),
    "e.ttl": module("E"),
    "f.ttl": module("F"),
  };
  const { shapes, warnings } = await read(files, { constraints: ["a.ttl", "new/b.ttl"] });
  expect(shapes).toBe("A B D E");
  expect(warnings).toEqual([expect.stringContaining("d.ttl: owl:imports <http://127.0.0.1:9/none> is not followed")]);
});

test.for<[string, Files, RegExp]>([
  ["above the working folder", { "b.ttl": module("B") }, /is not followed/],
  [
    "in two files that differ",
    { "o/b1.ttl": module("B"), "o/b2.ttl": module("B") + shape("D") },
    /b1.ttl and b2.ttl each hold/,
  ],
  ["in a broken catalog", { "o/catalog-v001.xml": "<catalog>\n<uri" }, /catalog-v001.xml:2:.*This catalog is not used/],
])("an import is not taken if it is %s", async ([, files, warning]) => {
  const all = { ...files, "o/a.ttl": module("A", "<urn:o:B>") };
  const { shapes, warnings } = await read(all, { constraints: ["a.ttl"] }, { within: "o" });
  expect([shapes, warnings[0]]).toEqual(["A", expect.stringMatching(warning)]);
});

test("a file's URL is read under its own address, and its imports are not fetched", async () => {
  const asked: unknown[] = [];
  const server = await listen(0, (request, response) => {
    asked.push(request.url);
    response.end(gzipSync(ttl("<> owl:imports <other.ttl> . <#A> rdfs:subClassOf :B .")));
  });
  onTestFinished(() => server.stop());
  const { origin } = new URL(server.url);
  const { rules, warnings } = await read({}, { ontology: [`${origin}/o?key=secret`] });
  expect(rules[0].body[0]).toContain(`<${origin}/o#A>`);
  expect(warnings).toEqual([expect.stringMatching(/^http:\S+\/o: .*imports.*other\.ttl/)]);
  expect(asked).toEqual(["/o?key=secret"]);
});

test("a fault in a file that an import names is an error there", async () => {
  const files = { "a.ttl": module("A", "<b.ttl>"), "b.ttl": "\n<a> <b>" };
  await expect(read(files, { constraints: ["a.ttl"] })).rejects.toThrow(/^b\.ttl:2:8: /);
});

test("an import that a text holds is not missing, but one that it only mentions is", async () => {
  const merged = module("A", "<urn:o:B>") + module("B");
  expect(compileProfile({ sources: [], constraints: merged }).warnings).toEqual([]);

  const mention = `<r:RDF xmlns:r="${RDF}" xmlns="${OWL}"><Ontology r:about="urn:o:A">
    <imports><Ontology r:about="urn:o:B"/></imports></Ontology></r:RDF>`;
  const missing = [expect.objectContaining({ axiom: expect.stringContaining("urn:o:B") })];
  expect(compileProfile({ sources: [], ontology: mention }).unusedAxioms).toEqual(missing);
  const files = { "a.owl": mention, "c.ttl": ttl(":A rdfs:subClassOf :B .") };
  expect((await read(files, { ontology: ["."] })).unusedAxioms).toEqual(missing);
});

test("explain and clean follow imports, and clean does not write over one", async () => {
  const cwd = folderWith({
    "data.ttl": ttl(":rex a :Puppy, :Cat ."),
    "pets.ofn": `Prefix(:=<${EX}>) Ontology(<urn:pets> Import(<urn:upper>) SubClassOf(:Puppy :Dog))`,
    "upper.nt": `<urn:upper> <${RDF}type> <${OWL}Ontology> .\n<${EX}Cat> <${OWL}disjointWith> <${EX}Dog> .\n`,
  });
  const [explained, cleaned] = await Promise.all(
    ["explain data.ttl --json", "clean data.ttl -o upper.nt"].map((line) =>
      winnow([...line.split(" "), "--ontology", "pets.ofn"], { cwd }),
    ),
  );
  expect(JSON.parse(explained.stdout)).toMatchObject({ conflicts: 1, complete: true });
  expect(explained.stderr).toBe("Imported for --ontology: upper.nt\n");
  expect(cleaned.stderr).toContain("-o names the input upper.nt");
});
