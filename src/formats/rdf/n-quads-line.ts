import { isWritableIri } from "../../logic/n-triples.ts";
import { blank, iri, literal, MAX_TERM_DEPTH, type Term, tripleTerm } from "../../logic/term.ts";
import { type FactSink, type LineOptions, unescaped } from "../n-quads.ts";

const LETTER =
  String.raw`\w\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff` +
  String.raw`\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\ud800-\udfff`;
const INNER = String.raw`\u0300-\u036f${LETTER}\xb7\u203f\u2040-`;
const BLANK = new RegExp(`_:[${LETTER}](?:[.${INNER}]*[${INNER}])?`, "y");
/** Files that were joined have a byte-order mark at the start of a line. */
const GAP = /[ \t\uFEFF]*/y;

/** What is wrong with a line, and at which of its characters. */
class LineFault {
  constructor(
    readonly offset: number,
    readonly cause: string,
  ) {}
}

/** Reads any one line of N-Triples or N-Quads 1.2, slowly, or says what is wrong with it. */
export function readLine(text: string, options: LineOptions, add: FactSink): LineFault | undefined {
  let statement: Parameters<FactSink> | undefined;
  try {
    statement = new Line(text, options).statement();
  } catch (fault) {
    if (fault instanceof LineFault) return fault;
    throw fault;
  }
  if (statement) add(...statement);
  return undefined;
}

class Line {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly options: LineOptions,
  ) {}

  statement(): Parameters<FactSink> | undefined {
    if (this.take(/(?:VERSION[ \t]*"[^"]*"[ \t]*)?(?:#|$)/y) !== undefined) return undefined;
    const [subject, predicate, object] = this.triple(0);
    const graph = this.node();
    if (graph && !this.options.graphs) this.fail("a line has a fourth term. If that is its graph, name the file .nq");
    if (!this.take(/\./y)) this.expected('a "."');
    if (this.take(/#|$/y) === undefined) this.expected("the end of the line");
    return [[predicate, subject, object], graph];
  }

  private triple(depth: number): [Term, Term, Term] {
    return [
      this.node() ?? this.expected("an IRI or a blank node"),
      iri(this.iri() ?? this.expected("an IRI")),
      this.tripleTerm(depth + 1) ?? this.node() ?? this.literal() ?? this.expected("an object"),
    ];
  }

  private tripleTerm(depth: number): Term | undefined {
    if (!this.take(/<<\(/y)) return undefined;
    if (depth > MAX_TERM_DEPTH) this.fail(`triple terms are nested more than ${MAX_TERM_DEPTH} deep`);
    const parts = this.triple(depth);
    return this.take(/\)>>/y) ? tripleTerm(...parts) : this.expected('")>>"');
  }

  private node(): Term | undefined {
    const label = this.take(BLANK);
    if (label) return blank(this.options.blankPrefix + label.slice(2));
    const name = this.iri();
    return name && iri(name);
  }

  private iri(): string | undefined {
    const written = this.take(/<[^<>]*>/y);
    if (!written) return undefined;
    const value = /\\[^uU]/.test(written) ? "" : this.unescaped(written);
    if (isWritableIri(value)) return value;
    return this.fail(`${JSON.stringify(written.slice(1, -1).slice(0, 200))} is not a valid IRI`, written.length);
  }

  private literal(): Term | undefined {
    if (!this.take(/"/y)) return undefined;
    const start = this.at - 1;
    while (this.text[this.at] !== '"') {
      if (this.at >= this.text.length) this.fail("a string has no closing quote on its line", this.at - start);
      this.at += this.text[this.at] === "\\" ? 2 : 1;
    }
    const text = this.unescaped(this.text.slice(start, ++this.at));
    if (this.take(/\^\^/y)) return literal(text, { datatype: this.iri() ?? this.expected("a datatype's IRI") });
    const tag = this.take(/@[a-zA-Z]+(?:-[a-zA-Z0-9]+)*(?:--ltr|--rtl)?/y) ?? "";
    const [language = "", direction = null] = tag.slice(1).split("--");
    return literal(text, { language, direction });
  }

  private unescaped(written: string): string {
    try {
      return unescaped(`"${written.slice(1, -1)}"`);
    } catch {
      return this.fail("a term has an escape or a character that it may not have", written.length);
    }
  }

  private take(pattern: RegExp): string | undefined {
    GAP.lastIndex = this.at;
    GAP.test(this.text);
    pattern.lastIndex = this.at = GAP.lastIndex;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private expected(what: string): never {
    const found = /^\S*/.exec(this.text.slice(this.at, this.at + 40))?.[0];
    return this.fail(`expected ${what}, but ${found ? `found ${JSON.stringify(found)}` : "the line ends"}`);
  }

  private fail(cause: string, back = 0): never {
    throw new LineFault(this.at - back, cause);
  }
}
