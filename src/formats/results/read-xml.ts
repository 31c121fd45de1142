import { SaxesParser } from "@rubensworks/saxes";
import type { Bindings } from "../../logic/atom.ts";
import { MAX_TERM_DEPTH, type Term, type Variable } from "../../logic/term.ts";
import { readPlainRows } from "./read-xml-rows.ts";
import {
  badAnswer,
  excerpt,
  nestedTooDeep,
  PART_NAMES,
  type RawTerm,
  type Reading,
  type ReadOptions,
  readVariables,
  rowTooLong,
  TRIPLE_TYPES,
  termReader,
  Unfaithful,
} from "./reading.ts";

const TERMS = ["uri", "bnode", "literal", ...TRIPLE_TYPES];
const PARTS: readonly string[] = PART_NAMES.flat();

/** The elements that each element may hold; "" is the document. `unbound` is from a draft that some still follow. */
const CHILDREN = new Map<string, readonly string[]>([
  ["", ["sparql"]],
  ["sparql", ["head", "results", "boolean"]],
  ["head", ["variable", "link"]],
  ["results", ["result"]],
  ["result", ["binding"]],
  ["binding", [...TERMS, "unbound"]],
  ...TRIPLE_TYPES.map((name) => [name, PARTS] as const),
  ...PARTS.map((name) => [name, TERMS] as const),
]);

const BEFORE_ROW = /<\/result>|<result ?\/>|<results[^<>]{0,200}>/;
const LONG_ROW = 200_000;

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
  /** The parts so far of the triple terms that are open. */
  const triples: Record<string, RawTerm>[] = [];
  let variables: Map<string, Variable> | undefined;
  let variable: Variable | undefined;
  let row: Record<Variable, Term> = {};
  let value = "";
  let verdict: string | undefined;
  let tags = 0;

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
    else if (TRIPLE_TYPES.includes(name) && triples.push({}) > MAX_TERM_DEPTH) throw nestedTooDeep();
    path.push(name);
    tags++;
    value = "";
  });
  const addText = (piece: string): void => {
    if (!CHILDREN.has(path.at(-1) ?? "")) value += piece;
    else if (piece.trim()) throw badAnswer(`has the stray text ${excerpt(piece.trim())}`);
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", ({ attributes }) => {
    const type = path.pop() as string;
    tags++;
    if (type === "result") rows.push(row);
    else if (type === "boolean") verdict = value.trim();
    else if (TRIPLE_TYPES.includes(type)) place({ type, value: triples.pop() });
    else if (TERMS.includes(type)) {
      // The document chooses the prefix of the direction's namespace.
      const [, direction] = Object.entries(attributes).find(([name]) => name.endsWith(":dir")) ?? [];
      place({ ...attributes, "its:dir": direction, type, value: type === "literal" ? value : value.trim() });
    }
  });
  const place = (term: RawTerm): void => {
    const [parts, part] = [triples.at(-1), path.at(-1) as string];
    if (parts?.[part]) throw badAnswer(`has a triple term with more than one ${part}`);
    if (parts) parts[part] = term;
    else if (variable) row[variable] = readTerm(term);
  };

  let last = "";
  let announced = false;
  let buffer = "";
  let pending = 0;
  /** The parser stands between two rows, so any number of them can be read past it. */
  let isBetweenRows = false;
  const isInResults = (): boolean => path.at(-1) === "results";

  /** Gives the parser the text up to the next place that may lie before a row. */
  const parseOn = (isLast: boolean): boolean => {
    const boundary = BEFORE_ROW.exec(buffer);
    if (!boundary && !isLast && (isBetweenRows || buffer.length < 4096)) return false;
    const end = boundary ? boundary.index + boundary[0].length : buffer.length;
    if (options.verbatimXml && isInResults() && buffer.slice(0, end).includes("<binding")) throw new Unfaithful();
    parser.write(buffer.slice(0, Math.max(end - 1, 0)));
    // In a comment or CDATA, the last character would end no tag.
    const before = tags;
    parser.write(buffer.slice(Math.max(end - 1, 0), end));
    buffer = buffer.slice(end);
    isBetweenRows = !!boundary && tags > before && isInResults();
    return !!boundary;
  };
  const parse = (isLast: boolean): void => {
    do {
      if (isBetweenRows && variables) buffer = buffer.slice(readPlainRows(buffer, variables, readTerm, rows, options));
    } while (parseOn(isLast));
  };

  for await (const piece of text) {
    buffer += piece;
    // A long row is searched for its end once, not again with every piece.
    if (pending < LONG_ROW || BEFORE_ROW.test(last + piece)) parse(false);
    last = piece.slice(-16);
    if (variables && !announced) {
      announced = true;
      yield { type: "bindings", variables: [...variables.values()] };
    }
    pending = rows.length > 0 ? 0 : pending + piece.length;
    if (pending > options.maxRowBytes) throw rowTooLong(options);
    if (rows.length > 0) yield rows.splice(0);
  }
  parse(true);
  parser.close();
  if (variables && !announced) yield { type: "bindings", variables: [...variables.values()] };
  if (rows.length > 0) yield rows;
  if (variables) return;
  if (!verdict || !/^(true|false|1|0)$/.test(verdict)) throw badAnswer("has neither results nor a boolean");
  yield { type: "boolean", value: verdict === "true" || verdict === "1" };
}

function misplaced(name: string): Error {
  if (name.toLowerCase() === "html") return badAnswer("is an HTML page");
  return badAnswer(`is XML, but not SPARQL results: it has a misplaced element ${excerpt(name)}`);
}
