import { extname } from "node:path";
import { type Term, textOf } from "../../../src/logic/term.ts";
import { differenceOf } from "../../support/compare.ts";
import { MEDIA_TYPES, parseAnswer } from "./answer.ts";
import { type Files, type Graph, SUITE } from "./files.ts";
import { MF, type Test } from "./manifest.ts";
import { outlineOf } from "./outline.ts";

const HT = "http://www.w3.org/2011/http#";
const CNT = "http://www.w3.org/2011/content#";
const TIMEOUT = 20_000;

const FORMAT_TYPES: Record<string, RegExp> = {
  boolean: /^application\/sparql-results\+(json|xml)/,
  tabular: /^application\/sparql-results\+(json|xml)|^text\/(csv|tab-separated-values)/,
  RDF: /^text\/turtle|^application\/(rdf\+xml|n-triples)/,
};

export interface Failure {
  /** A refusal is an error status or a broken-off body; a wrong answer looks like a right one. */
  readonly kind: "refused" | "wrong";
  readonly detail: string;
}

const wrong = (detail: string | undefined): Failure | undefined => (detail ? { kind: "wrong", detail } : undefined);

/** Runs a test against an endpoint that already has its data. */
export async function run(test: Test, url: string, files: Files): Promise<Failure | undefined> {
  if (test.type === "protocol") return runProtocol(test.manifest, test.action, url);
  const { givesGraph, orderedBy } = outlineOf(test.query);
  const expectedFormat = test.type === "evaluation" ? extname(test.result).slice(1) : "ttl";
  const format = givesGraph || !["ttl", "rdf"].includes(expectedFormat) ? expectedFormat : "srj";
  const accept = test.type === "syntax" ? "*/*" : (MEDIA_TYPES[format] ?? "");
  const reply = await send(url, {
    method: "POST",
    headers: { accept },
    body: new URLSearchParams({ query: test.query }),
  });

  if (test.type === "syntax" && !test.valid) {
    if (reply.status === 400) return undefined;
    return reply.status === 200 ? wrong("invalid syntax was accepted") : refusal(reply);
  }
  if (reply.status !== 200) return refusal(reply);
  if (test.type === "syntax") return undefined;
  const expected = await parseAnswer(files(test.result), expectedFormat, test.result, givesGraph);
  return parseAnswer(reply.text, format, SUITE, givesGraph).then(
    (actual) => wrong(differenceOf(expected, actual, { orderedBy: givesGraph ? undefined : orderedBy, lax: test.lax })),
    (error) => wrong(`unreadable answer: ${error}`),
  );
}

async function runProtocol(manifest: Graph, action: Term, url: string): Promise<Failure | undefined> {
  for (const request of manifest.list(action, `${HT}requests`)) {
    const content = manifest.one(request, `${HT}body`);
    const encoding = manifest.text(content, `${CNT}characterEncoding`) === "UTF-16" ? "utf16le" : "utf8";
    const field = (node: Term, name: string): string => manifest.text(node, HT + name) ?? "";
    const reply = await send(url + field(request, "absolutePath").slice("/sparql/".length), {
      method: field(request, "methodName"),
      headers: manifest.list(request, `${HT}headers`).map((h) => [field(h, "fieldName"), field(h, "fieldValue")]),
      // As bytes, because fetch would give a string a content type that the test leaves out on purpose.
      body: content ? Buffer.from(manifest.text(content, `${CNT}chars`) ?? "", encoding) : null,
    });

    const response = manifest.one(request, `${HT}resp`);
    const statuses = manifest.all(response, `${MF}expectedStatus`).map((status) => textOf(status).slice(-3));
    if (!statuses.includes(`${Math.floor(reply.status / 100)}xx`)) {
      return reply.status === 200 ? wrong("a bad request was accepted") : refusal(reply);
    }
    const format = manifest.text(response, `${MF}expectedFormat`);
    if (format && !FORMAT_TYPES[format]?.test(reply.type)) return wrong(`${reply.type} is not ${format}`);
    const verdict = manifest.text(response, `${MF}expectedBoolean`);
    if (!verdict) continue;
    const { rows } = await parseAnswer(reply.text, "srj", SUITE, false);
    if (rows[0]?.ask !== `"${verdict}"`) return wrong(`the answer is not ${verdict}`);
  }
  return undefined;
}

interface Reply {
  /** 0 if the connection broke. */
  readonly status: number;
  readonly type: string;
  readonly text: string;
}

async function send(url: string, init: RequestInit): Promise<Reply> {
  try {
    const response = await fetch(url, { ...init, signal: AbortSignal.timeout(TIMEOUT) });
    return { status: response.status, type: response.headers.get("content-type") ?? "", text: await response.text() };
  } catch (error) {
    return { status: 0, type: "", text: String(error) };
  }
}

function refusal({ status, type, text }: Reply): Failure {
  const detail = type.includes("problem+json") ? JSON.parse(text).detail : text;
  return { kind: "refused", detail: `${status} ${detail}`.slice(0, 300) };
}
