import type { Path } from "../../logic/algebra.ts";
import { isWritableIri } from "../../logic/n-triples.ts";
import { datatypeOf, FALSE, isIri, isLiteral, languageOf, type Term, TRUE, textOf, XSD } from "../../logic/term.ts";
import { readPath, showPath } from "./paths.ts";
import type { ShapesGraph } from "./shapes-graph.ts";
import { sh } from "./vocabulary.ts";

const MAX_DEPTH = 20;
const MAX_MEMBERS = 10_000;
/** A shape takes about as long to read as this many members of a list. */
const SIZE = 20;

export const isDeactivated = ({ graph }: ShapesGraph, node: Term): boolean =>
  graph.has([sh("deactivated"), node, TRUE]);

/** One use of a shape. Its readers check the syntax rules (SHACL, appendix B), and refuse what breaks them. */
export class Shape {
  readonly path: Path | undefined;
  /** Its name, or else the way to it from a shape that has one. */
  readonly place: string;
  private readonly ancestors: readonly Term[];

  constructor(
    readonly shapes: ShapesGraph,
    readonly node: Term,
    from: { readonly place: string; readonly parent?: Shape },
  ) {
    this.place = isIri(node) ? shapes.show(node) : from.place;
    this.ancestors = from.parent ? [...from.parent.ancestors, from.parent.node] : [];
    shapes.used.add(node);
    shapes.spend(SIZE);
    if (this.ancestors.includes(node))
      this.refuse("the shape refers to itself, and recursive shapes are not supported.");
    if (this.ancestors.length >= MAX_DEPTH) this.refuse(`shapes may be nested at most ${MAX_DEPTH} deep.`);
    this.flag("deactivated");
    const path = this.one("path");
    this.path = path === undefined ? undefined : readPath(path, this);
    if (this.path && !isIri(node)) this.place += `/${showPath(this.path, shapes)}`;
  }

  /** The shape that is a value of `parameter`, unless it is deactivated. */
  child(parameter: string, node: Term): Shape | undefined {
    if (isLiteral(node)) this.expected(parameter, "a shape", node);
    if (isDeactivated(this.shapes, node)) return undefined;
    const place = parameter === "property" ? this.place : `${this.place}/${parameter}`;
    const child = new Shape(this.shapes, node, { place, parent: this });
    const isEmpty = isIri(node) && !this.shapes.parameters.has(node);
    if (parameter === "property" && !child.path) child.illFormed("a value of sh:property needs a sh:path");
    if (isEmpty) this.shapes.warn(`${this.place}: the shape ${child.place} is not defined here, so every node has it.`);
    return child;
  }

  all(parameter: string): Term[] {
    return this.shapes.parameters.get(this.node)?.get(parameter) ?? [];
  }

  one(parameter: string): Term | undefined {
    const [value, ...more] = this.all(parameter);
    if (more.length > 0) this.illFormed(`sh:${parameter} may have only one value`);
    return value;
  }

  /** SHACL gives a meaning to `true` alone, not to `"1"^^xsd:boolean`. */
  flag(parameter: string): boolean {
    const value = this.one(parameter) ?? FALSE;
    if (datatypeOf(value) !== `${XSD}boolean`) this.expected(parameter, "true or false", value);
    if (value !== TRUE && value !== FALSE) {
      this.shapes.warn(`${this.place}: sh:${parameter} is read as false, because it is not spelt true.`);
    }
    return value === TRUE;
  }

  iri(parameter: string, value: Term): Term {
    return isIri(value) && isWritableIri(textOf(value)) ? value : this.expected(parameter, "an IRI", value);
  }

  /** A blank node of the shapes graph is none of the data's. */
  constant(parameter: string, value: Term): Term {
    const fine = isLiteral(value) || (isIri(value) && isWritableIri(textOf(value)));
    return fine ? value : this.expected(parameter, "an IRI or a literal", value);
  }

  string(parameter: string, value: Term): string {
    const plain = isLiteral(value) && !datatypeOf(value) && !languageOf(value);
    return plain ? textOf(value) : this.expected(parameter, "a string", value);
  }

  /** Takes xsd:nonNegativeInteger and its like too, which shapes made from OWL have. */
  count(parameter: string, value: Term): number {
    const fine = /^http:\/\/www\.w3\.org\/2001\/XMLSchema#\w*(int|integer|long|short|byte)$/i.test(
      datatypeOf(value) ?? "",
    );
    if (!fine || !/^\+?\d+$/.test(textOf(value))) this.expected(parameter, "an integer of 0 or more", value);
    return Math.min(Number(textOf(value)), Number.MAX_SAFE_INTEGER - 1);
  }

  list(parameter: string, value: Term): Term[] {
    const members = this.shapes.graph.list(value) ?? this.expected(parameter, "a list in parentheses", value);
    this.shapes.spend(members.length);
    if (members.length > MAX_MEMBERS) this.refuse(`sh:${parameter} may list at most ${MAX_MEMBERS} members.`);
    return members;
  }

  expected(parameter: string, what: string, value: Term): never {
    return this.illFormed(`sh:${parameter} takes ${what}, not ${this.shapes.show(value)}`);
  }

  illFormed(fault: string): never {
    return this.shapes.refuse(this.place, `the shape is ill-formed: ${fault}.`, "invalid");
  }

  refuse(message: string): never {
    return this.shapes.refuse(this.place, message);
  }
}
