import type { Literal, NamedNode } from "@rdfjs/types";
import { DataFactory } from "n3";
import { resolveIri } from "../../../logic/iri.ts";
import { RDF } from "../../../logic/term.ts";
import { type Construct, type OwlText, type Part, quote } from "./tree.ts";

const BLANK = /\s+|#.*/y;
const WORD = /[^\s=()<>@^"#]+/y;
const IRI = /<[^\s<>"]*>/y;
const STRING_STOP = /["\\]/g;

/** Reads OWL 2's functional syntax. Which construct takes which parts is left to the mapping. */
export function parseFunctional(source: OwlText, base: string): Construct {
  const { text } = source;
  let offset = 0;

  for (;;) {
    const word = take(WORD);
    if (word !== "Prefix" && word !== "Ontology") unexpected('"Prefix" or "Ontology"');
    if (word === "Ontology") break;
    expect("(");
    const prefix = take(WORD) ?? "";
    if (!/^[^:]*:$/.test(prefix)) unexpected('a prefix such as "ex:"');
    expect("=");
    source.prefixes.set(prefix.slice(0, -1), (fullIri() ?? unexpected('an IRI between "<" and ">"')).value);
    expect(")");
  }
  const ontology = construct("Ontology");
  if (peek()) unexpected('the end of the text after the ")" that closes Ontology');
  return ontology;

  function construct(name: string, made = source.construct(name)): Construct {
    expect("(", `"(" after ${quote(name)}`);
    source.limits.nest(1);
    while (!accept(")")) {
      if (!peek()) source.fail(`the "(" of this ${name} is never closed. The text may be cut short.`, made.at);
      // A key's two groups of properties become one list.
      if (name === "HasKey" && peek() === "(") construct(name, made);
      else made.parts.push(part());
    }
    source.limits.nest(-1);
    return made;
  }

  function part(): Part {
    const { at } = source;
    if (peek() === '"') return source.leaf(literal(), at);
    const iri = fullIri();
    if (iri) return source.leaf(iri);
    const word = take(WORD) ?? unexpected('a name, a literal or ")"');
    if (word.startsWith("_:")) return source.anonymous(word);
    if (word.includes(":")) return source.leaf(source.expand(word));
    return /^[\d+-]/.test(word) ? source.cardinality(word) : construct(word);
  }

  function literal(): Literal {
    const value = string();
    if (accept("@")) return source.tagged(value, take(WORD) ?? unexpected("a language tag"));
    if (!accept("^^")) return DataFactory.literal(value);
    const datatype = fullIri() ?? abbreviatedIri();
    if (datatype.value !== `${RDF}PlainLiteral`) return DataFactory.literal(value, datatype);
    const sign = value.lastIndexOf("@");
    return sign < 0 ? DataFactory.literal(value) : source.tagged(value.slice(0, sign), value.slice(sign + 1));
  }

  function string(): string {
    STRING_STOP.lastIndex = offset + 1;
    for (let stop = STRING_STOP.exec(text); stop; stop = STRING_STOP.exec(text)) {
      if (stop[0] === "\\") STRING_STOP.lastIndex++;
      else {
        const written = text.slice(offset + 1, stop.index);
        offset = stop.index + 1;
        return written.replace(/\\(["\\])/g, "$1");
      }
    }
    return source.fail("this string is never closed. The text may be cut short.");
  }

  function fullIri(): NamedNode | undefined {
    const written = take(IRI);
    if (!written && peek() === "<") source.fail('this IRI has a space or a quote in it, or lacks its ">".');
    return written ? DataFactory.namedNode(resolveIri(written.slice(1, -1), base)) : undefined;
  }

  function abbreviatedIri(): NamedNode {
    const word = take(WORD);
    return word?.includes(":") ? source.expand(word) : unexpected("a datatype");
  }

  /** Moves to the next token, and gives its first character. */
  function peek(): string | undefined {
    for (BLANK.lastIndex = offset; BLANK.test(text); ) offset = BLANK.lastIndex;
    source.at = offset;
    return text[offset];
  }

  function take(pattern: RegExp): string | undefined {
    peek();
    pattern.lastIndex = offset;
    const token = pattern.exec(text)?.[0];
    offset += token?.length ?? 0;
    return token;
  }

  function accept(symbol: string): boolean {
    peek();
    if (!text.startsWith(symbol, offset)) return false;
    offset += symbol.length;
    return true;
  }

  function expect(symbol: string, wanted = `"${symbol}"`): void {
    if (!accept(symbol)) unexpected(wanted);
  }

  function unexpected(wanted: string): never {
    const found = /^[^\s(]+|^\(/.exec(text.slice(source.at, source.at + 100))?.[0];
    return source.fail(`expected ${wanted}, but found ${found ? quote(found) : "the end of the text"}.`);
  }
}
