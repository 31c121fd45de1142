import type { Path, Pattern } from "../../logic/algebra.ts";
import { iri, isBlank, RDF, type Term, type Variable } from "../../logic/term.ts";
import { expandPath } from "../../sparql/paths.ts";
import { mapChildren } from "../../sparql/traverse.ts";
import type { Match } from "./conditions.ts";
import type { Shape } from "./shape.ts";
import type { ShapesGraph } from "./shapes-graph.ts";
import { SUBCLASS_OF, sh, UNARY_PATHS } from "./vocabulary.ts";

const MAX_PARTS = 64;

const OPERATORS = Object.entries({ ...UNARY_PATHS, "|": "alternativePath" }) as [
  keyof typeof UNARY_PATHS | "|",
  string,
][];

/** SHACL, 2.3.1. A node that is a list is a sequence, whatever else is said of it. */
export function readPath(root: Term, shape: Shape): Path {
  const { graph } = shape.shapes;
  let parts = 0;
  function read(node: Term, above: readonly Term[]): Path {
    shape.shapes.spend(1);
    if (++parts > MAX_PARTS) shape.refuse(`a path may have at most ${MAX_PARTS} parts.`);
    if (node === iri(`${RDF}nil`)) shape.illFormed("its path has an empty list");
    if (!isBlank(node)) return { type: "link", predicate: shape.iri("path", node) };
    if (above.includes(node)) shape.illFormed("its path contains itself");
    const inner = (part: Term): Path => read(part, [...above, node]);
    const members = (parameter: string, list: Term): Path[] => {
      const terms = shape.list(parameter, list);
      return terms.length < 2 ? shape.illFormed("a list in its path needs two members or more") : terms.map(inner);
    };
    if (graph.objects(node, iri(`${RDF}first`)).length > 0) return { type: "/", parts: members("path", node) };
    const [found, ...more] = OPERATORS.flatMap(([type, name]) =>
      graph.objects(node, sh(name)).map((operand) => ({ type, name, operand })),
    );
    if (!found || more.length > 0) {
      return shape.illFormed(
        `a blank node in its path needs exactly one of ${OPERATORS.map(([, name]) => `sh:${name}`).join(", ")}`,
      );
    }
    const { type, name, operand } = found;
    return type === "|" ? { type, parts: members(name, operand) } : { type, path: inner(operand) };
  }
  return read(root, []);
}

/** As in SPARQL, with every sequence and alternative in parentheses. */
export function showPath(path: Path, shapes: ShapesGraph): string {
  if (path.type === "link") return shapes.show(path.predicate);
  if (path.type === "!") throw new Error("SHACL has no negated paths.");
  if ("parts" in path) return `(${path.parts.map((part) => showPath(part, shapes)).join(path.type)})`;
  const inner = "path" in path.path ? `(${showPath(path.path, shapes)})` : showPath(path.path, shapes);
  return path.type === "^" ? `^${inner}` : inner + path.type;
}

/** The same path with only predicates inverted, so that its steps are in the order in which they are walked. */
function forwards(path: Path, inverted = false): Path {
  if (path.type === "^") return forwards(path.path, !inverted);
  if ("path" in path) return { type: path.type, path: forwards(path.path, inverted) };
  if (!("parts" in path)) return inverted ? { type: "^", path } : path;
  const parts = path.parts.map((part) => forwards(part, inverted));
  return { type: path.type, parts: inverted ? parts.toReversed() : parts };
}

const anchored = (pattern: Pattern): Pattern =>
  pattern.type === "closure" ? { ...pattern, anchored: true } : mapChildren(pattern, anchored);

/** The ways from a bound node along a path. Only predicates, their inverses and sequences of those give facts. */
export function follow(from: Term, path: Path, to: Term, fresh: () => Variable): Match {
  const pattern = expandPath(from, forwards(path), to, fresh);
  return pattern.type === "bgp" ? { facts: pattern.triples, context: [] } : { facts: [], context: [anchored(pattern)] };
}

export function alternativesOf(path: Path): Path[] {
  const plain = forwards(path);
  return plain.type === "|" ? plain.parts.flatMap(alternativesOf) : [plain];
}

export const subclassOf = (subclass: Term, superclass: Term): Pattern => ({
  type: "closure",
  subject: subclass,
  path: { type: "*", path: { type: "link", predicate: SUBCLASS_OF } },
  object: superclass,
  anchored: true,
});
