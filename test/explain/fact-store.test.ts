import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { loadFacts } from "../../src/local/load-facts.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { FactStore } from "../../src/logic/fact-store.ts";
import { RDF_TYPE } from "../../src/logic/term.ts";
import { TermTable } from "../../src/logic/term-table.ts";
import { folderWith } from "../support/command.ts";
import { startEndpoint } from "../support/endpoint.ts";
import { capped, startStandIn } from "../support/stand-in.ts";
import { repeat } from "./turtle.ts";

test("a store holds what sets and maps would", () => {
  const node = fc.nat(60).map((n) => `<urn:x:${"é".repeat(n % 5)}${n}>`);
  const object = fc.oneof(
    node,
    fc.string({ unit: "grapheme" }).map((text) => `"${text}"`),
  );
  const origin = fc.record({ source: fc.constantFrom("a", "b"), graph: fc.constantFrom(undefined, "<urn:x:g>") });
  const sighting = fc.tuple(fc.tuple(fc.constantFrom(RDF_TYPE, "<urn:x:p>"), node, object), origin);
  const property = fc.property(fc.array(sighting, { maxLength: 3000, size: "max" }), (sightings) => {
    const store = new FactStore();
    const origins = new Map<string, Set<string>>();
    for (const [fact, from] of sightings) {
      store.add(fact, from);
      origins.set(
        JSON.stringify(fact),
        (origins.get(JSON.stringify(fact)) ?? new Set()).add(`${from.source} ${from.graph}`),
      );
    }
    const facts: Triple[] = [...origins.keys()].map((key) => JSON.parse(key));
    expect([store.size, facts.map((fact) => store.find(fact))]).toEqual([facts.length, [...facts.keys()]]);
    expect(facts.map((_, number) => store.triple(number))).toEqual(facts);
    const found = facts.map((_, number) =>
      store
        .origins(number)
        .map(({ source, graph }) => `${source} ${graph}`)
        .sort(),
    );
    expect(found).toEqual([...origins.values()].map((set) => [...set].sort()));
    for (const individual of new Set(facts.map(([, subject]) => subject))) {
      const module = [...facts.entries()].filter(
        ([, [p, s, o]]) => s === individual || (o === individual && p !== RDF_TYPE),
      );
      expect([...store.module(store.terms.find(individual))]).toEqual(module.map(([number]) => number));
    }
  });
  fc.assert(property, { numRuns: 8, seed: 1 });
});

test("one fact or byte past a limit is refused", () => {
  const facts: Triple[] = ["<a>", "<b>", "<a>"].map((subject) => ["<p>", subject, "<o>"]);
  expect(new FactStore(facts, 2).size).toBe(2);
  expect(() => new FactStore(facts, 1)).toThrow("more than 1 facts");
  expect(new TermTable(8).intern("<123456>")).toBe(0);
  expect(() => new TermTable(8).intern("<1234567>")).toThrow("more than 8 bytes");
});

const load = (name: string, content: string | Uint8Array): Promise<FactStore> =>
  loadFacts([join(folderWith({ [name]: content }), name)], { progress() {} });

/** Several chunks, one of which only the general parser reads. */
const QUADS = `${repeat(9000, (i) => `_:b <urn:x:p> "café ${i}" <urn:x:a-graph-with-a-long-name:${i % 2}> .`)}\n_:b <urn:x:\\u0070> "last" .`;

test.each([
  ["plain.nq", QUADS],
  ["bom-crlf.nq.gz", gzipSync(`\uFEFF${QUADS.replaceAll("\n", "\r\n")}`)],
  ["cr.nq", QUADS.replaceAll("\n", "\r")],
  ["utf-16.nq", Buffer.from(`\uFEFF${QUADS}`, "utf16le")],
])("%s is streamed with its graphs, and one blank node stays one", async (name, content) => {
  const store = await load(name, content);
  expect([store.size, store.module(store.subject(0)).length, store.triple(8999)[2]]).toEqual([
    9001,
    9001,
    '"café 8999"',
  ]);
  expect(store.origins(8999)).toEqual([
    { source: expect.stringContaining(name), graph: "<urn:x:a-graph-with-a-long-name:1>" },
  ]);
});

test.each([
  ["late.nq", `${QUADS}\n<urn:x:a> <urn:x:p> .`, /late\.nq:9002:21: not valid N-Quads/],
  ["latin-1.nq", Buffer.concat([Buffer.from(QUADS), Buffer.from("\n# é", "latin1")]), /latin-1\.nq:9002:3: byte 0xE9/],
  ["cut.nq.gz", gzipSync(QUADS).subarray(0, 9000), /cut\.nq\.gz is a damaged gzip file/],
  ["long.nt.gz", gzipSync(Buffer.alloc(64 * 2 ** 20 + 1, "#")), /long\.nt\.gz:1: a line is over 64 MiB/],
])("%s is refused at its place", async (name, content, message) => {
  await expect(load(name, content)).rejects.toThrow(message);
});

test("an endpoint is paged and asked about graphs, but its blank nodes have to fit one answer", async () => {
  const endpoint = await startEndpoint(
    `<urn:x:g> { <urn:x:s> <urn:x:p> 0 } ${repeat(120, (i) => `<urn:x:s> <urn:x:p> ${i} .`)} [] <urn:x:p> 1, 2 .`,
  );
  const proxy = await startStandIn(endpoint.url);
  onTestFinished(async () => void (await Promise.all([endpoint.stop(), proxy.stop()])));
  proxy.behave(capped(50));
  const store = await loadFacts([proxy.url], { progress() {}, graphs: ["<urn:x:g>"] });
  const graphs = Array.from({ length: store.size }, (_, fact) =>
    store.origins(fact).flatMap(({ graph }) => graph ?? []),
  );
  expect([store.size, graphs.flat()]).toEqual([122, ["<urn:x:g>"]]);
  endpoint.load(repeat(49, () => "[] <urn:x:p> 1 ."));
  await expect(loadFacts([proxy.url], { progress() {} })).rejects.toThrow(
    /more facts with blank nodes than the 50 rows/,
  );
});
