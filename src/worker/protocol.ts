import { isWritableIri } from "../formats/n-triples.ts";
import { decodeText } from "../formats/text.ts";
import { Problem } from "../logic/problem.ts";
import { iri, type Term } from "../logic/term.ts";
import { MAX_QUERY_LENGTH, refuseUpdate } from "../sparql/syntax.ts";
import { type QueryRequest, STRATEGIES } from "../validate/prepare.ts";
import { readBody } from "./body.ts";

/** Room for a query of the greatest length, percent-encoded, and its constraints. */
const MAX_BODY_BYTES = 4 * MAX_QUERY_LENGTH;
const MAX_GRAPHS = 100;
const DEFAULT_PAGE = 100;
const MAX_PAGE = 10_000;

/** The parameters of the SPARQL 1.1 Protocol, from the URL and the body together. */
export async function readParameters(request: Request): Promise<URLSearchParams> {
  const parameters = parseForm(new URL(request.url).search.slice(1));
  if (request.method === "POST") {
    const [type = "", ...options] = (request.headers.get("Content-Type") ?? "").toLowerCase().split(/\s*;\s*/);
    if (type === "application/sparql-update") throw refuseUpdate();
    const direct = type === "application/sparql-query";
    if (!direct && type !== "application/x-www-form-urlencoded") {
      throw new Problem(
        "unsupported-media-type",
        "POST a query as application/sparql-query, or a form as application/x-www-form-urlencoded.",
      );
    }
    if (direct && options.some((option) => /^charset=(?!"?(utf-?8|us-ascii))/.test(option))) {
      throw new Problem("unsupported-media-type", "The SPARQL Protocol takes queries in UTF-8 only.");
    }
    const text = decodeText(await readBody(request, MAX_BODY_BYTES), "query");
    for (const [name, value] of direct ? [["query", text] as const] : parseForm(text)) parameters.append(name, value);
  }
  if (parameters.has("update")) throw refuseUpdate();
  return parameters;
}

/** `URLSearchParams` would put U+FFFD for bytes that are not UTF-8, and the query would quietly match nothing. */
function parseForm(text: string): URLSearchParams {
  try {
    decodeURIComponent(text.replace(/%(?![0-9a-f]{2})/gi, ""));
  } catch {
    throw new Problem("invalid", "The parameters are not UTF-8 once their percent-encoding is undone.");
  }
  return new URLSearchParams(text);
}

export function toQueryRequest(parameters: URLSearchParams, base: string): QueryRequest {
  const [text, second] = parameters.getAll("query");
  if (text === undefined) throw new Problem("invalid", 'There is no query. Send one in the parameter "query".');
  if (second !== undefined) throw new Problem("invalid", 'The parameter "query" may be given only once.');
  if (choice(parameters, "semantics", ["valid", "iar", "icr", "ar", "brave"]) !== "valid") {
    throw new Problem("unsupported", `semantics=${parameters.get("semantics")} is not supported yet. Leave it out.`);
  }
  const dataset = { default: graphs(parameters, "default-graph-uri"), named: graphs(parameters, "named-graph-uri") };
  return {
    text: text.replace(/^\uFEFF/, ""),
    base,
    dataset: dataset.default.length + dataset.named.length > 0 ? dataset : undefined,
    constraints: parameters.getAll("constraints").join("\n"),
    strategy: choice(parameters, "strategy", STRATEGIES),
  };
}

/** The parameter's value; the first of `values` is its default. */
export function choice<T extends string>(parameters: URLSearchParams, name: string, values: readonly [T, ...T[]]): T {
  const [given = values[0], other] = new Set(parameters.getAll(name).filter(Boolean));
  const value = values.find((candidate) => candidate === given);
  if (value && other === undefined) return value;
  throw new Problem("invalid", `The parameter "${name}" must be one of: ${values.join(", ")}.`);
}

function graphs(parameters: URLSearchParams, name: string): Term[] {
  // Query forms send the parameter even when its box is empty.
  const names = [...new Set(parameters.getAll(name).filter(Boolean))];
  if (names.length > MAX_GRAPHS) throw new Problem("too-large", `"${name}" may be given at most ${MAX_GRAPHS} times.`);
  const bad = names.find((graph) => !isWritableIri(graph));
  if (bad) throw new Problem("invalid", `"${name}" must be an absolute IRI, which ${JSON.stringify(bad)} is not.`);
  return names.map(iri);
}

/** Which part of a list to give. */
export function readPage(parameters: URLSearchParams): { offset: number; limit: number } {
  return {
    offset: wholeNumber("offset", parameters.get("offset"), Number.MAX_SAFE_INTEGER) ?? 0,
    limit: pageLimit(parameters.get("limit")),
  };
}

export const pageLimit = (text: string | null | undefined): number =>
  wholeNumber("limit", text, MAX_PAGE) ?? DEFAULT_PAGE;

export function wholeNumber(name: string, text: string | null | undefined, most: number): number | undefined {
  if (typeof text !== "string") return undefined;
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new Problem("invalid", `The parameter "${name}" must be a whole number from 0 to ${most}.`);
}
