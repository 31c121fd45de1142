import { parse as parseCsv } from "csv-parse/sync";
import type { Bindings } from "../../../src/logic/atom.ts";
import { resolveIri } from "../../../src/logic/iri.ts";
import { blank, iri, isIri, literal, type Term, textOf, variable } from "../../../src/logic/term.ts";
import { readStream } from "../../support/body.ts";
import type { Answer } from "../../support/compare.ts";
import { Graph, parseTriples } from "./files.ts";

const RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#";

export const MEDIA_TYPES: Record<string, string> = {
  srx: "application/sparql-results+xml",
  srj: "application/sparql-results+json",
  csv: "text/csv",
  tsv: "text/tab-separated-values",
  ttl: "text/turtle",
  rdf: "application/rdf+xml",
};

export const booleanAnswer = (value: boolean): Answer => ({ variables: ["ask"], rows: [{ ask: literal(`${value}`) }] });

/** `format` is a file extension. In RDF, `givesGraph` tells a graph from the description of a result set. */
export async function parseAnswer(text: string, format: string, base: string, givesGraph: boolean): Promise<Answer> {
  if (format === "csv") return tableOf(parseCsv(text), (cell) => (cell.startsWith("_:") ? cell : literal(cell)));
  if (format === "tsv") {
    const lines = text.replace(/\r?\n$/, "").split(/\r?\n/);
    const cells = lines.map((line, index) => (index ? line : line.replaceAll("?", "")).split("\t"));
    return tableOf(cells, (cell) => parseTriples(`<a:s> <a:p> ${cell} .`, "ttl")[0]?.[2] ?? "");
  }
  if (format === "ttl" || format === "rdf") {
    const triples = parseTriples(text, format, base);
    if (!givesGraph) return resultSetOf(new Graph(triples));
    const distinct = new Map(triples.map(([p, s, o]) => [`${s} ${p} ${o}`, { s, p, o }]));
    return { variables: ["s", "p", "o"], rows: [...distinct.values()] };
  }
  const results = await readStream(new Blob([text]).stream(), null, { blank });
  if (results.type === "boolean") return booleanAnswer(results.value);
  if (results.type === "graph") throw new Error(`Expected ${format}, but got a graph.`);
  const absolute = (term: Term): Term => (isIri(term) ? iri(resolveIri(textOf(term), base)) : term);
  const rows: Bindings[] = [];
  for await (const batch of results.rows) {
    for (const row of batch) rows.push(Object.fromEntries(Object.entries(row).map(([v, term]) => [v, absolute(term)])));
  }
  return { variables: results.variables, rows };
}

function tableOf([head = [], ...lines]: string[][], termOf: (cell: string) => Term): Answer {
  const variables = head.map(variable);
  const rowOf = (cells: string[]) => cells.flatMap((cell, index) => (cell ? [[variables[index], termOf(cell)]] : []));
  return { variables, rows: lines.map((cells) => Object.fromEntries(rowOf(cells))) };
}

function resultSetOf(graph: Graph): Answer {
  const root = graph.instanceOf(`${RS}ResultSet`);
  const verdict = graph.text(root, `${RS}boolean`);
  if (verdict) return booleanAnswer(verdict === "true");
  const indexOf = (solution: Term): number => Number(graph.text(solution, `${RS}index`) ?? 0);
  const cellOf = (node: Term) => [variable(graph.text(node, `${RS}variable`) ?? ""), graph.one(node, `${RS}value`)];
  return {
    variables: graph.all(root, `${RS}resultVariable`).map((name) => variable(textOf(name))),
    rows: graph
      .all(root, `${RS}solution`)
      .sort((a, b) => indexOf(a) - indexOf(b))
      .map((solution) => Object.fromEntries(graph.all(solution, `${RS}binding`).map(cellOf))),
  };
}
