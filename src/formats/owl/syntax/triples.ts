import type { BlankNode, NamedNode, Quad } from "@rdfjs/types";
import { DataFactory } from "n3";
import { RDF } from "../../../logic/term.ts";
import { Limits } from "../../rdf/parsed.ts";
import { OWL, RDFS } from "../vocabulary.ts";
import type { OwlText, Value } from "./tree.ts";

const namespace =
  (start: string) =>
  (name: string): NamedNode =>
    DataFactory.namedNode(start + name);

export const owl = namespace(OWL);
const rdf = namespace(RDF);
export const rdfs = namespace(RDFS);
export const swrl = namespace("http://www.w3.org/2003/11/swrl#");
export const TYPE = rdf("type");

export type Property = readonly [predicate: Value, object: Value];

/** The triples that an ontology is mapped to. */
export class Triples {
  readonly quads: Quad[] = [];
  private readonly limits: Limits;
  private blanks = 0;

  constructor(source: OwlText) {
    this.limits = new Limits(source.name, () => source.position());
  }

  add(subject: Value, predicate: Value, object: Value): Quad {
    const quad = DataFactory.quad(subject as Quad["subject"], predicate as Quad["predicate"], object);
    this.limits.count(quad);
    this.quads.push(quad);
    return quad;
  }

  /** A new blank node. */
  node(type: Value | undefined, ...properties: Property[]): BlankNode {
    const node = DataFactory.blankNode(`n${this.blanks++}`);
    if (type) this.add(node, TYPE, type);
    for (const [predicate, object] of properties) this.add(node, predicate, object);
    return node;
  }

  list(members: readonly Value[]): Value {
    return members.reduceRight<Value>(
      (rest, first) => this.node(undefined, [rdf("first"), first], [rdf("rest"), rest]),
      rdf("nil"),
    );
  }
}
