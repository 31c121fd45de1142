import type { Triple } from "../../../src/logic/atom.ts";
import { blank, iri, isBlank, RDF, type Term, textOf } from "../../../src/logic/term.ts";
import { type Files, Graph, SUITE, triplesOf } from "./files.ts";
import { outlineOf } from "./outline.ts";

export const MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
const QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#";
const UT = "http://www.w3.org/2009/sparql/tests/test-update#";
const LABEL = "http://www.w3.org/2000/01/rdf-schema#label";

const MANIFESTS = [
  "sparql10/manifest.ttl",
  "sparql11/manifest-sparql11-query.ttl",
  "sparql11/manifest-sparql11-results.ttl",
  "sparql11/manifest-sparql11-fed.ttl",
  "sparql11/protocol/manifest.ttl",
];

/** A triple and, outside the default graph, its graph. */
export type Quad = readonly [...Triple, graph?: Term];

export type Test = {
  /** Its folder and its name in the manifest, such as `sparql11/bind/bind01`. */
  readonly id: string;
  readonly data: readonly Quad[];
  /** The data of each SERVICE endpoint, by its IRI in the query. */
  readonly services: ReadonlyMap<string, readonly Quad[]>;
  readonly query: string;
} & (
  | { readonly type: "syntax"; readonly valid: boolean }
  | { readonly type: "evaluation"; readonly result: string; readonly lax: boolean }
  | { readonly type: "protocol"; readonly manifest: Graph; readonly action: Term }
);

export const readTests = (files: Files): Test[] => MANIFESTS.flatMap((path) => testsOf(files, SUITE + path));

function testsOf(files: Files, url: string): Test[] {
  const manifest = new Graph(triplesOf(files, url));
  const root = manifest.instanceOf(`${MF}Manifest`);
  const folder = url.slice(SUITE.length, url.lastIndexOf("/"));
  return [
    ...manifest.list(root, `${MF}include`).flatMap((included) => testsOf(files, textOf(included))),
    ...manifest.list(root, `${MF}entries`).flatMap((entry) => testOf(files, manifest, entry, folder)),
  ];
}

function testOf(files: Files, manifest: Graph, entry: Term, folder: string): Test[] {
  const id = `${folder}/${textOf(entry).replace(/.*[#/]/, "")}`;
  const type = manifest.text(entry, `${RDF}type`)?.slice(MF.length) ?? "";
  const action = manifest.one(entry, `${MF}action`) ?? "";
  const queryAt = (url = ""): string => `BASE <${url}>\n${files(url)}`;
  let loaded = 0;
  const load = (url = "", graph?: Term): Quad[] => {
    const scope = `f${loaded++}`;
    const scoped = (term: Term): Term => (isBlank(term) ? blank(`${scope}_${textOf(term)}`) : term);
    return triplesOf(files, url).map(([p, s, o]) => [p, scoped(s), scoped(o), graph]);
  };
  const empty = { id, data: [], services: new Map(), query: "" };

  if (/Update|[/_]updates?(_|$)/.test(type + id)) return [];
  if (type.includes("Syntax")) {
    return [{ ...empty, type: "syntax", query: queryAt(textOf(action)), valid: type.startsWith("Positive") }];
  }
  if (type === "ProtocolTest") {
    const data = manifest
      .all(entry, `${UT}graphData`)
      .flatMap((node) => load(manifest.text(node, `${UT}graph`), iri(manifest.text(node, LABEL) ?? "")));
    return [{ ...empty, type: "protocol", data, manifest, action }];
  }

  const query = queryAt(manifest.text(action, `${QT}query`));
  const named = new Set([...manifest.all(action, `${QT}graphData`), ...outlineOf(query).graphs]);
  const data = [
    ...manifest.all(action, `${QT}data`).flatMap((file) => load(textOf(file))),
    ...[...named].flatMap((file) => load(textOf(file), file)),
  ];
  const services = new Map(
    manifest
      .all(action, `${QT}serviceData`)
      .map((node) => [manifest.text(node, `${QT}endpoint`) ?? "", load(manifest.text(node, `${QT}data`))]),
  );
  // A service has to be one of the profile's sources, so its triples would join the test's own default graph.
  if (services.size > 0 && data.length > 0) return [];
  const lax = manifest.text(entry, `${MF}resultCardinality`) === `${MF}LaxCardinality`;
  return [{ id, type: "evaluation", query, data, services, lax, result: manifest.text(entry, `${MF}result`) ?? "" }];
}
