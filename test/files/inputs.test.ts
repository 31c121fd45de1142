import { once } from "node:events";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { sortSources } from "../../src/local/files/inputs.ts";
import { RDF, XSD } from "../../src/logic/term.ts";
import { folderWith } from "../support/command.ts";
import { FACT, factsOf, read, readSource, TRIPLE } from "./read.ts";

const CONTEXT = '{"@context": {"x": "urn:x:", "p": "x:p"}}';
const using = (context: string): string => JSON.stringify({ "@context": context, "@id": "x:a", p: "café" });

const asked: string[] = [];
const server = createServer(({ url = "", headers }, response) => {
  const [path] = url.split("?");
  asked.push(path);
  if (path === "/endpoint.rdf") response.setHeader("content-type", "application/sparql-results+json").end("{}");
  else if (path === "/a.nt.gz" && headers.authorization === `Basic ${btoa("me:secret")}`)
    response.end(gzipSync(TRIPLE));
  else if (path === "/cut.nt") response.setHeader("content-length", 999).write(TRIPLE, () => response.destroy());
  else if (path === "/page") response.setHeader("link", '<context>; rel="alternate"; type="application/ld+json"').end();
  else if (path === "/context") response.end(CONTEXT);
  else if (path === "/prying.jsonld") response.end(using(import.meta.url));
  else response.writeHead(404).end();
}).listen(0, "127.0.0.1");
await once(server, "listening");
afterAll(() => void server.close());
const web = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

test("a folder stands for its RDF files, each once", async () => {
  const folder = folderWith({ "b.ttl": "", "a.nt.xz": "", ".hidden.ttl": "", "notes.txt": "" });
  for (const inner of ["c", "empty"]) mkdirSync(join(folder, inner));
  writeFileSync(join(folder, "c", "d.owl"), "");
  symlinkSync(folder, join(folder, "c", "circle"), "junction");
  const { inputs } = await sortSources([join(folder, "b.ttl"), folder, "-", "-"]);
  expect(inputs.map(({ name, path }) => (path ? relative(folder, path) : name))).toEqual([
    "b.ttl",
    "a.nt.xz",
    join("c", "d.owl"),
    "standard input",
  ]);
  await expect(sortSources([join(folder, "empty")])).rejects.toThrow("holds no RDF file");
  await expect(sortSources([join(folder, "no.ttl")])).rejects.toThrow(/Cannot read .*no\.ttl: no such file/);
});

test("a URL is a file by its extension, unless it answers as an endpoint", async () => {
  const file = `${web.replace("//", "//me:secret@")}/a.nt.gz`;
  expect(await sortSources([`${web}/sparql`, `${web}/endpoint.rdf`, file])).toEqual({
    endpoints: [`${web}/sparql`, `${web}/endpoint.rdf`],
    inputs: [{ name: `${web}/a.nt.gz`, url: file }],
  });
  expect(asked).not.toContain("/sparql");
  expect((await readSource(file)).facts).toEqual([FACT]);
  await expect(readSource(`${web}/no.ttl`)).rejects.toThrow("no.ttl: the server answers with status 404");
  await expect(readSource(`${web}/cut.nt`)).rejects.toThrow(/Cannot read .*cut\.nt/);
});

test("a JSON-LD context beside the file is read", async () => {
  const folder = folderWith({ "a.jsonld": using("c.jsonld"), "c.jsonld": CONTEXT, "b.jsonld": using("no.jsonld") });
  const reading = { facts: [FACT], prefixes: { x: "urn:x:" }, standsAlone: false, warnings: [], skipped: 0 };
  expect(await readSource(join(folder, "a.jsonld"))).toEqual(reading);
  expect(await readSource(join(folder, "c.jsonld"))).toMatchObject({ facts: [], warnings: [] });
  await expect(readSource(join(folder, "b.jsonld"))).rejects.toThrow(/b\.jsonld needs a @context.*no\.jsonld: no such/);
});

test("a remote context is fetched only when asked for, and a remote file gets no local one", async () => {
  await expect(read("a.jsonld", using(`${web}/page`))).rejects.toThrow("--remote-contexts");
  expect(asked).not.toContain("/page");
  expect((await read("a.jsonld", using(`${web}/page`), { remoteContexts: true })).facts).toEqual([FACT]);
  await expect(readSource(`${web}/prying.jsonld`, { remoteContexts: true })).rejects.toThrow("neither a file beside");
});

test("JSON-LD says what it leaves out", async () => {
  const { warnings } = await read("a.jsonld", '{"name": 1, "name": 2, "@id": "urn:a|b", "urn:p": 1}');
  expect(warnings.map((warning) => warning.replace(/^\S+ /, ""))).toEqual([
    'the context gives these keys no IRI, so their values are left out: "name".',
    'these are not valid IRIs or language tags, so their facts are left out: "urn:a|b".',
    'an object has these keys twice, and only the last value counts: "name".',
    "gives no facts as JSON-LD. It may lack a @context.",
  ]);
});

test.each([
  ["12345678901234567891", `"12345678901234567891"^^<${XSD}integer>`],
  ["-1.0e2", `"-100"^^<${XSD}integer>`],
  ["0", `"0"^^<${XSD}integer>`],
  ["0.0250", `"2.5E-2"^^<${XSD}double>`],
  ["1e21", `"1.0E21"^^<${XSD}double>`],
  ["false", `"false"^^<${XSD}boolean>`],
  ['{"@value": "x", "@language": "ar", "@direction": "rtl"}', '"x"@ar--rtl'],
  ['{"@value": {"b": 1.50, "a": [null]}, "@type": "@json"}', `"{\\"a\\":[null],\\"b\\":1.5}"^^<${RDF}JSON>`],
  ['{"@list": []}', `<${RDF}nil>`],
])("JSON-LD's %s is %s", async (json, term) => {
  expect(await factsOf("a.jsonld", `{"@id": "urn:s", "urn:p": ${json}}`)).toEqual([`<urn:s> <urn:p> ${term}`]);
});
