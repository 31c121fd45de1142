import { expect, test } from "vitest";
import { createStore } from "#oxigraph";
import { call } from "../src/logic/algebra.ts";
import { type Triple, triple } from "../src/logic/atom.ts";
import { toArray } from "../src/logic/streams.ts";
import { iri, isBlank, leavesOf, type Term, tripleTerm } from "../src/logic/term.ts";
import { ownHost } from "../src/query/own-host.ts";
import { compileProfile, parseProfile } from "../src/query/profile/profile.ts";
import { Run } from "../src/query/run.ts";
import { download } from "../src/sources/download.ts";
import type { Endpoint } from "../src/sources/endpoint.ts";
import { Refusal } from "../src/sources/failures.ts";
import { type Lookup, lookUp } from "../src/sources/lookup.ts";
import { EX, endpoint, facts } from "./support/scene.ts";

const [A, B, P] = ["a", "b", "p"].map((name) => iri(EX + name)) as [Term, Term, Term];
const QUOTED = tripleTerm(A, P, B);

async function connect(data: string) {
  const { url, requests } = await endpoint(data);
  const profile = compileProfile(parseProfile({ sources: [{ url }] }));
  const host = ownHost(profile.sources, { fetch, createStore, userAgent: "test" });
  const { endpoints, oxigraph, traits } = new Run(host, profile, { cache: false, version: "" }).connect();
  const source = endpoints[0] as Endpoint;
  const find = (object: Term, rest: Partial<Lookup> = {}) => {
    const lookup = { triples: [triple("?s", P, object)], graph: undefined, filters: [], purpose: "check" as const };
    return toArray(lookUp(source, { ...lookup, variables: ["?s"], ...rest }, traits));
  };
  return { source, requests, oxigraph, find };
}

test("a term of RDF 1.2 in a pattern is found without being named", async () => {
  const others = facts(9, (i) => `:x${i} :p <<( :a :p ${i} )>>, "hi"@en .`);
  const { find, requests } = await connect(`${others} :a :p <<( :a :p :b )>> . :b :p "hi"@en--ltr . ${others}`);
  expect(await find(QUOTED, { limit: 1 })).toEqual([[A]]);
  expect(await find('"hi"@en--ltr', { limit: 1 })).toEqual([[B]]);
  expect(await find(QUOTED, { variables: [] })).toEqual([[]]);
  expect(await find('"hi"@en--rtl', { variables: [] })).toEqual([]);
  expect(requests.filter(({ query }) => /<<|--/.test(query))).toEqual([]);
});

test("the other terms of such a key are sent", async () => {
  const { find, requests } = await connect(":a :p <<( :a :p :b )>>, <<( :a :p :a )>> . :b :p <<( :a :p :b )>> .");
  const variables = ["?s", "?o"];
  expect(await find("?o", { variables, keys: { variables, rows: [[A, QUOTED]] } })).toEqual([[A, QUOTED]]);
  expect(requests.map(({ query }) => query)).toEqual([expect.stringContaining(`VALUES ?s { ${A} }`)]);
});

test("a filter that names one is refused, and a string that looks like one is not", async () => {
  const { find } = await connect(':a :p "<<( \\"@en--ltr" .');
  const equalTo = (term: Term) => find("?o", { filters: [call("SAMETERM", "?o", term)] });
  for (const term of [QUOTED, '"hi"@en--ltr']) await expect(equalTo(term)).rejects.toThrow(Refusal);
  expect(await equalTo('"<<( "@en--ltr"')).toEqual([[A]]);
});

test("a download keeps a blank node the same inside and outside a triple term", async () => {
  const { source } = await connect(":a :p <<( _:x :p :b )>>, <<( :a :p :b )>> . _:x :p :b .");
  const found: Triple[] = [];
  await download(source, (fact) => found.push(fact));
  expect(new Set(found.map(String)).size).toBe(3);
  expect(new Set(found.flat().flatMap(leavesOf).filter(isBlank)).size).toBe(1);
});

test("expressions take RDF-star's triple terms, whose subject may be another", async () => {
  const { oxigraph } = await connect("");
  const [one, other] = [QUOTED, tripleTerm(A, P, '"a b"')].map((subject) => tripleTerm(subject, P, B));
  const verdicts = oxigraph.compute(call("STR", call("=", "?c0", "?c1")), [
    [other, other],
    [one, other],
  ]);
  expect(verdicts).toEqual(['"true"', '"false"']);
});
