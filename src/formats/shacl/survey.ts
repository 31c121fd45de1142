import { isIri, type Term } from "../../logic/term.ts";
import { doubtNamespace } from "../namespaces.ts";
import { owl } from "../owl/vocabulary.ts";
import { closest } from "../suggest.ts";
import { isDeactivated } from "./shape.ts";
import type { ShapesGraph } from "./shapes-graph.ts";
import { DEFINED, SH, sh } from "./vocabulary.ts";

// What no constraint comes of, and so would go unnoticed.

const MAX_LISTED = 10;
const MAX_SUGGESTIONS = 100;

/** These add facts or focus nodes, so they matter on any shape. */
const GLOBAL = { target: "SHACL-AF", rule: "SHACL-AF", values: "SHACL-AF", entailment: "SHACL-SPARQL" };

export function refuseExtensions(shapes: ShapesGraph): void {
  for (const [name, extension] of Object.entries(GLOBAL)) {
    for (const [, node] of shapes.graph.match([sh(name), "?s", "?o"])) {
      if (isDeactivated(shapes, node)) continue;
      const place = isIri(node) ? node : (shapes.graph.subjects(sh("property"), node)[0] ?? node);
      shapes.attempt("it", () =>
        shapes.refuse(shapes.show(place), `sh:${name} belongs to ${extension}, which is not supported.`),
      );
    }
  }
}

export function warnOfTerms(shapes: ShapesGraph, prefixes: Readonly<Record<string, string>> = {}): void {
  const { graph } = shapes;
  const terms = new Set(graph.match(["?p", "?s", "?o"]).flatMap(([predicate, , object]) => [predicate, object]));
  let unknown = 0;
  for (const term of terms) {
    const [, namespace, name] = /^<(https?:\/\/(?:www\.)?w3\.org\/ns\/shacl[#/]?)([A-Za-z].*)>$/s.exec(term) ?? [];
    if (!namespace || !name) continue;
    if (namespace !== SH) {
      shapes.warn(`the terms of <${namespace}> are not SHACL's, and have no effect. Did you mean <${SH}>?`);
    } else if (!DEFINED.has(name) && !name.includes("ConstraintComponent-")) {
      // sh:shape is what drafts of SHACL called sh:node.
      const meant = name === "shape" ? "node" : ++unknown <= MAX_SUGGESTIONS && closest(name, DEFINED);
      const hint = meant ? ` Did you mean sh:${meant}?` : "";
      shapes.warn(`${shapes.show(term)} is not a term of SHACL, and has no effect.${hint}`);
    }
  }
  for (const [prefix, namespace] of Object.entries(prefixes)) {
    const doubt = !namespace.includes("w3.org/ns/shacl") && doubtNamespace(namespace, prefix);
    if (doubt) shapes.warn(`the prefix "${prefix}": ${doubt}`);
  }
  for (const [, , other] of graph.match([owl("imports"), "?s", "?o"])) {
    shapes.warn(
      `owl:imports ${shapes.show(other)} is not followed. Add the shapes that you need from it to this text.`,
    );
  }
}

export function warnOfUnused(shapes: ShapesGraph): void {
  const { graph } = shapes;
  const subjects = (name: string): Term[] => graph.match([sh(name), "?s", "?o"]).map((fact) => fact[1]);
  const objects = new Set(graph.match(["?p", "?s", "?o"]).map((fact) => fact[2]));
  const isPart = (node: Term): boolean => !isIri(node) && objects.has(node);
  const declared = new Set([
    ...shapes.instancesOf(sh("NodeShape")),
    ...shapes.instancesOf(sh("PropertyShape")),
    ...["property", "path", "sparql"].flatMap(subjects),
  ]);
  const parts = new Set(
    ["property", "parameter"].flatMap((name) => graph.match([sh(name), "?s", "?o"]).map((fact) => fact[2])),
  );
  const unused = [...declared].filter(
    (node) => !shapes.used.has(node) && !parts.has(node) && !isDeactivated(shapes, node) && !isPart(node),
  );
  if (unused.length === 0) return;
  const more = unused.length > MAX_LISTED ? ` and ${unused.length - MAX_LISTED} more` : "";
  const names = unused.slice(0, MAX_LISTED).map((node) => shapes.show(node));
  shapes.warn(
    `no target leads to ${names.join(", ")}${more}. Give a shape a sh:targetClass, or the type rdfs:Class, to apply it.`,
  );
}
