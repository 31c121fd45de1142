import { isBlank, isLiteral, isTripleTerm, needsRdf12, partsOf, RDF, type Term, textOf } from "../../logic/term.ts";
import { NAME_CHARS, NAME_START_CHARS } from "../names.ts";
import { inexpressible, type Layouts, safeLabel } from "./layout.ts";
import { bySubject } from "./write-graph.ts";
import { annotationOf, escapeXml, XML_DECLARATION } from "./write-xml.ts";

const NAME_START = new RegExp(`[${NAME_START_CHARS}_]`, "u");
const NAME_CHAR = new RegExp(`[${NAME_CHARS}.-]`, "u");

export const RDF_XML: Layouts = {
  graph: {
    opening: `${XML_DECLARATION}<rdf:RDF xmlns:rdf="${RDF}">\n`,
    closing: "</rdf:RDF>\n",
    batch: bySubject("", (subject, description) => {
      const properties = [...description].map(([predicate, objects]) => propertyElements(predicate, objects));
      // Only where it is needed, since a reader of RDF 1.1 would take it for a property.
      const version = [...description.values()].some((objects) => objects.some(needsRdf12)) ? ' rdf:version="1.2"' : "";
      return nodeElement(subject, properties.join(""), version);
    }),
  },
};

const nodeElement = (subject: Term, properties: string, attributes = ""): string =>
  `<rdf:Description ${xmlReference(subject, "about")}${attributes}>\n${properties}</rdf:Description>\n`;

function propertyElements(predicate: Term, objects: readonly Term[]): string {
  const [namespace, name] = splitPredicate(textOf(predicate));
  const [start, end] = [`  <p:${name} xmlns:p="${escapeXml(namespace)}"`, `</p:${name}>\n`];
  const element = (object: Term): string => {
    if (isLiteral(object)) return `${start}${annotationOf(object, "rdf:datatype")}>${escapeXml(textOf(object))}${end}`;
    if (!isTripleTerm(object)) return `${start} ${xmlReference(object, "resource")}/>\n`;
    const [subject, property, value] = partsOf(object);
    return `${start} rdf:parseType="Triple">${nodeElement(subject, propertyElements(property, [value]))}${end}`;
  };
  return objects.map(element).join("");
}

const xmlReference = (node: Term, attribute: string): string =>
  isBlank(node) ? `rdf:nodeID="b${safeLabel(textOf(node))}"` : `rdf:${attribute}="${escapeXml(textOf(node))}"`;

/** RDF/XML gives these names a meaning of its own (RDF 1.1 XML Syntax, 7.2.6 and 7.4), as XML does to `xmlns/`. */
const RESERVED = new Set(
  "RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID"
    .split(" ")
    .map((name) => RDF + name),
);
const XMLNS = "http://www.w3.org/2000/xmlns/";

function splitPredicate(predicate: string): [namespace: string, name: string] {
  const chars = [...predicate];
  const tail = chars.slice(chars.findLastIndex((char) => !NAME_CHAR.test(char)) + 1).join("");
  const name = tail.slice(NAME_START.exec(tail)?.index ?? tail.length);
  const namespace = predicate.slice(0, predicate.length - name.length);
  if (name && !RESERVED.has(predicate) && namespace !== XMLNS) return [namespace, name];
  throw inexpressible("RDF/XML", `the predicate <${predicate.slice(0, 200)}> as an element name`, "Turtle");
}
