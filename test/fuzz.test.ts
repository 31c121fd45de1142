import { createContext, Script } from "node:vm";
import fc from "fast-check";
import { Parser } from "n3";
import { Store } from "oxigraph";
import { expect, test } from "vitest";
import { isDlgpQuery, parseDlgpQuery } from "../src/formats/dlgp/query.ts";
import { compileViews } from "../src/formats/dlgp/views.ts";
import { parseJson } from "../src/formats/json.ts";
import { readPlainNQuads } from "../src/formats/n-quads.ts";
import { WELL_KNOWN_PREFIXES } from "../src/formats/namespaces.ts";
import { readRdf } from "../src/formats/rdf.ts";
import { portableRegex } from "../src/formats/shacl/regex.ts";
import { decodeText } from "../src/formats/text.ts";
import { readEntity } from "../src/formats/violations/entity.ts";
import { Unsupported } from "../src/formats/wikidata/parameters.ts";
import { toXPathRegex } from "../src/formats/wikidata/regex.ts";
import type { Triple } from "../src/logic/atom.ts";
import { writeTerm } from "../src/logic/n-triples.ts";
import { Problem } from "../src/logic/problem.ts";
import { blank, isBlank, literal } from "../src/logic/term.ts";
import { compileProfile, type Profile, parseProfile } from "../src/query/profile/profile.ts";
import { isAllowed, parseAllowList } from "../src/sources/allow-list.ts";
import { parseQuery } from "../src/sparql/parse.ts";
import { printQuery } from "../src/sparql/print.ts";
import { readStream } from "./support/body.ts";
import { type Mutant, mutants } from "./support/fuzz/mutator.ts";
import * as samples from "./support/fuzz/samples.ts";
import { search } from "./support/random/agreement.ts";
import { fromRdf } from "./support/random-results.ts";

const prefixes: Record<string, string> = { "": "http://example.org/" };
for (const prefix of ["rdf", "rdfs", "xsd", "owl", "sh"]) prefixes[prefix] = WELL_KNOWN_PREFIXES.get(prefix) ?? "";
const PROLOGUE = Object.entries(prefixes)
  .map(([prefix, namespace]) => `@prefix ${prefix}: <${namespace}> .\n`)
  .join("");
const options = { name: "text", prefixes };
const CHARACTERS = /\\?./gsu;

const compile = (parts: Partial<Profile>) => compileProfile({ sources: [], prefixes, ...parts });

/** Half of the texts are compiled with their faults skipped, which goes on where the others stop. */
const constraints = (text: string) => compile({ constraints: text, unsupported: text.length % 2 ? "skip" : "refuse" });

/** For readers that refuse with an error of their own, which their callers report. */
function refusing<T>(isRefusal: (error: Error) => boolean, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw isRefusal(error as Error) ? new Problem("invalid", (error as Error).message) : error;
  }
}

function refuse(fault: string): never {
  throw new Problem("invalid", `The pattern ${fault}.`);
}

function sparql({ text }: Mutant): void {
  const prologue = { base: "http://example.org/", prefixes };
  const printed = printQuery(parseQuery(text, prologue).query);
  // Printing adds brackets, which may pass a limit. And sparqljs lets no aggregate take the name of a subquery's column.
  try {
    parseQuery(printed, prologue);
  } catch (error) {
    if (!String(error).includes("Target id of 'AS'")) expect(error, printed).toMatchObject({ kind: "too-large" });
  }
}

function nQuads({ bytes }: Mutant): void {
  const [text, facts]: [string, Triple[]] = [decodeText(bytes, "text"), []];
  if (readPlainNQuads(text, { graphs: true, blankPrefix: "" }, (fact) => facts.push(fact)) < text.length)
    refuse("is not plain");
  // N3.js is stricter than the grammar about long subtags of a language, and about ".." in a label.
  const quads = refusing(
    ({ message }) => /subtag longer|^Unexpected "_:\S*\.\./.test(message),
    () => new Parser({ format: "N-Quads", blankNodePrefix: "" }).parse(text),
  );
  expect(facts).toEqual(quads.map(({ predicate, subject, object }) => [predicate, subject, object].map(fromRdf)));
}

const engine = new Store();

function expectToCompile(...regex: string[]): void {
  const call = `REGEX("a", ${regex.map((part) => writeTerm(literal(part))).join(", ")})`;
  expect(engine.query(`ASK { BIND(${call} AS ?matches) FILTER BOUND(?matches) }`), call).toBe(true);
}

/** Reads the answer whole and in small chunks, which must not matter. */
async function results({ bytes }: Mutant): Promise<void> {
  async function read(size: number): Promise<unknown> {
    let at = 0;
    const body = new ReadableStream<Uint8Array>({
      pull(controller) {
        if (at >= bytes.length) return controller.close();
        controller.enqueue(bytes.subarray(at, at + size));
        at += size;
      },
    });
    const answer = await readStream(body, "text/turtle", { blank });
    if (answer.type === "boolean") return answer.value;
    const items: unknown[] = [];
    for await (const batch of answer.type === "graph" ? answer.triples : answer.rows) items.push(...batch);
    // The parser of graphs labels blank nodes anew each time.
    return answer.type === "graph" ? (items as Triple[]).flat().filter((term) => !isBlank(term)) : items;
  }
  const [whole, chunked] = await Promise.allSettled([read(bytes.length), read(1 + (bytes.length >> 3))]);
  if (whole.status === "rejected" && chunked.status === "rejected") throw (bytes.length % 2 ? whole : chunked).reason;
  expect(chunked).toEqual(whole);
}

function decoding({ bytes }: Mutant): void {
  const wide = Buffer.from(`\uFEFF${bytes}`, "utf16le");
  expect(decodeText(bytes.length % 2 ? wide : wide.swap16(), "text")).toBe(`${bytes}`.replace(/^\uFEFF+/, ""));
  expect(decodeText(bytes, "text")).not.toMatch(/\p{Surrogate}/u);
}

function allowList({ text }: Mutant): void {
  const list = refusing(
    ({ message }) => message.startsWith("The allowed source"),
    () => parseAllowList(text),
  );
  expect(isAllowed(list, "https://elsewhere.example/data")).toBe(false);
}

const TARGETS: [name: string, samples: string[], read: (input: Mutant) => unknown, tokens?: RegExp][] = [
  ["DLGP constraints", samples.CONSTRAINTS, ({ text }) => constraints(text)],
  ["DLGP views", samples.VIEWS, ({ text }) => compileViews(text, options)],
  ["DLGP queries", samples.DLGP_QUERIES, ({ text }) => [isDlgpQuery(text), parseDlgpQuery(text, options)]],
  ["SPARQL", samples.QUERIES, sparql],
  ["N-Quads", samples.N_QUADS, nQuads],
  ["encodings", ["a é😀\uFFFD\r\nb", "\uFEFFa", "a\0b\0", "\0a\0b"], decoding, CHARACTERS],
  ["profiles", samples.PROFILES, ({ text }) => compileProfile(parseProfile(parseJson(text, "profile")))],
  ["JSON results", samples.JSON_RESULTS, results],
  ["XML results", samples.XML_RESULTS, results],
  ["graph results", samples.TURTLE.slice(0, 1), results],
  ["Turtle", samples.TURTLE, ({ text }) => readRdf(text, options)],
  ["RDF/XML", samples.RDF_XML, ({ text }) => readRdf(text, options)],
  ["SHACL", samples.SHAPES.slice(0, 2), ({ text }) => constraints(PROLOGUE + text)],
  ["SHACL, skipping", samples.SHAPES, ({ text }) => compile({ constraints: PROLOGUE + text, unsupported: "skip" })],
  ["OWL constraints", samples.AXIOMS, ({ text }) => constraints(PROLOGUE + text)],
  ["ontologies", samples.AXIOMS, ({ text }) => compile({ ontology: PROLOGUE + text })],
  ["Wikidata's constraints", samples.WIKIDATA, ({ text }) => constraints(text)],
  [
    "XPath patterns",
    samples.XPATH_PATTERNS,
    ({ text }) => expectToCompile(...portableRegex(text, ["", "i", "x", "sm", "q"][text.length % 5] ?? "", refuse)),
    CHARACTERS,
  ],
  [
    "Java patterns",
    samples.PCRE_PATTERNS,
    ({ text }) =>
      expectToCompile(
        refusing(
          (error) => error instanceof Unsupported,
          () => toXPathRegex(text, "unicode"),
        ),
      ),
    CHARACTERS,
  ],
  ["allow-lists", samples.ALLOW_LISTS, allowList, /\w+|./gsu],
  [
    "entities",
    samples.ENTITIES,
    ({ text }) => expect(readEntity(text, prefixes)).toMatch(/^<[a-z][^<>" ]*>$/i),
    /\w+|./gsu,
  ],
];

/** A test's own timeout cannot end a loop that never yields. This does, so that the input is reported. */
const [script, context] = [new Script("run()"), createContext()];
const interruptible = (run: () => unknown): unknown =>
  script.runInContext(Object.assign(context, { run }), { timeout: 60_000 });

/** A bug that was caught and passed off as the input's fault. */
const INTERNAL =
  /undefined(?! prefix| entity|\/)|\[object |Cannot (read|set|use)|is not (a function|iterable)|call stack|Invalid (array|string) length/;

test.for(TARGETS)(
  "mutated %s end in a result or a clear error",
  { timeout: 3_600_000 },
  async ([, valid, read, tokens]) => {
    const outcomes = new Set<string>();
    const property = fc.asyncProperty(mutants(valid, tokens), async (input) => {
      try {
        await interruptible(() => read(input));
        outcomes.add("read");
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        expect(error.message.length).toBeGreaterThan(10);
        expect(error.message).not.toMatch(INTERNAL);
        outcomes.add("refused");
      }
    });
    await fc.assert(property, search(200));
    expect(outcomes).toEqual(new Set(["read", "refused"]));
  },
);
