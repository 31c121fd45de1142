import type { FactSink } from "../../../formats/n-quads.ts";
import { readOwlSyntax } from "../../../formats/owl/syntax/read.ts";
import { numberedLabels, quadSink } from "../../../formats/rdf/quad-facts.ts";
import { Problem } from "../../../logic/problem.ts";
import { textOf, wholeText } from "../decode.ts";
import type { Document } from "../documents.ts";

const MAX_MIB = 64;

/** Reads OWL/XML or OWL's functional syntax. */
export async function readOwl(
  { name, base, chunks }: Document,
  blankPrefix: string,
  add: FactSink,
): Promise<{ prefixes: Record<string, string> }> {
  const refuse = (cause: string): never => {
    throw new Problem("syntax", `${name}: ${cause}`);
  };
  const text = await wholeText(textOf(chunks, name), name, MAX_MIB, " Save it as Turtle or RDF/XML.");
  const { quads, prefixes } = readOwlSyntax(text, name, base) ?? refuse("not one of OWL's syntaxes.");
  quads.forEach(quadSink({ toBlank: numberedLabels(blankPrefix), refuse, isLax: true }, add));
  return { prefixes };
}
