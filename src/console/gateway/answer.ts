import { blank, iri, literal, type Term, tripleTerm } from "../../logic/term.ts";
import { type Access, ask, type Parameters } from "./client.ts";
import { Failure, incomplete } from "./failure.ts";
import { termOf } from "./terms.ts";

const MAX_MEGABYTES = 32;
/** How a body ends when the gateway fails after it has begun. */
const POISON = /\n"WINNOW ERROR: this answer is incomplete\. ([^"]*) <$/;

interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (Term | undefined)[])[];
}

export type Content =
  { readonly type: "boolean"; readonly value: boolean } | (Table & { readonly type: "rows" | "triples" });

export interface Answer {
  readonly content: Content;
  readonly warnings: readonly string[];
  readonly milliseconds: number;
}

type JsonTerm =
  | { type: "uri" | "bnode" | "literal"; value: string; datatype?: string; "xml:lang"?: string; "its:dir"?: string }
  | { type: "triple"; value: Record<"subject" | "predicate" | "object", JsonTerm> };
type JsonResults =
  { boolean: boolean } | { head: { vars: string[] }; results: { bindings: Record<string, JsonTerm>[] } };

/** The whole answer to a query, or a failure. */
export async function fetchAnswer(access: Access, parameters: Parameters, signal: AbortSignal): Promise<Answer> {
  const start = performance.now();
  const headers = { Accept: "application/sparql-results+json, application/n-triples" };
  const response = await ask(access, "sparql", parameters, { headers, signal });
  const text = await wholeText(response);
  return {
    content: response.headers.get("Content-Type")?.includes("n-triples") ? readTriples(text) : readResults(text),
    warnings: response.headers.get("Winnow-Warning")?.split(/, (?=\w+:(?:\d+:\d+:)? )/) ?? [],
    milliseconds: performance.now() - start,
  };
}

async function wholeText({ body }: Response): Promise<string> {
  const reader = (body as NonNullable<typeof body>).getReader();
  const decoder = new TextDecoder();
  const cause = (): string | undefined => POISON.exec(text)?.[1];
  let [text, bytes] = ["", 0];
  while (bytes <= MAX_MEGABYTES * 2 ** 20) {
    const next = await reader.read().catch(() => undefined);
    if (!next || (next.done && cause())) throw incomplete(cause());
    if (next.done) return text;
    bytes += next.value.length;
    text += decoder.decode(next.value, { stream: true });
  }
  await reader.cancel();
  const advice = "Add a LIMIT, or fetch it with a snippet from the Code tab.";
  throw new Failure("Too large to show", `The answer has more than ${MAX_MEGABYTES} MB. ${advice}`);
}

function readResults(text: string): Content {
  let json: JsonResults;
  try {
    json = JSON.parse(text);
  } catch {
    throw incomplete();
  }
  if ("boolean" in json) return { type: "boolean", value: json.boolean };
  const { vars } = json.head;
  const rows = json.results.bindings.map((row) =>
    vars.map((name) => (Object.hasOwn(row, name) ? fromJson(row[name] as JsonTerm) : undefined)),
  );
  return { type: "rows", columns: vars, rows };
}

function fromJson(term: JsonTerm): Term {
  if (term.type === "triple") {
    const { subject, predicate, object } = term.value;
    return tripleTerm(fromJson(subject), fromJson(predicate), fromJson(object));
  }
  const { type, value, datatype, "xml:lang": language, "its:dir": direction } = term;
  return type === "uri"
    ? iri(value)
    : type === "bnode"
      ? blank(value)
      : literal(value, { datatype, language, direction });
}

/** The gateway writes one triple a line, with single spaces. */
function readTriples(text: string): Content {
  const rows = text.split("\n").flatMap((line) => {
    const terms = /^([^ ]+) ([^ ]+) (.+) \.$/s.exec(line)?.slice(1);
    if (line && !terms) throw incomplete();
    return terms ? [terms.map(termOf)] : [];
  });
  return { type: "triples", columns: ["subject", "predicate", "object"], rows };
}
