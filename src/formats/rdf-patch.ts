import { type Triple, triple } from "../logic/atom.ts";
import { isAbsoluteIri } from "../logic/iri.ts";
import { writeTerm } from "../logic/n-triples.ts";
import { Problem } from "../logic/problem.ts";
import { blank, isBlank, isIri, isLiteral, literal, type Term, textOf, XSD } from "../logic/term.ts";
import { type FactSink, readLooseTerm, readPlainNQuads } from "./n-quads.ts";
import { readLine } from "./rdf/n-quads-line.ts";
import { shorthandOf } from "./shorthand.ts";

export interface Change {
  readonly operation: "A" | "D";
  readonly fact: Triple;
  readonly graph?: Term | undefined;
}

export interface Transaction {
  readonly changes: readonly Change[];
  /** The value of an `author`, `creator` or `user` header before it. */
  readonly author?: string | undefined;
}

interface Options {
  readonly name: string;
  /** Goes before the label of each blank node. */
  readonly blankPrefix: string;
  warn(message: string): void;
}

type Row = Change | { readonly operation: "TX" | "TC" | "TA" | "H"; readonly author?: string | undefined };

const TOKEN = /\s*(?:#.*|(<[^<>]*>|"[^"\\]*(?:\\.[^"\\]*)*"(?:@[\w-]+|\^\^<[^<>]*>)?|[^\s<"#]*[^\s<"#.]|\S))/gs;
const OPERATIONS = "A, D, TX, TC, TA, PA, PD or H";

/** Reads the committed transactions of an RDF Patch, from batches of lines. Changes outside any are taken as one. */
export async function* readPatch(
  batches: AsyncIterable<readonly string[]> | Iterable<readonly string[]>,
  { name, blankPrefix, warn }: Options,
): AsyncGenerator<Transaction> {
  let changes: Change[] = [];
  let author: string | undefined;
  let [line, openedAt] = [0, 0];
  const refuse = (message: string): never => {
    throw new Problem("syntax", `${name}:${line}: ${message}`);
  };
  const abandon = (): void => warn(`${name}:${openedAt}: this transaction has no TC, so it is not applied.`);

  for await (const batch of batches) {
    for (const text of batch) {
      line++;
      const row = readPlainChange(text, blankPrefix) ?? readRow(text, blankPrefix, refuse);
      if (!row) continue;
      if ("fact" in row) {
        changes.push(row);
        continue;
      }
      const { operation } = row;
      const ends = operation === "TC" || operation === "TA";
      if (ends && !openedAt) refuse(`${operation} ends a transaction, but no TX began one.`);
      const isBare = !openedAt && changes.length > 0;
      if (operation === "TC" || isBare) yield { changes, author };
      if (ends || isBare) [changes, author, openedAt] = [[], undefined, 0];
      if (operation === "TX" && openedAt) abandon();
      if (operation === "TX") [changes, openedAt] = [[], line];
      author = row.author ?? author;
    }
  }
  if (openedAt) abandon();
  else if (changes.length > 0) yield { changes, author };
}

/** Nearly every row is an operation and a line of N-Triples. */
function readPlainChange(text: string, blankPrefix: string): Change | undefined {
  const operation = text[0];
  if ((operation !== "A" && operation !== "D") || text[1] !== " ") return undefined;
  let change: Change | undefined;
  const take: FactSink = (fact, graph) => {
    change = { operation, fact, graph };
  };
  const options = { graphs: true, blankPrefix };
  if (readPlainNQuads(text, options, take, 2) < text.length) readLine(text.slice(2), options, take);
  return change;
}

/** Undefined for a comment or a prefix: prefixes are changes to the data's own, and do not apply to the patch. */
function readRow(text: string, blankPrefix: string, refuse: (message: string) => never): Row | undefined {
  const [written, ...tokens] = [...text.trim().matchAll(TOKEN)].flatMap(([, token]) => token ?? []);
  // TB is the older name, which Jena still reads.
  const operation = written === "TB" ? "TX" : written;
  if (operation === undefined) return undefined;
  if (!/^([ADH]|T[XCA]|P[AD])$/.test(operation)) refuse(`a row starts with ${OPERATIONS}, not ${shown(operation)}.`);
  if (tokens.pop() !== ".") refuse("the row must end with a dot. The file may be cut short.");
  const takes = (least: number, most: number, what: string): void => {
    if (tokens.length < least || tokens.length > most) refuse(`${operation} takes ${what}.`);
  };
  if (operation === "PA" || operation === "PD") return void takes(1, 3, "a prefix");
  if (operation === "H") {
    takes(2, 2, "a name and a value");
    return { operation, author: /^(author|creator|user)$/i.test(tokens[0] as string) ? tokens[1] : undefined };
  }
  if (operation !== "A" && operation !== "D") {
    takes(0, 0, "nothing but a dot");
    return { operation: operation as "TX" | "TC" | "TA" };
  }
  const advice = "Write terms as in N-Triples, with whole IRIs.";
  const terms = tokens.map((token) => readTerm(token, blankPrefix) ?? refuse(`${shown(token)} is no term. ${advice}`));
  takes(3, 4, "a subject, a predicate, an object and perhaps a graph");
  const [subject, predicate, object, graph] = terms as [Term, Term, Term, Term?];
  if (isLiteral(subject) || !isIri(predicate) || (graph && isLiteral(graph)))
    refuse("only the object may be a literal, and the predicate must be an IRI.");
  return { operation, fact: triple(subject, predicate, object), graph };
}

/** Jena also writes `<_:label>`, and numbers and booleans without quotes. */
function readTerm(token: string, blankPrefix: string): Term | undefined {
  if (/^<_:.+>$/s.test(token)) return blank(blankPrefix + token.slice(3, -1));
  const term = readLooseTerm(token);
  if (term && isBlank(term)) return blank(blankPrefix + textOf(term));
  if (term) return isLiteral(term) || isAbsoluteIri(textOf(term)) ? term : undefined;
  return ["integer", "decimal", "double", "boolean"]
    .map((type) => literal(token, { datatype: XSD + type }))
    .find(shorthandOf);
}

const shown = (token: string): string => JSON.stringify(token.slice(0, 100));

export function writeTransaction({ changes }: Transaction): string {
  const rows = changes.map(({ operation, fact: [predicate, subject, object], graph }) =>
    [operation, ...[subject, predicate, object, ...(graph ? [graph] : [])].map(writeTerm), ".\n"].join(" "),
  );
  return `TX .\n${rows.join("")}TC .\n`;
}
