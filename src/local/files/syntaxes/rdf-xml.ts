import type { FactSink } from "../../../formats/n-quads.ts";
import { keptLabels, quadSink } from "../../../formats/rdf/quad-facts.ts";
import { openRdfXml } from "../../../formats/rdf/rdf-xml.ts";
import { problemAt } from "../../../logic/problem.ts";
import { textOf } from "../decode.ts";
import type { Document } from "../documents.ts";

export async function readRdfXml(
  { name, base, chunks }: Document,
  blankPrefix: string,
  add: FactSink,
): Promise<{ prefixes: Record<string, string> }> {
  const refuse = (cause: string): never => {
    throw problemAt("syntax", name, parser.position(), `not valid RDF/XML: ${cause}`);
  };
  const onQuad = quadSink({ toBlank: keptLabels(blankPrefix), refuse, isLax: true }, add);
  const parser = openRdfXml({ name, base, streamed: true, onQuad });
  for await (const text of textOf(chunks, name)) parser.write(text);
  return { prefixes: parser.end() };
}
