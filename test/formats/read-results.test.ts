import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { FORMATS } from "../../src/formats/results/write.ts";
import { blank, MAX_TERM_DEPTH, mapLeaves, RDF, tripleTerm, XSD } from "../../src/logic/term.ts";
import type { Results } from "../../src/sparql/results.ts";
import { readStream } from "../support/body.ts";
import { randomRows, randomTriples, VARIABLES } from "../support/random-results.ts";

const TURTLE = "text/turtle; charset=utf-8";
const failure = (message = "") => ({ kind: "source-failed", message: expect.stringContaining(message) });
const json = (term: unknown) => JSON.stringify({ head: { vars: ["x"] }, results: { bindings: [{ x: term }] } });
const xml = (content: string) => `<sparql xmlns="http://www.w3.org/2005/sparql-results#">${content}</sparql>`;
const xmlTerm = (term: string, name = "x") =>
  xml(
    `<head><variable name="${name}"/></head><results><result><binding name="${name}">${term}</binding></result></results>`,
  );

function bodyOf(chunks: Iterable<string | Uint8Array>, cancel?: () => void): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.iterator]();
  return new ReadableStream({
    cancel,
    pull(controller) {
      const { done, value } = iterator.next();
      if (done) controller.close();
      else controller.enqueue(Buffer.from(value));
    },
  });
}

const batchesOf = (results: Results) =>
  results.type === "boolean" ? [[results.value]] : results.type === "graph" ? results.triples : results.rows;

async function read(chunks: Iterable<string | Uint8Array>, type: string | null = null, maxRowBytes?: number) {
  const results = await readStream(bodyOf(chunks), type, { blank, maxRowBytes });
  const items: unknown[] = [];
  for await (const batch of batchesOf(results)) items.push(...batch);
  return items;
}

async function write(name: string, results: Results): Promise<Buffer> {
  let text = "";
  for await (const piece of FORMATS.find((format) => format.name === name)?.write(results) ?? []) text += piece;
  return Buffer.from(text);
}

function* splits(bytes: Buffer): Generator<Uint8Array[]> {
  yield [...bytes].map((byte) => Uint8Array.of(byte));
  for (let at = 0; at < bytes.length; at++) yield [bytes.subarray(0, at), bytes.subarray(at)];
}

describe("random documents", () => {
  const tables = fc.sample(randomRows, { seed: 1, numRuns: 8 });
  const documentOf = (name: string, rows: (typeof tables)[number]) =>
    write(name, { type: "bindings", variables: VARIABLES, rows: [rows] });

  it.each(["json", "xml"])("in %s give the same rows at every split, and fail at every cut", async (name) => {
    for (const rows of tables) {
      const bytes = await documentOf(name, rows);
      for (const chunks of splits(bytes)) expect(await read(chunks)).toEqual(rows);
      for (let end = 0; end < bytes.length - 1; end++) {
        await expect(read([bytes.subarray(0, end >> 1), bytes.subarray(end >> 1, end)])).rejects.toMatchObject(
          failure(),
        );
      }
      await expect(read([bytes, "java.lang.Error: stop"])).rejects.toMatchObject(failure());
    }
  });

  it("in JSON may have a BOM, indentation, other members and any order", async () => {
    for (const rows of tables) {
      const { head, results } = JSON.parse(String(await documentOf("json", rows)));
      const document = {
        results: { distinct: false, ...results },
        meta: [{ a: 1 }, { b: 2 }],
        head: { link: [], ...head },
      };
      const bytes = Buffer.from(`\uFEFF ${JSON.stringify(document, null, "\t").replaceAll("\n", "\r\n")}`);
      for (const chunks of splits(bytes)) expect(await read(chunks)).toEqual(rows);
    }
  });

  it.each(["turtle", "ntriples"])("in %s give the same triples at every split", async (name) => {
    for (const triples of fc.sample(randomTriples, { seed: 1, numRuns: 5 })) {
      for (const chunks of splits(await write(name, { type: "graph", triples: [triples] }))) {
        const unprefixed = (term: string) => mapLeaves(term, (leaf) => leaf.replace(/^_:b\d+_/, "_:"));
        const found = (await read(chunks, TURTLE)).map((fact) => (fact as string[]).map(unprefixed));
        expect(found.sort()).toEqual(triples.toSorted());
      }
    }
  });
});

it.each([
  [json({ type: "typed-literal", value: "1", datatype: `${XSD}boolean` }), [{ "?x": `"1"^^<${XSD}boolean>` }]],
  [json({ type: "literal", value: "a", datatype: `${XSD}string` }), [{ "?x": '"a"' }]],
  [json({ type: "literal", value: "a", datatype: `${RDF}langString`, "xml:lang": "EN" }), [{ "?x": '"a"@en' }]],
  [json({ type: "typed-literal", value: "1" }).replaceAll('"x"', '"__ASK_RETVAL"'), [true]],
  ['{"head":{"vars":["__ASK_RETVAL"]},"results":{"bindings":[]}}', [false]],
  ['{"boolean":false,"head":{"link":[]}}', [false]],
  [xmlTerm("<literal>1</literal>", "__ASK_RETVAL"), [true]],
  [xml("<head/><boolean> true </boolean>"), [true]],
  [xmlTerm("<literal> a<![CDATA[<b>]]><!-- c -->d</literal>"), [{ "?x": '" a<b>d"' }]],
  [xmlTerm("<unbound/>"), [{}]],
  [
    xmlTerm("<uri>a:b</uri>")
      .replace(/<(\/?)/g, "<$1r:")
      .replace("xmlns", "xmlns:r"),
    [{ "?x": "<a:b>" }],
  ],
  [`<a:s> <a:p> "o"^^<${XSD}string> .`, [["<a:p>", "<a:s>", '"o"']]],
  ["# Empty NT\n", []],
])("reads %s whatever its content type", async (text, expected) => {
  for (const type of [null, "text/html", "application/sparql-results+json", TURTLE]) {
    expect(await read([text], type)).toEqual(expected);
  }
});

it.each([json({ type: "bnode", value: "b" }), xmlTerm("<bnode>b</bnode>"), "<a:s> <a:p> [] ."])(
  "lets the caller name the blank node in %s",
  async (text) => {
    const results = await readStream(bodyOf([text]), null, { blank: () => "_:mine" });
    const terms: unknown[] = [];
    for await (const batch of batchesOf(results)) terms.push(...batch.flatMap(Object.values));
    expect(terms).toContain("_:mine");
  },
);

const [S, P, O] = ["s", "p", "o"].map((name) => ({ type: "uri", value: `a:${name}` }));
const xmlParts = (...names: string[]) =>
  names.map((name, at) => `<${name}><uri>a:${"spo"[at]}</uri></${name}>`).join("");

it.each([
  json({ type: "triple", value: { s: S, p: P, o: O } }),
  json({ type: "triple", value: { subject: S, property: P, object: O } }),
  json({ type: "statement", s: S, p: P, o: O }),
  json({ type: "sid", subject: S, predicate: P, object: O }),
  xmlTerm(`<triple>${xmlParts("subject", "property", "object")}</triple>`),
  xmlTerm(`<statement>${xmlParts("s", "p", "o")}</statement>`),
])("reads RDF-star's %s", async (text) => {
  expect(await read([text])).toEqual([{ "?x": tripleTerm("<a:s>", "<a:p>", "<a:o>") }]);
});

it.each<[string, (term: string) => string, string, string, string]>([
  [
    "JSON",
    (term) => json(0).replace("0", term),
    `{"type":"triple","value":{"s":${JSON.stringify(S)},"p":${JSON.stringify(P)},"o":`,
    JSON.stringify(O),
    "}}",
  ],
  ["XML", xmlTerm, `<triple>${xmlParts("subject", "predicate")}<object>`, "<uri>a:o</uri>", "</object></triple>"],
  ["Turtle", (term) => `VERSION "1.2"\n<a:s> <a:p> ${term} .`, "<<( <a:s> <a:p> ", "<a:o>", " )>>"],
])("triple terms in %s nest as deep as the limit", async (_, documentOf, opening, leaf, closing) => {
  const nested = (depth: number) => read([documentOf(opening.repeat(depth) + leaf + closing.repeat(depth))]);
  expect(await nested(MAX_TERM_DEPTH)).toHaveLength(1);
  await expect(nested(MAX_TERM_DEPTH + 1)).rejects.toMatchObject(failure("32 deep"));
  await expect(nested(20_000)).rejects.toMatchObject(failure());
});

it.each([
  ["", "is empty"],
  ["<!DOCTYPE html><p>Down<br>", "is an HTML page"],
  ['<?xml version="1.0"?><html/>', "is an HTML page"],
  ["Virtuoso 42000 Error", 'starts with "Virtuoso 42000 Error"'],
  ['{"error":"busy"}', "is JSON, but not SPARQL results"],
  ['{"results":{"bindings":[]}}', "is JSON, but not SPARQL results"],
  ['{"head":{"vars":["x"]}}', "has a head but no results"],
  ['{"head":{"vars":["x }"]},"results":{"bindings":[]}}', "invalid variable name"],
  ['{"head":{"vars":["x"]},"results":{"bindings":[null]}}', "no object"],
  [`${json({}).slice(0, -4)}\njava.util.concurrent.TimeoutException\n\tat`, "it mentions TimeoutException"],
  [Buffer.from(json({ type: "literal", value: "é" }), "latin1"), "is not valid UTF-8"],
  [json(null), "a term with no text"],
  [json({ type: "url", value: "a" }), 'unknown type "url"'],
  [json({ type: "triple", value: {} }), "a triple term with no subject"],
  [json({ type: "triple", value: { s: { type: "literal", value: "a" }, p: P, o: O } }), "subject is a literal"],
  [json({ type: "triple", value: { s: S, p: { type: "bnode", value: "a" }, o: O } }), "predicate is no IRI"],
  [json({ type: "literal", value: "a", "xml:lang": "en }" }), "invalid language tag"],
  [json({ type: "literal", value: "a", "xml:lang": "ar", "its:dir": "up }" }), "invalid direction"],
  [json({ type: "literal", value: "a", "its:dir": "rtl" }), "a direction and no language"],
  [json({ type: "literal", value: "a", datatype: "a:b> }" }), "invalid datatype"],
  [json({ type: "literal", value: "a", datatype: `${RDF}langString` }), "no language"],
  [xml("<head/>"), "neither results nor a boolean"],
  [xml("<head/><results>Timed out</results>"), "stray text"],
  [xmlTerm("<triple/>"), "a triple term with no subject"],
  [xmlTerm(`<triple>${xmlParts("s", "s")}</triple>`), "more than one s"],
  [xmlTerm('<literal datatype="a:b&quot;">a</literal>'), "invalid datatype"],
  ["<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:o>", "is cut short"],
  ["<a:s> <a:p> <a:o> .\njava.lang.Error", "not valid Turtle"],
])("refuses %s", (text, message) => expect(read([text])).rejects.toMatchObject(failure(message)));

describe.each([
  ["JSON", '{"head":{"vars":["x"]},"results":{"bindings":[', '{"x":{"type":"literal","value":"},{},{"}},', '{"x":"'],
  ["JSON of empty rows", '{"head":{"vars":[]},"results":{"bindings":[', "{},", '{"x":"'],
  ["XML", '<sparql><head><variable name="x"/></head><results>', "<result/>", "<result><binding name='x'><uri>"],
  ["Turtle", "@prefix : <a:> .", ':s :p "o" .\n', ':s :p """'],
])("an endless answer in %s", (_, opening, row, openString) => {
  let sent = 0;
  function* endless(start: string, piece: string): Generator<string> {
    yield start;
    for (sent = 0; ; sent += piece.length * 500) yield piece.repeat(500);
  }

  it.each([0, 50_000])("is read on demand, and cancelled after %i rows", async (wanted) => {
    const cancel = vi.fn();
    const results = await readStream(bodyOf(endless(opening, row), cancel), null, { blank });
    const batches = (batchesOf(results) as AsyncIterable<unknown[]>)[Symbol.asyncIterator]();
    let count = 0;
    while (count < wanted) count += (await batches.next()).value.length;
    await sleep(50);
    expect(sent - count * row.length).toBeLessThan(500_000);
    await batches.return?.();
    expect(cancel).toHaveBeenCalledOnce();
  });

  it("is refused if it is one row", async () => {
    await expect(read(endless(opening + openString, "},{}"), null, 100_000)).rejects.toMatchObject(failure("100000"));
    expect(sent).toBeLessThan(700_000);
  });

  it("passes on the body's own error", async () => {
    const error = new Error("timed out");
    function* broken(): Generator<string> {
      yield* [opening, row, row];
      throw error;
    }
    await expect(read(broken())).rejects.toBe(error);
  });
});

it("holds only so many rows while it waits for the head", async () => {
  const rows = Array<string>(400).fill(`{"x":{"type":"uri","value":"${"a".repeat(50_000)}"}},`);
  await expect(read(['{"results":{"bindings":[', ...rows])).rejects.toMatchObject(failure("before its head"));
});

it("takes an empty body for an empty graph only if it is labelled as one", async () => {
  expect(await read([], "application/n-triples")).toEqual([]);
  await expect(read([], "text/plain")).rejects.toMatchObject(failure("is empty"));
});

it("refuses a graph with </o> and no base, and invents no IRI", async () => {
  await expect(read(["<a:s> <a:p> </o> ."])).rejects.toMatchObject(failure("no base"));
});
