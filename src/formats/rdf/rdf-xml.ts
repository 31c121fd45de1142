import type { Quad } from "@rdfjs/types";
import type { SaxesParser, SaxesTagNS } from "@rubensworks/saxes";
import { RdfXmlParser } from "rdfxml-streaming-parser";
import { type Position, Problem, problemAt } from "../../logic/problem.ts";
import { RDF } from "../../logic/term.ts";
import { Limits, type Parsed } from "./parsed.ts";

const ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g;
/** Entities abbreviate namespaces. */
const MAX_ENTITY_LENGTH = 2000;

interface ActiveTag {
  childrenStringTags?: string[];
  namespaces?: unknown;
}

export function parseRdfXml(text: string, name: string, base: string): Parsed {
  const reader = new Reader(name, base);
  try {
    reader.xml.write(text).close();
  } catch (error) {
    if (error instanceof Problem) throw error;
    const cause = (error as Error).message.replace(/^(\d+:\d+|Line \d+ column \d+): |\.$/g, "").slice(0, 160);
    const hint = cause.startsWith("unclosed tag") ? " The text may be cut short." : "";
    throw problemAt("syntax", name, reader.position(), `not valid RDF/XML: ${cause}.${hint}`);
  }
  return { quads: reader.quads, prefixes: Object.fromEntries(reader.prefixes) };
}

/** Feeds the stream's XML parser directly and takes its quads as they are pushed, which makes it synchronous. */
class Reader extends RdfXmlParser {
  readonly xml = (this as unknown as { saxParser: SaxesParser }).saxParser;
  readonly quads: Quad[] = [];
  readonly prefixes = new Map<string, string>();
  private readonly limits: Limits;
  private started = false;
  private pendingText = "";

  constructor(
    private readonly documentName: string,
    base: string,
  ) {
    // Published ontologies have a few IRIs that RFC 3987 forbids, mostly in annotations.
    super({ baseIRI: base, trackPosition: true, validateUri: false, allowDuplicateRdfIds: true });
    this.limits = new Limits(documentName, () => this.position());
    this.xml.on("error", (error) => {
      throw error;
    });
  }

  position(): Position {
    return { line: this.xml.line, column: Math.max(this.xml.column, 1) };
  }

  override push(quad: Quad): boolean {
    this.limits.count(quad);
    this.quads.push(quad);
    return true;
  }

  protected override onTag(tag: SaxesTagNS): void {
    this.limits.nest(1);
    this.pendingText = "";
    for (const [prefix, namespace] of Object.entries(tag.ns)) this.prefixes.set(prefix, namespace);
    if (!this.started) this.openRoot(tag);
    super.onTag(tag);
    // The library would copy these into every element below, and never use them.
    delete this.innermost()?.namespaces;
  }

  private innermost(): ActiveTag | undefined {
    return (this as unknown as { activeTagStack: ActiveTag[] }).activeTagStack.at(-1);
  }

  /** RDF/XML lets a single node stand without `rdf:RDF`, but the library would lose its attributes. */
  private openRoot(tag: SaxesTagNS): void {
    this.started = true;
    if (tag.uri === RDF && tag.local === "RDF") return;
    if (!tag.uri || tag.local === "html") throw new Error(`it starts with <${tag.name}>, not <rdf:RDF>`);
    if (tag.local === "Ontology" && !Object.values(tag.attributes).some(({ uri }) => uri === RDF)) {
      const message = "this is OWL/XML. Save the ontology as RDF/XML or Turtle.";
      throw problemAt("unsupported", this.documentName, this.position(), message);
    }
    super.onTag({ ...tag, uri: RDF, local: "RDF", attributes: {} });
  }

  protected override onCloseTag(): void {
    this.limits.nest(-1);
    this.pendingText = "";
    super.onCloseTag();
  }

  /** The library keeps only the last piece of a text that comments or CDATA sections divide. */
  protected override onText(text: string): void {
    this.pendingText += text;
    super.onText(this.innermost()?.childrenStringTags ? text : this.pendingText);
  }

  /** Unlike the library, expands an entity within another, and counts each use. External ones are never read. */
  protected override onDoctype(doctype: string): void {
    const entities = this.xml.ENTITIES;
    for (const [, entity = "", double, single] of doctype.matchAll(ENTITY)) {
      const value = (double ?? single ?? "").replace(/&(#x?)?([^&;\s]+);/g, (reference, radix, inner) => {
        if (radix) return String.fromCodePoint(Number.parseInt(inner, radix === "#" ? 10 : 16));
        return entities[inner] ?? reference;
      });
      if (value.length > MAX_ENTITY_LENGTH) {
        const message = `an entity is longer than ${MAX_ENTITY_LENGTH} characters. Write its text out.`;
        throw problemAt("too-large", this.documentName, this.position(), message);
      }
      const get = (): string => {
        this.limits.expand(value.length);
        return value;
      };
      // The first declaration binds (XML 1.0, 4.2).
      if (!Object.hasOwn(entities, entity)) Object.defineProperty(entities, entity, { get });
    }
  }
}
