import type { DataFactory as Factory, Quad } from "@rdfjs/types";
import type { SaxesParser, SaxesTagNS } from "@rubensworks/saxes";
import { type Position, Problem, problemAt } from "../../logic/problem.ts";
import { RDF } from "../../logic/term.ts";
import { declareEntities } from "./entities.ts";
import { Limits, type Parsed, parseWhole, type StreamOptions, type StreamParser } from "./parsed.ts";
import { RdfXmlGrammar } from "./rdf-xml-grammar.ts";
import { XmlLiteral } from "./xml-literal.ts";

/** Faults of XML that published data has, and that leave no doubt about its facts. */
const HARMLESS = /declaration must be at the start|disallowed character\.|malformed comment|"]]>" is disallowed/;

export const parseRdfXml = (text: string, name: string, base: string): Parsed =>
  parseWhole(openRdfXml, text, name, base);

export function openRdfXml(options: StreamOptions): StreamParser {
  const reader = new Reader(options);
  function feed(text: string | null): void {
    try {
      reader.xml.write(text);
    } catch (error) {
      if (error instanceof Problem || reader.isHandingOver) throw error;
      const cause = (error as Error).message.replace(/^(\d+:\d+|Line \d+ column \d+): |\.$/g, "").slice(0, 160);
      const hint = cause.startsWith("unclosed tag") ? " The text may be cut short." : "";
      throw problemAt("syntax", options.name, reader.position(), `not valid RDF/XML: ${cause}.${hint}`);
    }
  }
  return {
    position: () => reader.position(),
    write(text) {
      reader.limits.receive(text);
      feed(text);
    },
    end() {
      feed(null);
      return Object.fromEntries(reader.prefixes);
    },
  };
}

/** Feeds the stream's XML parser directly and takes its quads as they are pushed, which makes it synchronous. */
class Reader extends RdfXmlGrammar {
  readonly xml = (this as unknown as { saxParser: SaxesParser }).saxParser;
  readonly prefixes = new Map<string, string>();
  readonly limits: Limits;
  /** What is thrown meanwhile is not the text's fault. */
  isHandingOver = false;
  private started = false;
  private pendingText = "";
  private literal: XmlLiteral | undefined;

  constructor(private readonly stream: StreamOptions) {
    // Published ontologies have a few IRIs that RFC 3987 forbids, mostly in annotations.
    super({ baseIRI: stream.base, trackPosition: true, validateUri: false, allowDuplicateRdfIds: true });
    this.limits = new Limits(stream.name, () => this.position(), stream.streamed);
    this.xml.on("error", (error) => {
      if (!HARMLESS.test(error.message)) throw error;
    });
    this.xml.on("comment", (text) => this.literal?.addMarkup(`<!--${text}-->`));
    this.xml.on("processinginstruction", ({ target, body }) => this.literal?.addMarkup(`<?${target} ${body}?>`));
    const factory = (this as unknown as { dataFactory: Factory }).dataFactory;
    const blankNode = factory.blankNode.bind(factory);
    if (stream.streamed) factory.blankNode = (label) => Object.assign(blankNode("b"), { value: label ?? "" });
  }

  position(): Position {
    return { line: this.xml.line, column: Math.max(this.xml.column, 1) };
  }

  override push(quad: Quad): boolean {
    this.limits.count(quad);
    this.isHandingOver = true;
    this.stream.onQuad(quad);
    this.isHandingOver = false;
    return true;
  }

  protected override onTag(tag: SaxesTagNS): void {
    this.limits.nest(1);
    if (this.literal) this.literal.openTag(tag);
    else this.openElement(tag);
  }

  private openElement(tag: SaxesTagNS): void {
    this.endText(false);
    for (const [prefix, namespace] of Object.entries(tag.ns)) this.prefixes.set(prefix, namespace);
    if (!this.started) this.openRoot(tag);
    if (this.stream.streamed && !tag.uri) throw new Error(`<${tag.name}> has no namespace`);
    super.onTag(tag);
    const opened = this.innermost();
    // The library would copy these into every element below, and never use them.
    delete opened?.namespaces;
    if (opened?.childrenStringTags) this.literal = new XmlLiteral();
  }

  /** RDF/XML lets a single node stand without `rdf:RDF`, but the library would lose its attributes. */
  private openRoot(tag: SaxesTagNS): void {
    this.started = true;
    if (tag.uri === RDF && tag.local === "RDF") return;
    if (!tag.uri || tag.local === "html") throw new Error(`it starts with <${tag.name}>, not <rdf:RDF>`);
    if (tag.local === "Ontology" && !Object.values(tag.attributes).some(({ uri }) => uri === RDF)) {
      const message = "this is OWL/XML. Save the ontology as RDF/XML or Turtle.";
      throw problemAt("unsupported", this.stream.name, this.position(), message);
    }
    super.onTag({ ...tag, uri: RDF, local: "RDF", attributes: {} });
  }

  protected override onCloseTag(): void {
    this.limits.nest(-1);
    if (this.literal?.closeTag()) return;
    if (this.literal) super.onText(this.literal.text);
    this.literal = undefined;
    const closing = this.innermost();
    this.endText(!!closing?.predicate && !closing.hadChildren);
    super.onCloseTag();
  }

  /** The library keeps only the last piece of a text that comments or CDATA sections divide. */
  protected override onText(text: string): void {
    if (this.literal) this.literal.addText(text);
    else this.pendingText += text;
  }

  /** The library passes over a text that is no property's value, and so would lose data without a word. */
  private endText(isValue: boolean): void {
    const text = this.pendingText;
    this.pendingText = "";
    this.limits.settle();
    if (isValue && text) super.onText(text);
    if (isValue || !this.stream.streamed || !text.trim()) return;
    throw new Error(`the text ${JSON.stringify(text.trim().slice(0, 40))} stands where only elements may`);
  }

  protected override onDoctype(doctype: string): void {
    const text = { name: this.stream.name, limits: this.limits, position: () => this.position() };
    declareEntities(doctype, this.xml.ENTITIES, text);
  }
}
