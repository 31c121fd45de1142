import { SaxesParser } from "@rubensworks/saxes";
import type { Bindings } from "../../logic/atom.ts";
import type { Term, Variable } from "../../logic/term.ts";
import {
  badAnswer,
  excerpt,
  type Reading,
  type ReadOptions,
  readVariables,
  rowTooLong,
  termReader,
} from "./reading.ts";

/** The elements that each element may hold; "" is the document. `unbound` is from a draft that some still follow. */
const CHILDREN = new Map([
  ["", ["sparql"]],
  ["sparql", ["head", "results", "boolean"]],
  ["head", ["variable", "link"]],
  ["results", ["result"]],
  ["result", ["binding"]],
  ["binding", ["uri", "bnode", "literal", "unbound"]],
]);

/**
 * Reads the SPARQL Query Results XML Format. This drives the XML parser under fetch-sparql-endpoint directly, because
 * that library accepts a document that is cut short and reads a CDATA section as an empty string.
 */
export async function* readXml(text: AsyncIterable<string>, options: ReadOptions): Reading {
  const parser = new SaxesParser();
  const readTerm = termReader(options);
  const path: string[] = [];
  const sections = new Set<string>();
  const names: unknown[] = [];
  const rows: Bindings[] = [];
  let variables: Map<string, Variable> | undefined;
  let variable: Variable | undefined;
  let row: Record<Variable, Term> = {};
  let value = "";
  let verdict: string | undefined;

  parser.on("error", ({ message }) => {
    throw badAnswer(`is cut short, or is not well-formed XML (${message.slice(0, 80)})`);
  });
  parser.on("opentag", ({ name: qualified, attributes }) => {
    const name = qualified.slice(qualified.indexOf(":") + 1);
    const parent = path.at(-1) ?? "";
    if (!CHILDREN.get(parent)?.includes(name) || sections.has(name)) throw misplaced(name);
    if (parent === "sparql") sections.add(name);
    if (name === "variable") names.push(attributes.name);
    else if (name === "results" && !sections.has("head")) throw badAnswer("has results with no head before them");
    else if (name === "results") variables = readVariables(names);
    else if (name === "result") row = {};
    else if (name === "binding" && !attributes.name) throw badAnswer("has a binding with no name");
    else if (name === "binding") variable = variables?.get(attributes.name ?? "");
    path.push(name);
    value = "";
  });
  const addText = (piece: string): void => {
    if (!CHILDREN.has(path.at(-1) ?? "")) value += piece;
    else if (piece.trim()) throw badAnswer(`has the stray text ${excerpt(piece.trim())}`);
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", ({ attributes }) => {
    const type = path.pop();
    if (type === "result") rows.push(row);
    else if (type === "boolean") verdict = value.trim();
    else if (variable && path.at(-1) === "binding" && type !== "unbound") {
      row[variable] = readTerm({ ...attributes, type, value: type === "literal" ? value : value.trim() });
    }
  });

  let announced = false;
  let pending = 0;
  for await (const piece of text) {
    parser.write(piece);
    if (variables && !announced) {
      announced = true;
      yield { type: "bindings", variables: [...variables.values()] };
    }
    pending = rows.length > 0 ? 0 : pending + piece.length;
    if (pending > options.maxRowBytes) throw rowTooLong(options);
    if (rows.length > 0) yield rows.splice(0);
  }
  parser.close();
  if (announced) return;
  if (!verdict || !/^(true|false|1|0)$/.test(verdict)) throw badAnswer("has neither results nor a boolean");
  yield { type: "boolean", value: verdict === "true" || verdict === "1" };
}

function misplaced(name: string): Error {
  if (name.toLowerCase() === "html") return badAnswer("is an HTML page");
  if (name === "triple") return badAnswer("has a triple term, which RDF 1.1 lacks");
  return badAnswer(`is XML, but not SPARQL results: it has a misplaced element ${excerpt(name)}`);
}
