import { writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { FORMATS, type Format } from "../../formats/results/write.ts";
import { extensionOf } from "../../local/files/write.ts";
import type { Form } from "../../logic/algebra.ts";
import { inRdfOrder } from "../../logic/atom.ts";
import { isBlank, type Term } from "../../logic/term.ts";
import { RESULT_TYPES, type Results } from "../../sparql/results.ts";
import { printable } from "../output.ts";

const BY_EXTENSION: Record<string, string> = { srj: "json", srx: "xml", ttl: "turtle", nt: "ntriples", rdf: "rdfxml" };
const FOR_GRAPHS: Record<string, string> = { json: "jsonld", xml: "rdfxml" };

type Prefixes = Readonly<Record<string, string>>;

/** How to write the answer. With `prefixes` and no format asked for, that is for a person to read. */
export function formatFor(
  form: Form["type"],
  { format, output }: { readonly format?: string; readonly output?: string },
  prefixes?: Prefixes,
): Format["write"] {
  if (prefixes && !format) return (results) => shortened(results, prefixes);
  const type = RESULT_TYPES[form];
  const extension = extensionOf(output ?? "");
  const named = format ?? FORMATS.find(({ name }) => name === (BY_EXTENSION[extension] ?? extension))?.name;
  const wanted = type === "graph" ? (FOR_GRAPHS[named ?? ""] ?? named ?? "turtle") : (named ?? "tsv");
  const formats = FORMATS.filter(({ writes }) => writes.includes(type));
  const chosen = formats.find(({ name }) => name === wanted);
  if (chosen) return chosen.write;
  const names = formats.map(({ name }) => name).join(", ");
  throw new Error(`The answer to this query cannot be written as ${wanted}. Give --format one of ${names}.`);
}

async function* shortened(results: Results, prefixes: Prefixes): AsyncIterable<string> {
  const show = (term: Term = ""): string => printable(!term || isBlank(term) ? term : writeDlgpTerm(term, prefixes));
  const line = (terms: readonly (Term | undefined)[]): string => `${terms.map(show).join("\t")}\n`;
  if (results.type === "boolean") return yield `${results.value}\n`;
  if (results.type === "graph") {
    for await (const triples of results.triples) yield triples.map((triple) => line(inRdfOrder(triple))).join("");
    return;
  }
  yield `${results.variables.join("\t")}\n`;
  for await (const rows of results.rows)
    yield rows.map((row) => line(results.variables.map((name) => row[name]))).join("");
}
