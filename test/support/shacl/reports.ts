import { readRdf } from "../../../src/formats/rdf.ts";
import { shaclReport } from "../../../src/formats/shacl/report.ts";
import { SH, sh } from "../../../src/formats/shacl/vocabulary.ts";
import { nodeHost } from "../../../src/local/host.ts";
import { Graph } from "../../../src/logic/graph.ts";
import { isBlank, RDF_TYPE, type Term } from "../../../src/logic/term.ts";
import { compileProfile } from "../../../src/query/profile/profile.ts";
import { listViolations } from "../../../src/query/reports/violations.ts";
import { Run } from "../../../src/query/run.ts";
import type { Gateway } from "../gateway.ts";
import { type Place, withStore } from "../store.ts";

const FIELDS = ["focusNode", "value", "sourceShape", "sourceConstraintComponent", "resultSeverity"];

/** A path's blank nodes, written out. */
const structure = (graph: Graph, node: Term): string =>
  isBlank(node)
    ? `[${graph
        .match(["?p", node, "?o"])
        .map(([predicate, , object]) => `${predicate} ${structure(graph, object)}`)
        .sort()}]`
    : node;

/** A line for each result of the graph's report, sorted. A blank node is named after the results that mention it. */
export function linesOf(graph: Graph, { messages = false } = {}): string[] {
  const [report] = graph.subjects(RDF_TYPE, sh("ValidationReport"));
  const results = graph
    .objects(report, sh("result"))
    .map((result) => [
      ...FIELDS.map((field) => graph.objects(result, sh(field)).join() || "-"),
      ...graph.objects(result, sh("resultPath")).map((path) => structure(graph, path)),
      ...(messages ? graph.objects(result, sh("resultMessage")).sort() : []),
    ]);
  // The suite's shapes and data share a file, and so blank nodes, which a report keeps apart.
  const nameOf = (node: Term, field: number): string =>
    `_:(${results
      .filter((terms) => terms[field] === node)
      .map((terms) => terms.map((term) => (isBlank(term) ? "_" : term)).join(" "))
      .sort()})`;
  const lines = results.map((terms) =>
    terms.map((term, field) => (isBlank(term) ? nameOf(term, field) : term)).join(" "),
  );
  return [
    `conforms ${graph.objects(report, sh("conforms"))}`,
    ...lines.map((line) => line.replaceAll(SH, "sh:")).sort(),
  ];
}

/** Validates Turtle as `winnow check` does a file. */
export function reportOnFile(shapes: string, data: string, place: Place): Promise<Graph> {
  const profile = compileProfile({ sources: [], constraints: shapes, language: "shacl" });
  return withStore({ "data.ttl": data }, place, async ({ files }) => {
    const run = new Run(nodeHost([], files), profile, { cache: false, version: "" });
    return new Graph(shaclReport(await listViolations(profile, run, { evidence: false })));
  });
}

export async function reportOfGateway(gateway: Gateway, profile: string): Promise<Graph> {
  const response = await fetch(`${gateway.url}/profiles/${profile}/violations?format=shacl&limit=10000`);
  const text = await response.text();
  if (!response.ok) throw new Error(`${response.status} ${text}`);
  return readRdf(text, { name: "report" }).graph;
}
