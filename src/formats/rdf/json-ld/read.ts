// @ts-expect-error The package has no types, and those that others publish lack its events.
import untyped from "jsonld";
import { Problem } from "../../../logic/problem.ts";
import type { FactSink } from "../../n-quads.ts";
import { listed } from "../../words.ts";
import { numberedLabels } from "../quad-facts.ts";
import { type Expanded, nodeSink } from "./facts.ts";
import { type Json, parseJsonTree } from "./tree.ts";

const BATCH_NODES = 1000;
const MAX_NAMED = 5;

interface ExpandOptions {
  readonly base: string;
  documentLoader(url: string): Promise<{ documentUrl: string; document: Json }>;
  eventHandler(call: { event: { code: string; details: { property?: string } } }): void;
}

/** Each processor has a cache of contexts of its own. */
const newProcessor: () => { expand(input: Json, options: ExpandOptions): Promise<Expanded[]> } = untyped;

interface Options {
  readonly name: string;
  readonly base: string;
  readonly blankPrefix: string;
  /** The text of a context, by its absolute URL. */
  loadContext(url: string): Promise<string>;
}

const isObject = (value: Json | undefined): value is Record<string, Json> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export async function readJsonLd(
  text: string,
  { name, base, blankPrefix, loadContext }: Options,
  add: FactSink,
): Promise<{ prefixes: Record<string, string>; warnings: string[] }> {
  const { root, numeral, repeated } = parseJsonTree(text, name);
  if (typeof root !== "object" || !root) throw new Problem("syntax", `${name}:1: JSON-LD is an object or an array.`);
  const [unmapped, invalid] = [new Set<string>(), new Set<string>()];
  const contexts = new Map<string, Json>();
  let [facts, failure]: [number, unknown] = [0, undefined];
  const options: ExpandOptions = {
    base,
    async documentLoader(url) {
      try {
        if (!contexts.has(url)) contexts.set(url, parseJsonTree(await loadContext(url), url).root);
        return { documentUrl: url, document: structuredClone(contexts.get(url) as Json) };
      } catch (error) {
        // The library would put its own guess at the cause in its place.
        failure = error;
        throw error;
      }
    },
    eventHandler({ event: { code, details } }) {
      if (code === "invalid property" && details.property) unmapped.add(details.property);
    },
  };
  const toBlank = numberedLabels(blankPrefix);
  const take = nodeSink({ numeral, toBlank, drop: (term) => invalid.add(term) }, (fact, graph) => {
    facts++;
    add(fact, graph);
  });
  const processor = newProcessor();
  for (const batch of batchesOf(root)) {
    const nodes = await processor.expand(batch, options).catch((error: Error) => {
      throw failure ?? new Problem("syntax", `${name}: not valid JSON-LD: ${describe(error)}`);
    });
    nodes.forEach(take);
  }

  const isContext = isObject(root) && Object.keys(root).join() === "@context";
  const warnings = [
    ...naming(unmapped, `${name}: the context gives these keys no IRI, so their values are left out`),
    ...naming(invalid, `${name}: these are not valid IRIs or language tags, so their facts are left out`),
    ...naming(repeated, `${name}: an object has these keys twice, and only the last value counts`),
    ...(facts > 0 || isContext ? [] : [`${name} gives no facts as JSON-LD. It may lack a @context.`]),
  ];
  return { prefixes: prefixesIn([...contexts.values(), root]), warnings };
}

/** The expanded form is several times as large, so a document's top nodes are expanded a few at a time. */
function* batchesOf(root: Json): Generator<Json> {
  const isGraph = isObject(root) && Object.keys(root).every((key) => key === "@context" || key === "@graph");
  const nodes = isGraph ? root["@graph"] : root;
  if (!Array.isArray(nodes)) return yield root;
  for (let start = 0; start < nodes.length; start += BATCH_NODES) {
    yield { ...(isGraph && root), "@graph": nodes.slice(start, start + BATCH_NODES) };
  }
}

/** The library gives no line, but often the term or the value. */
function describe({ message, details }: Error & { details?: Record<string, unknown> }): string {
  const culprit = details?.term ?? details?.value ?? details?.url;
  const cause = message.replace(/^Invalid JSON-LD syntax; /, "");
  return culprit === undefined ? cause : `${cause} See ${JSON.stringify(culprit).slice(0, 200)}.`;
}

function naming(names: ReadonlySet<string>, what: string): string[] {
  const shown = [...names].slice(0, MAX_NAMED).map((name) => JSON.stringify(name.slice(0, 100)));
  if (names.size > MAX_NAMED) shown.push(`${names.size - MAX_NAMED} more`);
  return names.size > 0 ? [`${what}: ${listed(shown)}.`] : [];
}

function prefixesIn(documents: readonly Json[]): Record<string, string> {
  const contexts = documents.flatMap((document) => (isObject(document) ? (document["@context"] ?? []) : []));
  const terms = contexts.filter(isObject).flatMap((context) => Object.entries(context));
  const isPrefix = (entry: [string, Json]): entry is [string, string] =>
    /^\p{L}[\p{L}\d_-]*$/u.test(entry[0]) && typeof entry[1] === "string" && /^\w+:\S*[/#:]$/.test(entry[1]);
  return Object.fromEntries(terms.filter(isPrefix));
}
