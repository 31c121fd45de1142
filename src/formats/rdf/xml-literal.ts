import type { SaxesTagNS } from "@rubensworks/saxes";

const ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};

const escaped = (text: string, special: RegExp): string => text.replace(special, (char) => ESCAPES[char] as string);
const attribute = (name: string, value: string): string => ` ${name}="${escaped(value, /[&<"\t\n\r]/g)}"`;
const order = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** Writes the content of a property with `rdf:parseType="Literal"` as exclusive canonical XML (RDF/XML, 7.2.17). */
export class XmlLiteral {
  text = "";
  /** The elements that are open, with the namespaces that the literal has declared so far. */
  private readonly open: { name: string; declared: ReadonlyMap<string, string> }[] = [];

  openTag(tag: SaxesTagNS): void {
    const declared = new Map(this.open.at(-1)?.declared);
    const attributes = Object.values(tag.attributes)
      .filter(({ name, prefix }) => name !== "xmlns" && prefix !== "xmlns")
      .sort((a, b) => order(a.uri, b.uri) || order(a.local, b.local));
    const users = [tag, ...attributes.filter(({ prefix }) => prefix)].sort((a, b) => order(a.prefix, b.prefix));
    this.text += `<${tag.name}`;
    for (const { prefix, uri } of users) {
      if (prefix === "xml" || (declared.get(prefix) ?? "") === uri) continue;
      declared.set(prefix, uri);
      this.text += attribute(prefix ? `xmlns:${prefix}` : "xmlns", uri);
    }
    this.text += `${attributes.map(({ name, value }) => attribute(name, value)).join("")}>`;
    this.open.push({ name: tag.name, declared });
  }

  /** False if it is the property that closes. */
  closeTag(): boolean {
    const element = this.open.pop();
    if (element) this.text += `</${element.name}>`;
    return element !== undefined;
  }

  addText(text: string): void {
    this.text += escaped(text, /[&<>\r]/g);
  }

  addMarkup(markup: string): void {
    this.text += markup;
  }
}
