import { compileDlgp } from "../../formats/dlgp/constraints.ts";
import { isDlgp } from "../../formats/dlgp/detect.ts";
import type { DlgpOptions } from "../../formats/dlgp/syntax.ts";
import { compileOwlConstraints } from "../../formats/owl/constraints.ts";
import { readAxioms } from "../../formats/owl/read.ts";
import { isOwlSyntax } from "../../formats/owl/syntax/read.ts";
import { baselessWarnings, isXml, readRdf } from "../../formats/rdf.ts";
import { compileShacl } from "../../formats/shacl/compile.ts";
import { compileWikidata } from "../../formats/wikidata/compile.ts";
import type { Constraint } from "../../logic/constraint.ts";
import type { Graph } from "../../logic/graph.ts";

export const LANGUAGES = ["dlgp", "shacl", "owl", "wikidata"] as const;
type Language = (typeof LANGUAGES)[number];

interface Options extends DlgpOptions {
  /** Detected from the text if it is not given. */
  readonly language: Language | undefined;
  readonly skipUnsupported: boolean;
}

interface Compiled {
  readonly constraints: readonly Constraint[];
  readonly warnings: readonly string[];
  /** What the text declares. */
  readonly prefixes?: Readonly<Record<string, string>>;
  readonly base?: string | undefined;
}

/** Near misses too, so that the compiler can say what is wrong with them. */
const SHACL = /^<https?:\/\/(www\.)?w3\.org\/ns\/shacl/;

/** Compiles constraints in any language to the one form. */
export function compileConstraints(text: string | undefined, options: Options): Compiled {
  const none: Compiled = { constraints: [], warnings: [] };
  if (text === undefined) return none;
  const compiled = text.trim() ? compile(text, options) : none;
  if (compiled.constraints.length > 0) return compiled;
  return { ...compiled, warnings: [...compiled.warnings, `${options.name}: there is no constraint in this text.`] };
}

function compile(text: string, options: Options): Compiled {
  const language = options.language ?? syntaxOf(text, options);
  if (language === "dlgp") return compileDlgp(text, options);
  if (language === "wikidata") return compileWikidata(text, options);
  const { graph, prefixes } = readRdf(text, { name: options.name });
  const chosen = language === "rdf" ? (hasShapes(graph) ? "shacl" : "owl") : language;
  const compiler = chosen === "shacl" ? compileShacl : compileOwlConstraints;
  const { constraints, warnings } = compiler(graph, { ...options, prefixes: { ...options.prefixes, ...prefixes } });
  const atoms = constraints.flatMap(({ body, heads }) => [...body, ...heads.flatMap((head) => head.atoms)]);
  const doubts = [...otherLanguage(graph, chosen, options.name), ...baselessWarnings(atoms, options.name)];
  return { constraints, prefixes, warnings: [...doubts, ...warnings] };
}

/** Shapes often come with their ontology, which would drop facts if it were taken for constraints as well. */
function otherLanguage(graph: Graph, chosen: "shacl" | "owl", name: string): string[] {
  if (chosen === "owl") {
    return hasShapes(graph) ? [`${name}: the text is read as OWL, so its SHACL shapes are not checked.`] : [];
  }
  const { length } = readAxioms(graph, name).filter((axiom) => !("fact" in axiom));
  const axioms = length === 1 ? "axiom is" : `${length} axioms are`;
  const advice = 'Give it as the ontology too to derive facts from them, or set the language to "owl" to check them.';
  return length > 0 ? [`${name}: the text is read as SHACL, so its RDFS or OWL ${axioms} not checked. ${advice}`] : [];
}

export function syntaxOf(text: string, options: DlgpOptions): "dlgp" | "wikidata" | "rdf" {
  if (/^\s*\{/.test(text)) return /"@(context|graph|id)"\s*:/.test(text) ? "rdf" : "wikidata";
  return !isXml(text) && !isOwlSyntax(text) && isDlgp(text, options) ? "dlgp" : "rdf";
}

/** An ontology may declare prefixes with SHACL's vocabulary and yet have no shape. */
const hasShapes = (graph: Graph): boolean =>
  graph
    .match(["?p", "?s", "?o"])
    .flat()
    .some((term) => SHACL.test(term) && !/#(declare|prefix|namespace|PrefixDeclaration)?>$/.test(term));
