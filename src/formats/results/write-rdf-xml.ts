import { isBlank, isLiteral, RDF, type Term, textOf } from "../../logic/term.ts";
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
      const properties = [...description].flatMap(([predicate, objects]) => {
        const [namespace, name] = splitPredicate(textOf(predicate));
        const start = `  <p:${name} xmlns:p="${escapeXml(namespace)}"`;
        return objects.map((object) =>
          isLiteral(object)
            ? `${start}${annotationOf(object, "rdf:datatype")}>${escapeXml(textOf(object))}</p:${name}>\n`
            : `${start} ${xmlReference(object, "resource")}/>\n`,
        );
      });
      return `<rdf:Description ${xmlReference(subject, "about")}>\n${properties.join("")}</rdf:Description>\n`;
    }),
  },
};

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
