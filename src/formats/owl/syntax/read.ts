import { Problem } from "../../../logic/problem.ts";
import type { Parsed } from "../../rdf/parsed.ts";
import { parseFunctional } from "./functional.ts";
import { mapOntology } from "./ontology.ts";
import { parseOwlXml } from "./owl-xml.ts";
import { OwlText } from "./tree.ts";

/** How far into a text its first statement or element is looked for. */
const MAX_PREAMBLE = 65_536;

/** Whether a text that starts so is in one of OWL's own syntaxes, which are not RDF. */
export const isOwlSyntax = (start: string): boolean => syntaxOf(start) !== undefined;

/** The triples of an ontology in the functional syntax or OWL/XML. Any other text but Manchester's gives undefined. */
export function readOwlSyntax(text: string, name: string, base: string): Parsed | undefined {
  const syntax = syntaxOf(text);
  if (!syntax) return undefined;
  if (syntax === "Manchester syntax") {
    const advice = "Save the ontology as Turtle, RDF/XML, OWL/XML or in the functional syntax.";
    throw new Problem("unsupported", `${name} is in OWL's Manchester syntax, which is not read. ${advice}`);
  }
  const source = new OwlText(text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n"), name, syntax);
  const tree = (syntax === "OWL/XML" ? parseOwlXml : parseFunctional)(source, base);
  return { quads: mapOntology(tree, source), prefixes: Object.fromEntries(source.prefixes) };
}

function syntaxOf(text: string): "OWL/XML" | "OWL functional syntax" | "Manchester syntax" | undefined {
  const start = text.slice(0, MAX_PREAMBLE).trimStart();
  if (start.startsWith("<")) {
    const root = /<(?![?!])[^<>]*/.exec(start.replace(/<!--.*?(?:-->|$)/gs, ""))?.[0] ?? "";
    // RDF/XML may have an owl:Ontology as its only node.
    return /^<([\w.-]+:)?Ontology\s/.test(root) && !/:(about|ID|nodeID)\s*=/.test(root) ? "OWL/XML" : undefined;
  }
  const first = start.replace(/^(?:#.*\s*)+/, "");
  if (/^(Prefix|Ontology)\s*\(/.test(first)) return "OWL functional syntax";
  // "Prefix: <…>" is Turtle.
  return /^(Prefix:\s+[^\s<:]*:|(Ontology|Class|ObjectProperty):\s)/.test(first) ? "Manchester syntax" : undefined;
}
