import type { NamedNode, Quad } from "@rdfjs/types";
import type { SaxesAttributeNS, SaxesTagNS } from "@rubensworks/saxes";
import { type IActiveTag, RdfXmlParser } from "rdfxml-streaming-parser";
import { resolveIri } from "../../logic/iri.ts";
import { RDF } from "../../logic/term.ts";

/** These may stand without a namespace (RDF/XML, 6.1.4). */
const BARE = new Set(["ID", "about", "resource", "parseType", "type"]);
const PARSE_TYPES = new Set(["Resource", "Collection", "Triple"]);
/** The library takes attributes as they come, though these bear on the others. */
const FIRST = ["base", "lang", "version", "dir", "ID", "annotation", "annotationNodeID", "nodeID"];

const rank = ({ local }: SaxesAttributeNS): number => FIRST.indexOf(local) + 1 || FIRST.length + 1;

/** The library's parser, mended where it departs from the grammar of RDF/XML. */
export class RdfXmlGrammar extends RdfXmlParser {
  /** The node whose element is being opened. */
  private opening: IActiveTag | undefined;
  /** The `rdf:type` attribute of the latest property, which the library would take for a literal. */
  private typeOfObject: string | undefined;

  protected innermost(): IActiveTag | undefined {
    return (this as unknown as { activeTagStack: IActiveTag[] }).activeTagStack.at(-1);
  }

  override valueToUri(value: string, { baseIRI = "" }: IActiveTag): NamedNode {
    return this.uriToNamedNode(resolveIri(value, baseIRI));
  }

  override validateNcname(value: string): void {
    super.validateNcname(value.replaceAll("·", "-"));
  }

  protected override onTagResource(tag: SaxesTagNS, active: IActiveTag, parent: IActiveTag, isRoot: boolean): void {
    this.opening = active;
    super.onTagResource(mended(tag, active), active, parent, isRoot);
    this.opening = undefined;
  }

  protected override onTagProperty(tag: SaxesTagNS, active: IActiveTag, parent: IActiveTag): void {
    const whole = mended(tag, active);
    const type = Object.values(whole.attributes).find(({ uri, local }) => uri === RDF && local === "type");
    this.typeOfObject = type?.value;
    super.onTagProperty(whole, active, parent);
  }

  /** An `rdf:ID` names its property's statement, and not those about the node inside. */
  protected override emitTriple(
    subject: Quad["subject"],
    predicate: Quad["predicate"],
    object: Quad["object"],
    id?: NamedNode,
    within?: Quad[],
    reifier?: NamedNode,
  ): void {
    if (object.termType === "Literal" && object.value === this.typeOfObject && predicate.value === `${RDF}type`) {
      super.emitTriple(subject, predicate, this.uriToNamedNode(object.value), undefined, within);
    } else if (subject === this.opening?.subject) super.emitTriple(subject, predicate, object, undefined, within);
    else super.emitTriple(subject, predicate, object, id, within, reifier);
  }
}

/** Applies the element's `xml:base`, and gives its other attributes as the library needs them. */
function mended(tag: SaxesTagNS, active: IActiveTag): SaxesTagNS {
  const attributes: Record<string, SaxesAttributeNS> = {};
  for (const attribute of Object.values(tag.attributes).sort((a, b) => rank(a) - rank(b))) {
    let { name, local, uri, value } = attribute;
    if (name === "xml:base") active.baseIRI = resolveIri(value, active.baseIRI ?? "");
    if (name === "xml:base" || attribute.prefix === "xmlns") continue;
    if (!uri && BARE.has(local)) uri = RDF;
    if (uri === RDF && (local === "type" || local === "annotation")) value = resolveIri(value, active.baseIRI ?? "");
    if (uri === RDF && local === "parseType" && !PARSE_TYPES.has(value)) value = "Literal";
    attributes[name] = { ...attribute, uri, value };
  }
  return { ...tag, attributes };
}
