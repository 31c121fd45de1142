import type { Quad } from "@rdfjs/types";
import { ANNOTATION_VALUE, AXIOMS, type AxiomMapping } from "./axioms.ts";
import { ANNOTATION_PROPERTY, IRI } from "./expressions.ts";
import { type Kind, Parts } from "./parts.ts";
import type { Construct, OwlText, Value } from "./tree.ts";
import { owl, Triples, TYPE } from "./triples.ts";

// OWL 2's Mapping to RDF Graphs: the header, and the annotations of sections 2.2 and 2.3.

interface Annotation {
  readonly annotations: readonly Annotation[];
  readonly property: Value;
  readonly value: Value;
}

type Entry = (parts: Parts, out: Triples) => void;

const annotationOf = (parts: Parts): Annotation => ({
  annotations: annotationsOf(parts),
  property: parts.one(ANNOTATION_PROPERTY),
  value: parts.one(ANNOTATION_VALUE),
});

function annotationsOf(parts: Parts): Annotation[] {
  const kind: Kind<Annotation> = { noun: "an annotation", constructs: { Annotation: annotationOf } };
  const annotations: Annotation[] = [];
  while (parts.nextIs("Annotation")) annotations.push(parts.one(kind));
  return annotations;
}

function annotate(subject: Value, annotations: readonly Annotation[], out: Triples): void {
  for (const each of annotations)
    reify(out.add(subject, each.property, each.value), "Annotation", each.annotations, out);
}

function reify(triple: Quad, type: string, annotations: readonly Annotation[], out: Triples): void {
  if (annotations.length === 0) return;
  const node = out.node(
    owl(type),
    [owl("annotatedSource"), triple.subject as Value],
    [owl("annotatedProperty"), triple.predicate as Value],
    [owl("annotatedTarget"), triple.object as Value],
  );
  annotate(node, annotations, out);
}

const annotated =
  (map: AxiomMapping): Entry =>
  (parts, out) => {
    const annotations = annotationsOf(parts);
    const main = map(parts, out);
    if (Array.isArray(main)) for (const triple of main) reify(triple, "Axiom", annotations, out);
    else annotate(main, annotations, out);
  };

export function mapOntology(tree: Construct, source: OwlText): Quad[] {
  const out = new Triples(source);
  const parts = new Parts(tree, source, out);
  const ontology = parts.nextIs() ? parts.one(IRI) : out.node(undefined);
  out.add(ontology, TYPE, owl("Ontology"));
  if (parts.nextIs()) out.add(ontology, owl("versionIRI"), parts.one(IRI));
  const constructs: Record<string, Entry> = {
    ...Object.fromEntries(Object.entries(AXIOMS).map(([name, map]) => [name, annotated(map)])),
    Import: (inner) => out.add(ontology, owl("imports"), inner.one(IRI)),
    Annotation: (inner) => annotate(ontology, [annotationOf(inner)], out),
  };
  parts.many({ noun: "an axiom", constructs }, 0);
  return out.quads;
}
