import type { Triple } from "../logic/atom.ts";
import { literal, type Term, XSD } from "../logic/term.ts";

const IRI_CHARS = String.raw`[^\x00-\x20<>"{}|^\x60\\]*`;
const IRI = `<[A-Za-z][A-Za-z0-9+.-]*:${IRI_CHARS}>`;
/** In an IRI, only what lies beyond ASCII is worth an escape. */
const ESCAPED_IRI = String.raw`<[A-Za-z][A-Za-z0-9+.-]*:${IRI_CHARS}(?:\\(?:u(?!00[0-7])|U(?!000000[0-7]))${IRI_CHARS})*>`;
const BLANK = String.raw`_:\w(?:[\w.-]*[\w-])?(?![\w-])`;
const NODE = `${ESCAPED_IRI}|${BLANK}`;
const STRING = String.raw`"[^"\\\n\r]*(?:\\.[^"\\\n\r]*)*"`;
const SUFFIX = String.raw`@[a-zA-Z]+(?:-[a-zA-Z0-9]+)*(?:--ltr|--rtl)?|\^\^${IRI}`;
const GAP = String.raw`[ \t]*`;

const TERMS = `(${NODE})${GAP}(${IRI})${GAP}(?:(${NODE})|(${STRING})(${SUFFIX})?)`;
const LINE_END = String.raw`(?:#[^\n\r]*)?(?:[\n\r]+|$)`;

const statement = (graph: string): RegExp =>
  new RegExp(String.raw`${GAP}(?:${TERMS}${GAP}${graph}\.${GAP})?${LINE_END}`, "y");

const TRIPLE = statement("");
const QUAD = statement(`(?:(${IRI}|${BLANK})${GAP})?`);
const XSD_STRING = `^^<${XSD}string>`;

/** Takes a fact, and the name of its graph if that has one. */
export type FactSink = (fact: Triple, graph?: Term) => void;

export interface LineOptions {
  /** Whether a line may name a graph. */
  readonly graphs: boolean;
  readonly blankPrefix: string;
}

/**
 * Reads N-Triples or N-Quads several times faster than a general parser, since most terms are written there just as a
 * `Term` is. It returns how far it came: the text's length, or the start of a line with anything wrong or rare, such
 * as an escape in a predicate.
 */
export function readPlainNQuads(text: string, options: LineOptions, add: FactSink, start = 0): number {
  const pattern = options.graphs ? QUAD : TRIPLE;
  // One look at the whole text spares two at each line. It is not repeated after every rare line.
  const hasEscapes = start > 0 || text.includes("\\");
  const node = (term: string): Term => {
    if (term[0] === "_") return `_:${options.blankPrefix}${term.slice(2)}`;
    return hasEscapes && term.includes("\\") ? `<${unescaped(`"${term.slice(1, -1)}"`)}>` : term;
  };
  let [subject, predicate] = ["", ""];
  pattern.lastIndex = start;
  while (pattern.lastIndex < text.length) {
    const at = pattern.lastIndex;
    let match: RegExpExecArray | null;
    let fact: Triple;
    let graph: Term | undefined;
    try {
      match = pattern.exec(text);
      if (!match) return at;
      if (match[1] === undefined) continue;
      // Neighbouring lines share a string where they can, which is then stored and hashed once.
      if (match[1] !== subject) subject = match[1];
      if (match[2] !== predicate) predicate = match[2] as string;
      fact = [predicate, node(subject), match[3] ? node(match[3]) : toLiteral(match[4] as string, match[5])];
      graph = match[6] && node(match[6]);
    } catch {
      // A bad escape, or a line with so many escapes that the pattern ran out of stack.
      return at;
    }
    add(fact, graph);
  }
  return text.length;
}

function toLiteral(quoted: string, suffix = ""): Term {
  const plain = quoted.includes("\\") ? literal(unescaped(quoted)) : quoted;
  if (suffix === XSD_STRING) return plain;
  return plain + (suffix[0] === "@" ? suffix.toLowerCase() : suffix);
}

/** JSON's escapes are nearly those of N-Triples, and its parser is native. Throws at a bad escape. */
export function unescaped(quoted: string): string {
  if (!/\\[U'/]|\\u[dD][89a-fA-F]|[^ -\uffff]/.test(quoted)) return JSON.parse(quoted);
  const text = quoted.slice(1, -1).replace(/\\(?:u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|.)/g, (written, short, long) => {
    if (!short && !long) return written === "\\'" ? "'" : JSON.parse(`"${written.replace("/", "?")}"`);
    return String.fromCodePoint(Number.parseInt(short ?? long, 16));
  });
  // Java's writers escape each half of a pair.
  if (/\p{Surrogate}/u.test(text)) throw new RangeError("Half of a surrogate pair is no character.");
  return text;
}

const LITERAL = new RegExp(`^(${STRING})(${SUFFIX})?$`);

/** One term as N-Triples writes it, or undefined. Published data has IRIs with spaces and bars, so they pass. */
export function readLooseTerm(text: string): Term | undefined {
  try {
    if (text[0] === "<" && text.endsWith(">")) {
      return text.includes("\\") ? `<${unescaped(`"${text.slice(1, -1)}"`)}>` : text;
    }
    const match = LITERAL.exec(text);
    if (match) return toLiteral(match[1] as string, match[2]);
  } catch {
    return undefined;
  }
  return /^_:[\w.-]+$/.test(text) ? text : undefined;
}
