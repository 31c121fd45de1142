import { isAbsoluteIri, resolveIri } from "../../logic/iri.ts";
import { isWritableIri } from "../../logic/n-triples.ts";
import { iri, literal, variable, XSD } from "../../logic/term.ts";
import { doubtNamespace, unknownPrefix } from "../namespaces.ts";

import type { Lexer, Token } from "./lexer.ts";
import { type Messages, quote } from "./messages.ts";
import { DEFAULT_BASE, type DlgpOptions, type Occurrence } from "./syntax.ts";

const MAX_TERMS = 250_000;
/** Of all terms together, since a long namespace multiplies with its uses. */
const MAX_EXPANDED_LENGTH = 16_000_000;

const ESCAPES: Record<string, string> = { t: "\t", b: "\b", n: "\n", r: "\r", f: "\f", '"': '"', "'": "'", "\\": "\\" };

/** Reads terms under the prefixes and base declared so far. */
export class TermReader {
  readonly prefixes: Map<string, string>;
  base: string | undefined;
  private count = 0;
  private length = 0;

  constructor(
    private readonly lexer: Lexer,
    private readonly messages: Messages,
    { prefixes = {}, base }: DlgpOptions,
  ) {
    this.prefixes = new Map(Object.entries(prefixes));
    this.base = base;
  }

  term(wanted = "a variable, a name or a literal"): Occurrence {
    const { type, text, position } = this.lexer.next;
    if (text === "?") this.lexer.unexpected(wanted, "Variables start with a capital letter: write X, not ?x.");
    if (!["word", "prefixed", "iri", "number", "string"].includes(type)) this.lexer.unexpected(wanted);
    const occurrence = { text, position, ...this.meaning(this.lexer.take()) };
    this.length += occurrence.term.length;
    if (++this.count > MAX_TERMS || this.length > MAX_EXPANDED_LENGTH) {
      const limits = `${MAX_TERMS} terms, or ${MAX_EXPANDED_LENGTH} characters with its prefixes written out`;
      this.messages.fail(position, `the text has more than ${limits}. Split it.`, "too-large");
    }
    return occurrence;
  }

  /** Reads what follows `@prefix`. */
  declarePrefix(): void {
    const { type, text, position } = this.lexer.next;
    if (type !== "prefixed" || text.indexOf(":") < text.length - 1) this.lexer.unexpected('a prefix such as "ex:"');
    const prefix = this.lexer.take().text.slice(0, -1);
    const namespace = this.namespace(prefix);
    const earlier = this.prefixes.get(prefix);
    if (earlier && earlier !== namespace) {
      this.messages.warn(position, `prefix ${quote(prefix)} was <${earlier}>, and changes its meaning from here on.`);
    }
    this.prefixes.set(prefix, namespace);
  }

  /** Reads the IRI of `@prefix` or `@base`. */
  namespace(prefix?: string): string {
    if (this.lexer.next.type !== "iri") this.lexer.unexpected('an IRI between "<" and ">"');
    const { term, text, position, baseless } = this.term();
    if (baseless) this.messages.fail(position, `${quote(text)} is not an absolute IRI. Start it with its scheme.`);
    const doubt = doubtNamespace(term.slice(1, -1), prefix);
    if (doubt) this.messages.warn(position, doubt);
    return term.slice(1, -1);
  }

  private meaning(token: Token): Pick<Occurrence, "term" | "baseless"> {
    const { type, text } = token;
    if (type === "string") return this.string(token);
    if (type === "number") {
      const datatype = /e/i.test(text) ? "double" : text.includes(".") ? "decimal" : "integer";
      return { term: literal(text, { datatype: XSD + datatype }) };
    }
    if (text === "true" || text === "false") return { term: literal(text, { datatype: `${XSD}boolean` }) };
    if (type === "word" && /^\p{Lu}/u.test(text)) return { term: variable(text) };
    return this.name(token);
  }

  private name(token: Token): Pick<Occurrence, "term" | "baseless"> {
    if (token.type === "prefixed") return { term: iri(this.expand(token)) };
    const reference = token.type === "iri" ? this.unescape(token, 1) : token.text;
    const base = this.base ?? DEFAULT_BASE;
    // A base is a namespace to its users, but RFC 3986 would cut "…/university#" back to its last slash.
    const appended = /[#:]$/.test(base) && /^[^#/.?]/.test(reference) && !isAbsoluteIri(reference);
    const value = appended ? base + reference : resolveIri(reference, base);
    if (!isWritableIri(value)) {
      const fix = 'Percent-encode its spaces, control characters and <>"{}|^`\\.';
      this.messages.fail(token.position, `${quote(token.text)} is not a valid IRI. ${fix}`);
    }
    const [, scheme] = /^([^:/]+):(?!\/\/)/.exec(reference) ?? [];
    if (scheme && this.prefixes.get(scheme)?.startsWith(`${scheme}:`) === false) {
      this.messages.warn(token.position, `a prefix is not expanded in ${quote(token.text)}. Remove the "<" and ">".`);
    }
    return { term: iri(value), baseless: !this.base && !isAbsoluteIri(reference) };
  }

  private expand({ text, position }: Token): string {
    const prefix = text.slice(0, text.indexOf(":"));
    const namespace = this.prefixes.get(prefix);
    if (namespace) return namespace + text.slice(prefix.length + 1).replaceAll("\\", "");
    return this.messages.fail(position, unknownPrefix(prefix, this.prefixes.keys()));
  }

  private string(token: Token): Pick<Occurrence, "term" | "baseless"> {
    const text = this.unescape(token, /^("""|''')/.test(token.text) ? 3 : 1);
    if (this.lexer.next.type === "keyword") {
      return { term: literal(text, { language: this.lexer.take().text.slice(1) }) };
    }
    if (!this.lexer.accept("^^")) return { term: literal(text) };
    if (!["word", "prefixed", "iri"].includes(this.lexer.next.type)) this.lexer.unexpected("a datatype");
    const { term, baseless = false } = this.name(this.lexer.take());
    return { term: literal(text, { datatype: term.slice(1, -1) }), baseless };
  }

  private unescape({ text, position }: Token, delimiter: number): string {
    const refuse = (what: string): never =>
      this.messages.fail(position, `${what} is not a valid character or escape. Write a backslash as \\\\.`);
    const value = text.slice(delimiter, -delimiter).replace(/\\(?:u[\dA-Fa-f]{4}|U[\dA-Fa-f]{8}|.)/gs, (sequence) => {
      if (sequence.length === 2) return ESCAPES[sequence.slice(1)] ?? refuse(quote(sequence));
      const code = Number.parseInt(sequence.slice(2), 16);
      return code > 0x10ffff ? refuse(quote(sequence)) : String.fromCodePoint(code);
    });
    return /\p{Surrogate}/u.test(value) ? refuse("half of a surrogate pair") : value;
  }
}
