import { triple } from "../../logic/atom.ts";
import { isIri, RDF_TYPE, type Term } from "../../logic/term.ts";
import { rdfs } from "../owl/vocabulary.ts";
import type { Match } from "./conditions.ts";
import { subclassOf } from "./paths.ts";
import type { Shape } from "./shape.ts";
import type { ShapesGraph } from "./shapes-graph.ts";
import { sh, TARGETS } from "./vocabulary.ts";

export const FOCUS = "?Focus";

/** The target declarations of a shapes graph (SHACL, 2.1.3). */
export class Targets {
  private readonly implicit: ReadonlySet<Term>;
  /** One object a class, so that the engine lists its subclasses once. */
  private readonly classes = new Map<Term, Match>();

  constructor(private readonly shapes: ShapesGraph) {
    const classes = shapes.instancesOf(rdfs("Class"));
    const declared = [...shapes.instancesOf(sh("NodeShape")), ...shapes.instancesOf(sh("PropertyShape"))];
    this.implicit = new Set(declared.filter((node) => classes.has(node)));
  }

  /** The shapes that have a target. */
  roots(): Term[] {
    const declared = TARGETS.flatMap((name) => this.shapes.graph.match([sh(name), "?s", "?o"]).map((fact) => fact[1]));
    return [...new Set([...declared, ...this.implicit])];
  }

  /** A shape with no name is called after its first target. */
  nameOf(node: Term): string {
    const { shapes } = this;
    if (isIri(node)) return shapes.show(node);
    const names = TARGETS.flatMap((name) =>
      shapes.graph.objects(node, sh(name)).map((target) => `${name}(${shapes.show(target)})`),
    );
    return names[0] ?? "[]";
  }

  /** Each match binds the focus node, and holds the fact that makes it one. */
  of(shape: Shape): Match[] {
    const read = <T>(parameter: string, target: (term: Term) => T): T[] =>
      shape.all(parameter).flatMap((term) => this.shapes.attempt("that target", () => [target(term)]));
    const iris = (parameter: string): Term[] => read(parameter, (term) => shape.iri(parameter, term));
    const implicit = this.implicit.has(shape.node) ? [shape.iri("targetClass", shape.node)] : [];
    const rows = read("targetNode", (term) => ({ [FOCUS]: shape.constant("targetNode", term) }));
    const nodes: Match = { facts: [], context: [{ type: "values", variables: [FOCUS], rows }] };
    return [
      ...[...new Set([...implicit, ...iris("targetClass")])].map((type) => this.instances(type)),
      ...iris("targetSubjectsOf").map((predicate) => ({ facts: [triple(FOCUS, predicate, "?To")], context: [] })),
      ...iris("targetObjectsOf").map((predicate) => ({ facts: [triple("?From", predicate, FOCUS)], context: [] })),
      ...(rows.length > 0 ? [nodes] : []),
    ];
  }

  private instances(type: Term): Match {
    const match = this.classes.get(type) ?? {
      facts: [triple(FOCUS, RDF_TYPE, "?Class")],
      context: [subclassOf("?Class", type)],
    };
    this.classes.set(type, match);
    return match;
  }
}
