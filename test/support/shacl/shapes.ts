import { readRdf } from "../../../src/formats/rdf.ts";
import { compileShacl } from "../../../src/formats/shacl/compile.ts";

export const PREFIXES = `@prefix : <http://example.org/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;

export function compileShapes(turtle: string, skipUnsupported = false) {
  const { graph, prefixes } = readRdf(PREFIXES + turtle, { name: "shapes.ttl" });
  return compileShacl(graph, { name: "shapes.ttl", skipUnsupported, prefixes });
}
